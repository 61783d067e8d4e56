"""The caveats of the data in plain words: what is wrong, and what to do about it."""

from collections.abc import Sequence

from plsmga.data.dataset import ALL
from plsmga.errors import listing, quoted
from plsmga.findings import caveats as c
from plsmga.findings.caveats import Caveat, RowsOfGroup
from plsmga.findings.data_caveats import ROWS_NAMED
from plsmga.report.text import in_words
from plsmga.report.words import groups_name
from plsmga.spec.spelling import yaml_scalar

_FILLED = {
    "mean": "the group's mean. That shrinks correlations, so groups with unequal gaps seem to differ when they do not.",
    "impute": "random draws. The tests take them for real answers, and with this many give too many false alarms.",
}


def of_data(caveat: Caveat) -> str | None:
    match caveat:
        case c.DataNote(note):
            return note
        case c.RowsLost(group, lost, read, unanswered, also_in, can_impute):
            some = lost - unanswered
            split = f" ({some:,} lack some answers, and {unanswered:,} all)" if unanswered else ""
            remedy = f"data.missing: impute would keep {f'those {some:,}' if unanswered else 'them'}."
            return (
                f"Group {quoted(group)} loses {lost:,} of its {read:,} rows to missing values{split}.{same_in(also_in)}"
                f" {remedy if can_impute else 'Check whether the rest still represent the group.'}"
            )
        case c.FilledGaps(group, method, share, (construct, *others), also_in, can_impute):
            remedy = "Set data.missing: impute."
            if not can_impute:
                remedy = "Filling in also weakens an interaction. Set data.missing: listwise."
            elif method == "impute":
                remedy = "See if the findings hold with another seed, and with data.missing: listwise."
            more = f" Also affected: {listing([*others, *(f'group {name}' for name in also_in)])}."
            return (
                f"In group {quoted(group)}, {share:.1%} of the values of {construct} are missing and filled with"
                f" {_FILLED[method]}{more if others or also_in else ''} {remedy}"
            )
        case c.Straightliners(rows, beyond_chance):
            opening = f"Some respondents give one answer to every item: {_rows(rows)}."
            if not beyond_chance:
                return f"{opening} So few can come about by chance."
            return (
                f"{opening} That is more than chance explains, and inflates every correlation. Unless they are real"
                " answers, remove these rows."
            )
        case c.DuplicateRows(rows, beyond_chance, column):
            opening = f"Some rows repeat all answers of an earlier one: {_rows(rows)}."
            if not beyond_chance:
                return f"{opening} So few can come about by chance."
            ids = f", or set data.id: {column}, whose values repeat too" if column else ""
            return (
                f"{opening} That is more than chance explains. If they were exported twice, p-values are too small;"
                f" remove them{ids}."
            )
        case c.RepeatedRespondents(column, groups, repeats):
            return (
                f"In {groups_name(groups)}, {repeats:,} rows repeat an earlier value of the column {quoted(column)}. If"
                f" they are the same respondents or teams, p-values are too small; set data.id: {column}."
            )
        case c.RareCategories((rare, *others)):
            opening = f"Only {rare.rows} row(s) of group {rare.group} have {rare.control} = {rare.category}"
            more = f" {len(others)} more case(s) are as rare." if others else ""
            if not rare.is_reference:
                return f"{opening}, so the tests of that coefficient are unreliable.{more} Merge rare categories."
            entry = f"{yaml_scalar(rare.control)}: {yaml_scalar(rare.most_frequent)}"
            remedy = (
                "Merge rare categories." if rare.most_frequent == rare.category else f"Set data.reference: {{{entry}}}."
            )
            return (
                f"{opening}, the reference category. Every coefficient of {rare.control} is a comparison with those"
                f" rows, so its tests are unreliable.{more} {remedy}"
            )
        case c.SameRespondents(column, pair, shared):
            return (
                f"{shared:,} values of the column {quoted(column)} are in both group {pair[0]} and group {pair[1]}. If"
                f" they are the same respondents, every test between the groups is wrong; set data.id: {column}."
            )
        case c.FewUnits(groups, least):
            return (
                f"In {groups_name(groups)}, the units or the effective size are under {least}. Standard errors then"
                " rest on little, and the bootstrap's tests and intervals are too narrow. Go by the jackknife's, which"
                " under about ten units are somewhat too narrow as well."
            )
        case c.UnlikeParts(pair):
            return (
                f"The units that {groups_name(pair)} share have far more rows in one than in the other. MICOM's"
                " permutations then reject somewhat too often, so distrust a narrow rejection."
            )
    return None


def same_in(groups: Sequence[str]) -> str:
    return f" The same goes for {groups_name(groups)}." if groups else ""


def _rows(by_group: Sequence[RowsOfGroup]) -> str:
    def of_group(own: RowsOfGroup) -> str:
        places = ", ".join(map(str, own.first)) + (", ..." if own.count > ROWS_NAMED else "")
        where = "" if own.group == ALL else f" in group {own.group}"
        return f"{own.count:,} of {own.of:,}{where} (row{'s' * (own.count > 1)} {places})"

    return in_words(map(of_group, by_group), 3)
