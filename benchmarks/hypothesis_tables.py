"""Prints the tables on hypotheses and several groupings of docs/calibration.md."""

import pandas as pd

from benchmarks.measure import ROOT
from benchmarks.study_tables import percent, show

CELL = ["model", "population", "distribution", "size"]
LIMIT = 7.5


def _label(model: str, population: str, distribution: str, size: str) -> str:
    return ", ".join([model, *([] if population in ("equal", "different") else [population]), distribution, size])


def _rate(rates: pd.DataFrame, question: str) -> str:
    """False alarms above the limit are followed by those that are neither doubtful nor called not robust."""
    worst = percent(rates, question=question)
    is_null = question == "equivalence" or (rates.study != "different").all()
    return (
        f"**{worst}** ({percent(rates, 'rate_unwarned', question=question)})"
        if is_null and float(worst or 0) > LIMIT
        else worst
    )


def _cells(title: str, rates: pd.DataFrame, questions: list[str]) -> None:
    """With both kinds of standard errors, a cell has the bootstrap's rate and then the jackknife's."""
    rows = []
    for cell, of_cell in rates.groupby(CELL, sort=False):
        by_errors = [table for _, table in of_cell.groupby("errors")]
        rows.append([_label(*cell), *(" / ".join(_rate(t, q) for t in by_errors) for q in questions)])
    show(title, ["Cell", *(question.capitalize() for question in questions)], rows)


def hypotheses() -> None:
    counts = pd.read_csv(ROOT / "results/calibration/hypotheses.csv", dtype={"size": str})
    counts["rate"], counts["rate_unwarned"] = counts.supported / counts.runs, counts.unwarned / counts.runs
    equal, different, zero, sized = (counts[counts.study == s] for s in ("equal", "different", "zero", "detectable"))
    sides = ["one-sided", "two-sided"]
    _cells("Between equal groups", equal, [*sides, "differs", *(f"family, {side}" for side in sides)])
    _cells("Between different groups", different, ["equivalence", "exploratory", "one of three", *sides[::-1]])
    in_order = zero.sort_values(["model", "population"], ascending=False, kind="stable")
    _cells("Against zero", in_order, [*sides, *(f"indirect, {side}" for side in sides), "family", "equivalence"])
    rows = [
        [f"{_label(*(getattr(r, key) for key in CELL))}, {r.question}", f"{r.value:.3f}", f"{100 * r.rate:.1f}"]
        for r in sized.itertuples()
    ]
    show("At the detectable size", ["Cell", "`detectable`", "Power"], rows)

    wrong = different[different.question.str.startswith("wrong")]
    print(f"\nWrong predictions: {wrong.supported.sum()} of {wrong.runs.sum():,} are supported.")
    print(f"Supported with an estimate of the other sign: {counts.against_estimate.sum():.0f}.")
    failed, undecided = (counts.tried - counts.runs).max(), counts.undecided.max()
    print(f"At most {failed} runs of a cell failed, and {undecided:.0f} had no test.")
    print(f"Margins of equivalence: {counts.margin.min():.2f} to {counts.margin.max():.2f}.")
    print(f"The path that is 0 only in the spec: {zero.value.max():.3f}.")


def groupings() -> None:
    runs, rows = pd.read_csv(ROOT / "results/calibration/groupings.csv"), []
    columns = ["unadjusted_false_alarm", "false_alarm", "robust_false_alarm", "found"]
    for cell, of_cell in runs.groupby(["model", "scenario"], sort=False):
        rates = 100 * of_cell[columns].astype(float).groupby(of_cell.rows).mean()
        rows.append([", ".join(cell), *(" / ".join(f"{rate:.1f}" for rate in rates[c].dropna()) for c in columns)])
    show("Several groupings", ["300 / 800 rows in all", "Each alone", "Overview", "Robust", "Power"], rows)
    print(f"\n{runs.failed.sum()} of {len(runs):,} runs had a grouping that could not be estimated.")


if __name__ == "__main__":
    hypotheses()
    groupings()
