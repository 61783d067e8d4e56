"""The indirect paths through a recursive structural model."""

from plsmga.pls.model import Model


def count_indirect_paths(model: Model) -> int:
    """How many indirect paths there are, without listing them."""
    arriving = dict.fromkeys(range(len(model.constructs)), 0)
    for target in model.causal_order:
        arriving[target] = sum(1 + arriving[source] for source in model.predecessors.get(target, []))
    return sum(arriving.values()) - len(model.paths)


def indirect_paths(model: Model) -> list[tuple[int, ...]]:
    """Every indirect path as the constructs along it, shorter ones first."""
    successors: dict[int, list[int]] = {}
    for source, target in model.paths:
        successors.setdefault(source, []).append(target)
    paths: list[tuple[int, ...]] = []
    level: list[tuple[int, ...]] = list(model.paths)
    while level:
        level = [(*path, target) for path in level for target in successors.get(path[-1], [])]
        paths += level
    return paths
