"""Counts what each test and interval did in a run, and turns the sums into rates with their errors."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from math import sqrt

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference.adjust import reaches
from plsmga.simulation.tally import TestKey
from plsmga.tables import Row, Tables, rows_of_tests, subject_of

_FURTHER_RATES = ("none", "equivalent", "unwarned", "robust")


def count_decisions(
    tables: Tables, alpha: float, is_doubted: Callable[[Row], bool], checked: Collection[tuple[str, str]] = ()
) -> dict[TestKey, Counter[str]]:
    """Of one run. Beside each test's comparisons stands `any`: whether at least one of them rejected.

    `checked` holds the kind and name of each parameter that has sensitivity checks.
    """
    decisions: dict[TestKey, Counter[str]] = {}
    for row in (row for row in rows_of_tests(tables) if row["significant"] is not None):
        unadjusted = row["significant"] if row.get("p") is None else reaches(row["p"], alpha)
        counts = Counter(runs=1, rejected=int(unadjusted), adjusted=int(row["significant"]))
        if row.get("measure") == "compositional":
            counts["none"] = int(row["verdict"] == "none")
            counts["unwarned"] = int(counts["none"] and not is_doubted(row))
        if row["test"] == "jackknife":
            counts["unwarned"] = int(counts["adjusted"] and not is_doubted(row))
        if row["test"] == "jackknife" and (row["kind"], row["parameter"]) in checked:
            counts["robust"] = int(bool(row.get("robust")))
        if row.get("conclusion"):
            counts["equivalent"] = int(row["conclusion"] == "equivalent")
        decisions[row["test"], *subject_of(row), row.get("group_1"), row.get("group_2")] = counts
        # Popped and set again, so that it follows the test's last comparison.
        any_key = (row["test"], None, "any", None, None)
        so_far = decisions.pop(any_key, Counter())
        counted = (what for what in ("runs", "rejected", "adjusted", "robust") if what in counts or what in so_far)
        decisions[any_key] = Counter({what: max(so_far[what], counts[what]) for what in counted})
    return decisions


def count_coverage(limits: Floats, truth: Floats) -> Floats:
    """[parameter, runs | covered | width] of one run's limits, [parameter, lower | upper]."""
    lower, upper = limits.T
    return np.column_stack(
        [~np.isnan(upper - lower), (lower <= truth) & (truth <= upper), np.nan_to_num(upper - lower)]
    )


def rejection_rows(decisions: Mapping[TestKey, Counter[str]], differs: Callable[[TestKey], bool]) -> Iterator[Row]:
    specific = {key: differs(key) for key in decisions if key[1] is not None}
    for key, counts in decisions.items():
        runs = counts["runs"]
        yield {
            **dict(zip(("test", "kind", "parameter", "group_1", "group_2"), key, strict=True)),
            "runs": runs,
            "rate": counts["rejected"] / runs,
            "rate_adjusted": counts["adjusted"] / runs,
            "se": _standard_error(counts["rejected"], runs),
            "se_adjusted": _standard_error(counts["adjusted"], runs),
            "groups_differ": specific.get(key, any(value for k, value in specific.items() if k[0] == key[0])),
            **{f"rate_{what}": counts[what] / runs if what in counts else None for what in _FURTHER_RATES},
        }


def coverage_columns(runs: float, covered: float, width: float) -> Row:
    return {"runs": int(runs), "coverage": covered / runs, "width": width / runs, "se": _standard_error(covered, runs)}


def _standard_error(count: float, runs: float) -> float:
    return sqrt(count / runs * (1 - count / runs) / runs)
