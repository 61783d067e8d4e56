"""The summary's lines on discriminant validity and prediction."""

from plsmga.findings.measurement import BELOW
from plsmga.report.text import confidence, in_words, number
from plsmga.report.words import group_name
from plsmga.runner.study import Study
from plsmga.tables import Row, grouped, select


def htmt_text(study: Study, validity: list[Row]) -> str:
    rows = [row for row in select(validity, measure="htmt") if row["value"] is not None]
    if not rows:
        return ""
    column = "upper" if any(row["upper"] is not None for row in rows) else "value"
    what = f"upper {confidence(study.spec.alpha)} limit of HTMT" if column == "upper" else "HTMT"
    highest = max(rows, key=lambda row: row[column] or 0)
    where = f" in {group_name(highest['group'])}" if len(study.reported_groups) > 1 else ""
    below = sum(row[column] is not None and row[column] < BELOW["htmt"] for row in rows)
    return (
        f"The {what} is below {BELOW['htmt']:g} in {below} of {len(rows)} cases; the highest is"
        f" {number(highest[column])}, for {highest['construct']} with {highest['other']}{where}."
    )


def prediction_text(study: Study, prediction: list[Row]) -> str:
    if not prediction:
        return ""
    by_group = grouped(prediction, "group")
    indicators = max(map(len, by_group.values()))

    def counts(hits: list[int]) -> str:
        if len(set(hits)) == 1:
            return f"{hits[0]} of {indicators} indicators" + " in every group" * (len(hits) > 1)
        each = in_words(f"{count} in {group_name(name)}" for count, (name,) in zip(hits, by_group, strict=True))
        return f"some of the {indicators} indicators ({each})"

    above_0 = [sum((row["q2_predict"] or 0) > 0 for row in rows) for rows in by_group.values()]
    better = [sum(row["rmse"] < (row["rmse_lm"] or 0) for row in rows) for rows in by_group.values()]
    text = f"Q²predict is above 0 for {counts(above_0)}."
    if any(row["rmse_lm"] is None for row in prediction):
        return f"{text} The linear benchmark could not be computed for all of them."
    return f"{text} The RMSE is below the linear model's for {counts(better)}."
