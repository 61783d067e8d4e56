"""The analysis in words and tables, and its entry for the registry."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from plsmga.analyses import sizes
from plsmga.analyses.differences.compute import DifferenceRow
from plsmga.analyses.group_tests.methods import tests_run
from plsmga.analyses.group_tests.words import YES_OR_NO
from plsmga.analyses.interface import Analysis, Plan, Run, Size, Table
from plsmga.analyses.sensitivity import compute
from plsmga.analyses.sensitivity.compute import SensitivityRow
from plsmga.analyses.sensitivity.findings import SensitivityCheck
from plsmga.analyses.sensitivity.variants import other_rows, variant_count
from plsmga.document import apa
from plsmga.document.section import Section
from plsmga.document.text import in_any_unit, in_words, number, p_value
from plsmga.document.words import KIND_NAMES, pair_name, with_levels_in_sd
from plsmga.inference.adjust import reaches
from plsmga.spec.schema import Spec
from plsmga.study.study import Study
from plsmga.tables import grouped

_IN_SENTENCES = {
    "equal_weights": "with equal weights",
    "reliability": "after a correction for reliability",
    "scale": "in the answers' own units",
    "careful_responses": "without straight-lined or duplicate rows",
}
_IN_TABLES = {
    "equal_weights": "equal weights",
    "reliability": "also corrected for reliability",
    "scale": "also in the answers' units",
    "careful_responses": "no straight-liners or duplicates",
    "missing_values": "missing values treated otherwise",
}


class Explanation(NamedTuple):
    """What may explain a difference that goes in a variant."""

    in_sentence: str
    in_table: str


_EXPLANATIONS = {
    "equal_weights": Explanation("The estimated weights", "weights"),
    "reliability": Explanation("Unequal reliability", "reliability"),
    "scale": Explanation("Unequal variances", "variances"),
    "careful_responses": Explanation("Careless or repeated rows", "careless rows"),
    "missing_values": Explanation("Missing values", "missing values"),
}


def explanation(study: Study, subject: tuple[str, str], variant: str) -> Explanation:
    moderated = {study.model.constructs[j] for _, j in study.model.interactions}
    outcomes = study.parameters.all[study.parameters.row_of(*subject)].names[1:] or study.constructs_of[subject]
    if variant == "scale" and moderated & set(outcomes):
        return Explanation("Unequal variances or a moderator's mean", "variances or means")
    return _EXPLANATIONS[variant]


def check_sentences(
    study: Study, subject: tuple[str, str], checks: Sequence[SensitivityCheck], order: int
) -> Iterator[str]:
    """What the checks say of one difference. With an `order` of −1, the second group's estimates are named first."""
    by_outcome = grouped(checks, lambda check: check.outcome)

    def variant(check: SensitivityCheck) -> str:
        return _IN_SENTENCES.get(check.variant) or _other_treatment(study.spec)

    def estimates(check: SensitivityCheck) -> str:
        are_small = all(abs(value or 0) < 0.02 for value in check.estimates)
        return " against ".join(map(in_any_unit if are_small else number, check.estimates[::order]))

    if set(by_outcome) == {"holds"}:
        model, constructs = study.model, study.constructs_of[subject]
        scales = {model.constructs[j] for j in (*model.multi_item("A", "sum"), *model.higher_order)}
        unknown = [name for name in constructs if name not in scales]
        # Those two variants hardly touch an effect among single items and Mode B constructs.
        idle = ("equal_weights", "reliability") if len(unknown) == len(constructs) else ()
        yield f"That is robust: it also holds {in_words(variant(c) for c in checks if c.variant not in idle)}."
        if unknown:
            yield f"The reliability of {in_words(unknown, 4)} is unknown, and so was not checked."
    for check in by_outcome.get("explains", []):
        cause = explanation(study, subject, check.variant).in_sentence
        # Were it significant in the same direction, it would hold.
        reverses = check.p_adjusted is not None and reaches(check.p_adjusted, study.spec.alpha)
        ending = ", a significant difference the other way" if reverses else ""
        yield f"{cause} may explain it: {variant(check)} it is {estimates(check)}{ending}."
    if "explains" not in by_outcome:
        if imprecise := [f"{variant(check)} ({estimates(check)})" for check in by_outcome.get("imprecise", [])]:
            these = "That check is" if len(imprecise) == 1 else "These checks are"
            yield f"It is not significant {', nor '.join(imprecise)}. {these} too imprecise to confirm it."
        if "failed" in by_outcome:
            yield f"It cannot be estimated {in_words(map(variant, by_outcome['failed']))}."


