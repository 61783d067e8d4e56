"""What can be wrong with the data, and what to do about it."""

from dataclasses import dataclass

from plsmga.data.controls import RareCategory
from plsmga.data.dataset import ALL
from plsmga.document.caveat import Caveat, Seriousness
from plsmga.document.text import in_words
from plsmga.document.words import groups_name, same_in
from plsmga.errors import listing, quoted
from plsmga.spec.spelling import yaml_scalar
from plsmga.tables import Names, Pair

ROWS_NAMED = 10


class DataNote(Caveat, seriousness=Seriousness.DATA_IN_DOUBT):
    """What the reader of a file had to guess or skip."""

    note: str
    affects_all_results: bool = False  # as when some values may be missing codes

    def message(self) -> str:
        return self.note


class ReadingNote(Caveat, is_note=True, topic="rows"):
    """What is good to know about how the data was read and prepared."""

    note: str

    def message(self) -> str:
        return self.note


class RowsLost(Caveat, seriousness=Seriousness.FEW_RESULTS_MISLEAD):
    group: str
    lost: int
    read: int
    unanswered: int = 0  # the lost rows that have no answer at all
    also_in: Names = ()  # groups that lose a smaller share
    can_impute: bool = True

    def message(self) -> str:
        some = self.lost - self.unanswered
        counts = f" ({some:,} lack some answers, and {self.unanswered:,} all)" if self.unanswered else ""
        remedy = f"data.missing: impute would keep {f'those {some:,}' if self.unanswered else 'them'}."
        return (
            f"Group {quoted(self.group)} loses {self.lost:,} of its {self.read:,} rows to missing values{counts}."
            f"{same_in(self.also_in)}"
            f" {remedy if self.can_impute else 'Check whether the rest still represent the group.'}"
        )


class FilledGaps(Caveat, seriousness=Seriousness.ESTIMATES_MISLEAD):
    """Many missing values were filled in."""

    group: str
    method: str
    share: float  # of the cells of the first of the `constructs`
    constructs: Names = ()  # or controls, the most affected first
    also_in: Names = ()
    can_impute: bool = True

    def message(self) -> str:
        harm = (
            "the group's mean. That shrinks correlations, so groups with unequal shares of missing values seem to"
            " differ when they do not."
        )
        remedy = "Set data.missing: impute."
        if self.method == "impute":
            harm = "random draws. The tests take them for real answers, and with this many give too many false alarms."
            remedy = "See if the findings hold with another seed, and with data.missing: listwise."
        if not self.can_impute:
            remedy = "Filling in also weakens an interaction. Set data.missing: listwise."
        others = [*self.constructs[1:], *(f"group {name}" for name in self.also_in)]
        return (
            f"In group {quoted(self.group)}, {self.share:.1%} of the values of {self.constructs[0]} are missing and"
            f" filled with {harm}{f' Also affected: {listing(others)}.' if others else ''} {remedy}"
        )


@dataclass(frozen=True)
class RowsOfGroup:
    group: str
    count: int
    of: int
    first: tuple[int, ...]  # their places in the file

    def __str__(self) -> str:
        places = ", ".join(map(str, self.first)) + (", ..." if self.count > ROWS_NAMED else "")
        where = "" if self.group == ALL else f" in group {self.group}"
        return f"{self.count:,} of {self.of:,}{where} ({'rows' if self.count > 1 else 'row'} {places})"


class Straightliners(Caveat, seriousness=Seriousness.DATA_IN_DOUBT, topic="rows", affects_all_results=True):
    rows: tuple[RowsOfGroup, ...]
    beyond_chance: bool

    def message(self) -> str:
        opening = f"Some respondents give one answer to every item: {in_words(map(str, self.rows), 3)}."
        if not self.beyond_chance:
            return f"{opening} So few can come about by chance."
        return (
            f"{opening} That is more than chance explains, and inflates every correlation. Unless they are real"
            " answers, leave them out with data.drop: [straightliners]."
        )


class DuplicateRows(Caveat, seriousness=Seriousness.DATA_IN_DOUBT, topic="rows", affects_all_results=True):
    rows: tuple[RowsOfGroup, ...]
    beyond_chance: bool
    id_column: str | None = None  # whose values repeat with them

    def message(self) -> str:
        opening = f"Some rows repeat all answers of an earlier one: {in_words(map(str, self.rows), 3)}."
        if not self.beyond_chance:
            return f"{opening} So few can come about by chance."
        ids = f", or set data.id: {self.id_column}, whose values repeat too" if self.id_column else ""
        return (
            f"{opening} That is more than chance explains. If they were exported twice, p-values are too small;"
            f" leave them out with data.drop: [duplicates]{ids}."
        )


class RepeatedRespondents(Caveat, seriousness=Seriousness.DATA_IN_DOUBT, affects_all_results=True):
    """Ids repeat within groups, and the spec does not name their column."""

    column: str
    groups: Names
    repeats: int

    def message(self) -> str:
        return (
            f"In {groups_name(self.groups)}, {self.repeats:,} rows repeat an earlier value of the column"
            f" {quoted(self.column)}. If they are the same respondents or teams, p-values are too small; set data.id:"
            f" {self.column}."
        )


class SameRespondents(Caveat, seriousness=Seriousness.DATA_IN_DOUBT, affects_all_results=True):
    column: str
    pair: Pair
    shared: int

    def message(self) -> str:
        return (
            f"{self.shared:,} values of the column {quoted(self.column)} are in both group {self.pair[0]} and group"
            f" {self.pair[1]}. If they are the same respondents, every test between the groups is wrong; set data.id:"
            f" {self.column}."
        )


class RareCategories(Caveat, seriousness=Seriousness.FEW_RESULTS_MISLEAD, topic="control"):
    """Some categories of one control have very few rows in a group."""

    categories: tuple[RareCategory, ...]

    def message(self) -> str:
        rare, *others = self.categories
        opening = f"Only {rare.rows} row(s) of group {rare.group} have {rare.control} = {rare.category}"
        more = f" {len(others)} more case(s) are as rare." if others else ""
        if not rare.is_reference:
            return f"{opening}, so the tests of that coefficient are unreliable.{more} Merge rare categories."
        entry = f"{yaml_scalar(rare.control)}: {yaml_scalar(rare.most_frequent)}"
        has_better = rare.most_frequent != rare.category
        remedy = f"Set data.reference: {{{entry}}}." if has_better else "Merge rare categories."
        return (
            f"{opening}, the reference category. Every coefficient of {rare.control} is a comparison with those"
            f" rows, so its tests are unreliable.{more} {remedy}"
        )


class FewUnits(Caveat, seriousness=Seriousness.ESTIMATES_UNSTABLE):
    """A group has under 30 clusters, or an effective size under 30."""

    groups: Names
    least: int

    def message(self) -> str:
        return (
            f"In {groups_name(self.groups)}, the clusters or the effective size are under {self.least}. Standard errors"
            " then rest on little, and the bootstrap's tests and intervals are too narrow. Go by the jackknife's, which"
            " under about ten clusters are somewhat too narrow as well."
        )
