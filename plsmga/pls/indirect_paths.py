"""The indirect routes through a recursive structural model."""

from plsmga.pls.model import Model


def count_indirect_paths(model: Model) -> int:
    """How many routes of two or more paths there are, without listing them."""
    arriving = dict.fromkeys(range(len(model.constructs)), 0)
    for target in model.causal_order:
        arriving[target] = sum(1 + arriving[source] for source in model.predecessors.get(target, []))
    return sum(arriving.values()) - len(model.paths)


def indirect_paths(model: Model) -> list[tuple[int, ...]]:
    """Every route of two or more paths, as its constructs; shorter routes first."""
    successors: dict[int, list[int]] = {}
    for source, target in model.paths:
        successors.setdefault(source, []).append(target)
    routes: list[tuple[int, ...]] = []
    level: list[tuple[int, ...]] = list(model.paths)
    while level:
        level = [(*route, target) for route in level for target in successors.get(route[-1], [])]
        routes += level
    return routes