def sensitivity_section(run: Run) -> Section:
    """The checks of the significant differences only; sensitivity.csv has all."""
    checks, lines = grouped(run.shown[SensitivityRow], lambda row: row.comparison), []
    for row in (row for row in run.shown[DifferenceRow] if row.robust is not None):
        kind = "" if row.kind == "path" else f" ({KIND_NAMES[row.kind]})"
        lines.append([f"{with_levels_in_sd(*row.subject)}{kind}, {pair_name(row.pair)}"])
        for check in checks[row.comparison]:
            show = in_any_unit if check.variant == "scale" else number
            numbers = map(show, (check.estimate_1, check.estimate_2, check.difference, check.se))
            lines.append([_IN_TABLES[check.variant], *numbers, p_value(check.p_adjusted), YES_OR_NO[check.holds]])
    columns = [("estimates", ["first", "second"]), ("", ["diff.", "SE", "adj. p", "holds"])]
    note = (
        "The jackknife test is repeated in each variant, and holds if it is significant in the same direction. A"
        " difference is robust if all hold. A variant that cannot be estimated is empty."
    )
    return Section("Are the differences robust? (sensitivity checks)", [""], columns, lines, note)


def methods(run: Run) -> Iterator[str]:
    if "jackknife" in run.once(tests_run):
        variants = (row.variant for row in run.tables[SensitivityRow])
        yield checks_in_words(run.study, "the jackknife test of the structural effects", variants)


def checks_in_words(study: Study, test: str, variants: Iterable[str]) -> str:
    names = dict.fromkeys(variants)
    centred = ", centred on the mean of both groups" if study.model.interactions else ""
    phrases = {
        "equal_weights": "with equal weights",
        "reliability": "with equally weighted scores corrected for their Cronbach's alpha",
        "scale": f"with {'those' if 'reliability' in names else 'the'} scores in the answers' own units{centred}",
        "careful_responses": "without straight-liners and duplicate rows",
        "missing_values": _other_treatment(study.spec),
    }
    return (
        f"As sensitivity checks, {test} was repeated {in_words(phrases[name] for name in names)}. A difference"
        " counted as robust if it was significant in the same direction in each."
    )


def _other_treatment(spec: Spec) -> str:
    return "with imputed values" if spec.data.missing == "listwise" else "with listwise deletion"


def _applies(plan: Plan) -> bool:
    return "jackknife" in plan.tests and len(compute.checked_parameters(plan.study)) > 0


def _seconds(plan: Plan) -> float:
    """The jackknife is repeated once with other scores, and once for each other choice of rows."""
    jackknife = sum(job.seconds(job.count) for job in plan.jobs if job.procedure == "jackknife")
    return (1 + len(other_rows(plan.study))) * jackknife


def _row_count(study: Study) -> int:
    return variant_count(study) * sizes.pair_count(study) * len(compute.checked_parameters(study))


SENSITIVITY = Analysis(
    chapter="single effects",
    tables=(
        Table(SensitivityRow, compute.sensitivity_rows, _applies, _seconds, Size(_row_count, sizes.FEWER_COMPARISONS)),
    ),
    revise=compute.with_robustness,
    sections=lambda run: [sensitivity_section(run)],
    paper=lambda run: [apa.restyled(sensitivity_section(run), "Sensitivity Checks of the Significant Differences")],
    methods=methods,
)
