"""From the spec's constructs and path lines to the estimator's model."""

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, product

from plsmga import limits
from plsmga.errors import Diagnostic, quoted, suggestion
from plsmga.pls.model import Model
from plsmga.pls.routes import count_routes
from plsmga.spec.schema import ModelSection
from plsmga.spec.source import KeyPath, Source, lookup
from plsmga.spec.spelling import tidy

ARROW = re.compile(r"-+>|→")
_CONSTRUCTS: KeyPath = ("model", "constructs")


def build_model(section: ModelSection, source: Source) -> tuple[Model | None, list[Diagnostic]]:
    indicators = section.indicators
    if len(indicators) > limits.INDICATORS:
        message = f"The model has {len(indicators):,} indicators; the limit is {limits.INDICATORS}."
        return None, [source.at(_CONSTRUCTS, message, "Use fewer indicators.", key=True)]
    paths, findings = _read_paths(section, source)
    findings += _check_constructs(section, paths, source, paths_sound=not findings)
    findings += _check_cycles(paths, source)
    if findings or not paths or any(name not in section.constructs for path in paths for name in path):
        return None, findings
    position = {name: j for j, name in enumerate(section.constructs)}
    model = Model(
        constructs=tuple(section.constructs),
        indicators=tuple(indicators),
        sizes=tuple(len(construct.indicators) for construct in section.constructs.values()),
        modes=tuple(construct.mode for construct in section.constructs.values()),
        paths=tuple((position[start], position[end]) for start, end in paths),
        scheme=section.scheme,
        consistent=section.consistent,
        tolerance=section.tolerance,
        max_iterations=section.max_iterations,
    )
    if (routes := count_routes(model)) > limits.ROUTES:
        message = f"The paths make {routes:,} specific indirect routes; the limit is {limits.ROUTES:,}."
        return None, [source.at(("model", "paths"), message, "Remove paths between mediators.", key=True)]
    return model, []


def names_in(text: str, known: Collection[str]) -> list[str]:
    """The names in a comma-separated list, quoted or not."""
    parts = [text] if tidy(text) in known else text.split(",")
    return [name if name in known else name.strip("'\"") for name in map(tidy, parts)]


def _read_paths(section: ModelSection, source: Source) -> tuple[dict[tuple[str, str], KeyPath], list[Diagnostic]]:
    """Each path with the line that first gives it."""
    # A construct with a fault of its own is missing from the section, but is not unknown.
    known = dict.fromkeys([*section.constructs, *lookup(source.tree, _CONSTRUCTS)])
    paths: dict[tuple[str, str], KeyPath] = {}
    findings = []
    for index, text in enumerate(section.paths):
        place = ("model", "paths", index)
        steps = [list(dict.fromkeys(names_in(step, known))) for step in ARROW.split(text)]
        if len(steps) < 2 or any("" in names for names in steps):
            help = "Write one per line, as '- A, B -> C'. Inside [brackets], quote a path that has commas."
            findings.append(source.at(place, f"{quoted(text)} is not a path.", help))
            continue
        for name in dict.fromkeys(name for names in steps for name in names if name not in known):
            if len(findings) < 100:
                message, help = f"Unknown construct {quoted(name)} in a path.", suggestion(name, known)
                if len(factors := re.split(r" ?[*×:] ?| x ", name)) > 1 and known.keys() >= set(factors):
                    help = "plsmga has no interaction terms; a moderator is analysed as groups, in data.group."
                findings.append(source.at(place, message, help, offset=max(0, text.find(name))))
        for starts, ends in pairwise([name for name in names if name in known] for names in steps):
            for path in product(starts, ends):
                paths.setdefault(path, place)
    return paths, findings


def _check_constructs(
    section: ModelSection, paths: Collection[tuple[str, str]], source: Source, *, paths_sound: bool
) -> Iterator[Diagnostic]:
    mentioned = {name for path in paths for name in path}
    if not paths_sound:
        # A faulty line may hide the paths of the constructs that it names or misspells.
        written = [name for text in section.paths for step in ARROW.split(text) for name in names_in(step, ())]
        mentioned |= {name for name in section.constructs if any(name in text for text in written[:500])}
        mentioned |= {match for name in written[:500] for match in get_close_matches(name, section.constructs, 1)}
    owners: dict[str, str] = {}
    for name, construct in section.constructs.items():
        place = (*_CONSTRUCTS, name)
        if ARROW.search(name):
            yield source.at(place, f"The construct name {quoted(name)} holds an arrow.", "Rename it.", key=True)
        elif name not in mentioned:
            help = "Add it to a path, or remove it."
            yield source.at(place, f"The construct {quoted(name)} is on no path.", help, key=True)
        for indicator in construct.indicators:
            if owners.setdefault(indicator, name) != name:
                message = f"The indicator {quoted(indicator)} is in both {owners[indicator]} and {name}."
                yield source.at(source.locate(place, indicator), message, "An indicator belongs to one construct.")


def _check_cycles(paths: dict[tuple[str, str], KeyPath], source: Source) -> Iterator[Diagnostic]:
    graph: TopologicalSorter[str] = TopologicalSorter()
    for start, end in paths:
        graph.add(end, start)
    try:
        graph.prepare()
    except CycleError as error:
        cycle = error.args[1]
        closing = max(paths[path] for path in pairwise(cycle))
        help = "PLS needs a recursive model; remove one of these paths."
        yield source.at(closing, f"The paths form a cycle: {' -> '.join(cycle)}.", help)
