"""The table of respondents, and its entry for the registry."""

from collections.abc import Iterator

from plsmga.analyses import sizes
from plsmga.analyses.interface import Analysis, Run, Size, Table
from plsmga.analyses.profile import compute
from plsmga.analyses.profile.compute import MOST_CATEGORIES, REST, ProfileRow
from plsmga.data.dataset import ALL
from plsmga.document import apa
from plsmga.document.caveat import Caveat
from plsmga.document.section import Section
from plsmga.document.text import number, percent
from plsmga.document.words import group_title
from plsmga.tables import grouped


class MergedCategories(Caveat):
    """A column of data.profile has too many categories for a table."""

    column: str
    categories: int

    def message(self) -> str:
        return (
            f"In data.profile, {self.column} has {self.categories:,} different answers, so the rarer ones are merged as"
            f" {REST}. If it is free text, leave it out; if it holds numbers, check data.decimal."
        )


class ProfileCountsRows(Caveat, is_note=True, topic="profile"):
    """Several rows can be one respondent."""

    has_waves: bool
    is_in_total: bool  # the total counts ids that are in several groups

    def message(self) -> str:
        if self.has_waves:
            return f"In the profile of the sample, '{ALL}' counts a respondent once for each wave."
        total = f", and '{ALL}' counts it in each of its groups" if self.is_in_total else ""
        return f"The profile of the sample counts rows: an id with several rows is counted for each of them{total}."


def caveats(run: Run) -> Iterator[Caveat]:
    study = run.study
    yield from (MergedCategories(*case) for case in compute.merged_categories(study).items())
    repeats_in_total = study.pooled is not None and study.shares_clusters
    repeats_in_group = any(group.clusters < group.n for group in study.groups)
    if repeats_in_total or repeats_in_group:
        yield ProfileCountsRows(bool(study.spec.data.waves) and not repeats_in_group, repeats_in_total)


def sections(run: Run) -> Iterator[Section]:
    rows, lines = run.tables[ProfileRow], list[list[str]]()
    for column, of_column in grouped(rows, lambda row: row.column).items():
        lines.append([column])
        for category, of_line in grouped(of_column, lambda row: row.category).items():
            lines.append([category or "M (SD)", *(cell for row in of_line for cell in _cells(row))])
    note = "Of the rows that were used."
    if any(row.category == compute.MISSING for row in rows):
        note += " Percentages are of all these rows, with or without an answer."
    if run.study.spec.data.weight:
        note += " All but n is weighted."
    has_means, has_shares = (any(map(test, rows)) for test in (lambda row: not row.category, lambda row: row.category))
    value = "% or M (SD)" if has_means and has_shares else "M (SD)" if has_means else "%"
    columns = [(group_title(name), ["n", value]) for name in compute.described_groups(run.study)]
    yield Section("Profile of the sample", ["Characteristic"], columns, lines, note, ("profile",))


def _cells(row: ProfileRow) -> list[str]:
    sd = "" if row.sd is None else f" ({number(row.sd, 2)})"
    return [f"{row.n:,}", percent(row.share) if row.category else number(row.mean, 2) + sd]


SIZE = Size(lambda study: (len(study.groups) + 1) * len(study.spec.data.profile) * MOST_CATEGORIES, sizes.FEWER_GROUPS)
PROFILE = Analysis(
    chapter="sample",
    tables=(Table(ProfileRow, compute.profile_rows, lambda plan: plan.study.spec.data.profile, size=SIZE),),
    caveats=caveats,
    sections=sections,
    paper=lambda run: (apa.restyled(section, "Profile of the Respondents") for section in sections(run)),
)
