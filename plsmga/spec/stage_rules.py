"""What a model with higher-order constructs, products or controls must be like to be defined."""

from collections.abc import Iterator
from itertools import combinations

from plsmga.errors import Diagnostic, listing, quoted, suggestion
from plsmga.spec.model_section import ModelSection
from plsmga.spec.source import KeyPath, Source, lookup

# Each with the line that gives it.
Paths = dict[tuple[str, str], KeyPath]
Products = dict[tuple[tuple[str, ...], str], KeyPath]
MOST_FACTORS = 3


def check_stages(section: ModelSection, paths: Paths, products: Products, source: Source) -> list[Diagnostic]:
    findings = [
        *_check_parts(section, paths, products, source),
        *_check_products(paths, products, source),
        *_check_controls(section, paths, source),
    ]
    features = {
        "higher-order constructs": any(construct.constructs for construct in section.constructs.values()),
        "products": products,
        "controls": section.control_variables,
    }
    if section.consistent and (used := [name for name, present in features.items() if present]):
        message = f"PLSc is not defined here for a model with {listing(used)}."
        findings.append(source.at(("model", "consistent"), message, "Set model.consistent: false.", key=True))
    return findings


def _check_parts(section: ModelSection, paths: Paths, products: Products, source: Source) -> Iterator[Diagnostic]:
    known = [*section.constructs, *lookup(source.tree, ("model", "constructs"))]
    lines = {name: place for path, place in paths.items() for name in path}
    lines |= {name: place for (factors, outcome), place in products.items() for name in (*factors, outcome)}
    wholes: dict[str, str] = {}
    for whole, construct in section.constructs.items():
        own = ("model", "constructs", whole, "constructs")
        if len(construct.constructs) == 1:
            help = f"Add its other parts, or put {construct.constructs[0]} on the paths itself."
            yield source.at(own, f"The higher-order construct {whole} has only one part.", help)
        for part in construct.constructs:
            place = source.locate(own, part)
            if part not in known:
                yield source.at(
                    place, f"Unknown construct {quoted(part)} as a part of {whole}.", suggestion(part, known)
                )
            elif part in section.constructs and (further := section.constructs[part].constructs):
                message = f"{part} has parts itself, so {whole} would be of a third order."
                yield source.at(place, message, f"There are two orders; make {listing(further)} the parts of {whole}.")
            elif wholes.setdefault(part, whole) != whole:
                message = f"{part} is a part of both {wholes[part]} and {whole}."
                yield source.at(place, message, "A part belongs to one higher-order construct; remove it from one.")
            elif part in lines:
                help = f"A part acts through its whole. Put {whole} on the path, or take {part} out of {whole}."
                yield source.at(lines[part], f"{part} is a part of {whole}, and is also on a path.", help)


def _check_products(paths: Paths, products: Products, source: Source) -> Iterator[Diagnostic]:
    present = {((start,), end) for start, end in paths} | {(tuple(sorted(factors)), end) for factors, end in products}
    spellings: dict[tuple[tuple[str, ...], str], str] = {}
    for (factors, outcome), place in products.items():
        name = " * ".join(factors)
        if len(factors) > MOST_FACTORS:
            message = f"The product {quoted(name)} has {len(factors)} factors; the limit is {MOST_FACTORS}."
            yield source.at(place, message, "Analyse one moderator as groups, in data.group.")
        elif outcome in factors:
            yield source.at(place, f"The product {name} holds its own outcome.", f"Take {outcome} out of it.")
        elif (first := spellings.setdefault((tuple(sorted(factors)), outcome), name)) != name:
            help = "Keep the one that has the predictor first, and its moderator after it."
            yield source.at(place, f"{name} and {first} are the same predictor of {outcome}.", help)
        else:
            lower = dict.fromkeys(term for size in range(1, len(factors)) for term in combinations(factors, size))
            if lacking := [" * ".join(term) for term in lower if (tuple(sorted(term)), outcome) not in present]:
                message = f"The product {name} predicts {outcome}, but {' and '.join(lacking)} does not."
                message = message.replace(" does not.", " do not.") if len(lacking) > 1 else message
                yield source.at(
                    place, message, f"It would take up their effects. Add: - {', '.join(lacking)} -> {outcome}"
                )


def _check_controls(section: ModelSection, paths: Paths, source: Source) -> Iterator[Diagnostic]:
    outcomes = list(dict.fromkeys(end for _, end in paths))
    owners = {item: name for name, construct in section.constructs.items() for item in construct.indicators}
    for outcome, names in section.controls.items():
        place = ("model", "controls", outcome)
        if outcome not in outcomes:
            message = f"model.controls names {quoted(outcome)}, which is the outcome of no path."
            yield source.at(place, message, suggestion(outcome, outcomes), key=True)
        for name in (name for name in names if name in owners):
            message = f"The control {quoted(name)} is also an indicator of {owners[name]}."
            yield source.at(source.locate(place, name), message, f"Remove one, or add a path from {owners[name]}.")
