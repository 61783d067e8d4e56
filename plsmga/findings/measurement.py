"""The measurement model against the usual thresholds, which are rules of thumb and no tests."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from plsmga.findings.caveats import Names
from plsmga.pls.model import Model
from plsmga.tables import Tables, select

AT_LEAST = {"loading": 0.708, "cronbach_alpha": 0.7, "rho_a": 0.7, "rho_c": 0.7, "ave": 0.5}
BELOW = {"htmt": 0.9, "vif_outer": 5.0, "vif": 5.0}


@dataclass(frozen=True)
class Miss:
    group: str
    construct: str
    other: str | None  # the indicator, the predictor or the second construct
    value: float
    cronbach_alpha: float | None = None  # beside a low rho, if it meets the threshold


@dataclass(frozen=True)
class Rule:
    measure: str  # or `weight`, which is judged by its p
    threshold: float
    judged: int
    misses: tuple[Miss, ...]  # the worst first


@dataclass(frozen=True)
class Unjudged:
    """Constructs that the rules of thumb say nothing or too little about."""

    reason: Literal["single_item", "formative", "untested_weights", "unstable_weights"]
    constructs: Names


def find_unjudged(model: Model, weak: Mapping[str, Names], *, has_standard_errors: bool) -> tuple[Unjudged, ...]:
    def names(constructs: Iterable[int]) -> Names:
        return tuple(model.constructs[j] for j in constructs)

    found = (
        Unjudged("unstable_weights", tuple(name for name in names(model.multi_item("A")) if name in weak)),
        Unjudged("single_item", names(j for j, size in enumerate(model.sizes) if size == 1)),
        Unjudged("formative", names(model.multi_item("B"))),
        Unjudged("untested_weights", () if has_standard_errors else names(model.multi_item("B"))),
    )
    return tuple(one for one in found if one.constructs)


def judge_measurement(
    model: Model, tables: Tables, alpha: float, groups: Collection[str], weak: Mapping[str, Names]
) -> tuple[Rule, ...]:
    """Those rules that the model has something to judge by, in these groups. The pooled rows are none.

    A sum is judged by Cronbach's alpha. So is a construct in the groups in which it is `weak`, since unstable weights
    make the loadings and all that follows from them meaningless.
    """
    sums, rules = {model.constructs[j] for j in model.multi_item("sum")}, []

    def applies(measure: str, one: Miss) -> bool:
        by_alpha = one.construct in sums or one.group in weak.get(one.construct, ())
        return one.group in groups and (measure not in AT_LEAST or by_alpha == (measure == "cronbach_alpha"))

    for measure, threshold in {**AT_LEAST, **BELOW, "weight": alpha}.items():
        found = [one for one in _values(model, tables, measure) if applies(measure, one)]
        direction = 1 if measure in AT_LEAST else -1
        misses = (
            one
            for one in found
            if direction * (one.value - threshold) < 0 or (measure in BELOW and one.value == threshold)
        )
        rules.append(Rule(measure, threshold, len(found), tuple(sorted(misses, key=lambda one: direction * one.value))))
    return tuple(rule for rule in rules if rule.judged)


def _values(model: Model, tables: Tables, measure: str) -> Iterator[Miss]:
    """Every value that a rule judges, as the miss that it may be."""
    formative = {model.constructs[j] for j in model.multi_item("B")}
    if measure in ("loading", "weight"):
        judged = model.multi_item("A" if measure == "loading" else "B")
        for k, row in enumerate(select(tables["estimates"], kind=measure)):
            k %= len(model.measures)
            if (
                model.construct_of[k] in judged
                and (value := row["estimate" if measure == "loading" else "p"]) is not None
            ):
                yield Miss(row["group"], model.constructs[model.construct_of[k]], model.measures[k], value)
        return
    several = {model.constructs[j] for j, terms in model.regressors.items() if len(terms) > 1}
    alphas = select(tables["quality"], measure="cronbach_alpha") if measure in ("rho_a", "rho_c") else []
    good = {(r["group"], r["construct"]): r["value"] for r in alphas if (r["value"] or 0) >= AT_LEAST["cronbach_alpha"]}
    for row in select(tables["quality"], measure=measure):
        applies = {"vif_outer": formative, "vif": several}.get(measure)
        if row["value"] is not None and (applies is None or row["construct"] in applies):
            yield Miss(
                row["group"], row["construct"], row["other"], row["value"], good.get((row["group"], row["construct"]))
            )
