"""The items' statistics as tables, and their entry for the registry."""

from collections.abc import Iterator, Sequence

from plsmga.analyses import sizes
from plsmga.analyses.descriptives.compute import DescriptiveRow, descriptive_rows
from plsmga.analyses.interface import Analysis, Run, Size, Table
from plsmga.document import apa
from plsmga.document.section import Section
from plsmga.document.text import number
from plsmga.document.words import group_title
from plsmga.tables import grouped

# With more columns, a paper's table would not fit on its page.
MOST_COLUMNS = 12
_KURTOSIS = "Kurt. = excess kurtosis, which is 0 for a normal distribution."


def sections(run: Run) -> Iterator[Section]:
    yield _section(run, {"mean": "mean", "sd": "sd", "skewness": "skew", "kurtosis": "kurt."}, _KURTOSIS)


def paper(run: Run) -> Iterator[Section]:
    headings, note = {"mean": "M", "sd": "SD", "skewness": "Skew", "kurtosis": "Kurt."}, _KURTOSIS
    if (len(headings) + len(_count_column(run))) * len(run.study.reported_groups) > MOST_COLUMNS:
        headings, note = {"mean": "M", "sd": "SD"}, _range_of_shapes(run.tables[DescriptiveRow])
    yield apa.restyled(_section(run, headings, note), "Descriptive Statistics of the Indicators")


def _section(run: Run, headings: dict[str, str], last_note: str) -> Section:
    """`headings` are those of the table's columns that are shown."""
    data, lines, count = run.study.spec.data, list[list[str]](), _count_column(run)
    for construct, of_construct in grouped(run.tables[DescriptiveRow], lambda row: row.construct).items():
        lines.append([construct or "Controls"])
        for name, rows in grouped(of_construct, lambda row: row.indicator).items():
            lines.append([f"{name} (R)" if name in data.reverse else name])
            for row in rows:
                lines[-1] += [*(f"{row.n:,}" for _ in count), *(number(row.cell(column), 2) for column in headings)]
    note = "Of the rows that were used" + (", weighted." if data.weight else ".")
    note += " Values that were filled in are left out, and n counts the answers." if count else ""
    note += " (R) is reverse-keyed, and shown as answered." if data.reverse else ""
    columns = [(group_title(name), [*count, *headings.values()]) for name in run.study.reported_names]
    return Section("Descriptive statistics", ["Indicator"], columns, lines, f"{note} {last_note}".strip())


def _count_column(run: Run) -> list[str]:
    """Unless values were filled in, n is the group's size."""
    return ["n"] if any(group.filled_cells for group in run.study.data) else []


def _range_of_shapes(rows: Sequence[DescriptiveRow]) -> str:
    def ends(column: str) -> str:
        values = [value for row in rows if row.construct and (value := row.cell(column)) is not None]
        return f"from {apa.number(min(values), 2)} to {apa.number(max(values), 2)}"

    if not any(row.construct and row.kurtosis is not None for row in rows):
        return ""
    return f"The indicators' skewness ranges {ends('skewness')}, and their excess kurtosis {ends('kurtosis')}."


SIZE = Size(lambda study: len(study.reported_groups) * len(study.model.columns), sizes.FEWER_GROUPS)
DESCRIPTIVES = Analysis(
    chapter="sample", tables=(Table(DescriptiveRow, descriptive_rows, size=SIZE),), sections=sections, paper=paper
)
