"""The measurement model against the usual thresholds, which are rules of thumb and no tests."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from plsmga.pls.model import Model
from plsmga.tables import Tables, select

AT_LEAST = {"loading": 0.708, "rho_a": 0.7, "rho_c": 0.7, "ave": 0.5}
BELOW = {"htmt": 0.9, "vif_outer": 5.0, "vif": 5.0}


@dataclass(frozen=True)
class Miss:
    group: str
    construct: str
    other: str | None  # the indicator, the predictor or the second construct
    value: float


@dataclass(frozen=True)
class Rule:
    measure: str  # or `weight`, which is judged by its p
    threshold: float
    judged: int
    misses: tuple[Miss, ...]  # the worst first


def judge_measurement(model: Model, tables: Tables, alpha: float, groups: Collection[str]) -> tuple[Rule, ...]:
    """Those rules that the model has something to judge by, in these groups. The pooled rows are none."""
    rules = []
    for measure, threshold in {**AT_LEAST, **BELOW, "weight": alpha}.items():
        found = [one for one in _values(model, tables, measure) if one.group in groups]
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
            if model.owner[k] in judged and (value := row["estimate" if measure == "loading" else "p"]) is not None:
                yield Miss(row["group"], model.constructs[model.owner[k]], model.measures[k], value)
        return
    several = {model.constructs[j] for j, terms in model.regressors.items() if len(terms) > 1}
    for row in select(tables["quality"], measure=measure):
        applies = {"vif_outer": formative, "vif": several}.get(measure)
        if row["value"] is not None and (applies is None or row["construct"] in applies):
            yield Miss(row["group"], row["construct"], row["other"], row["value"])
