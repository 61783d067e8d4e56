"""The tables that describe each group on its own."""

from collections.abc import Callable

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference import assumptions as checks
from plsmga.inference.adjust import adjust
from plsmga.inference.standard_errors import t_test
from plsmga.pls.prediction import outcome_items
from plsmga.pls.quality import quality as quality_measures
from plsmga.pls.status import Status
from plsmga.runner.assessment import fit, validity
from plsmga.runner.evidence import Evidence
from plsmga.runner.moderated_slopes import slope_regions
from plsmga.spec.schema import Spec
from plsmga.tables import Row, cell, make_rows


def estimates(evidence: Evidence) -> list[Row]:
    study, rows = evidence.study, []
    names = study.names(np.arange(len(study.parameters)))
    # A binary moderator's categories restate its slopes at -1, 0 and 1, so they are a family of their own.
    kinds, by_category = np.array(names["kind"]), study.parameters.by_category
    families = [(kinds == kind) & chosen for kind in set(names["kind"]) for chosen in (by_category, ~by_category)]
    for sample in study.reported_groups:
        spread = evidence.spreads[sample.name]
        test = t_test(sample.estimates, spread.variance, sample.clusters - 1)
        columns = {"estimate": sample.estimates, "mean": spread.mean, "se": np.sqrt(spread.variance.value)}
        assert test.p is not None
        adjusted = np.empty(len(test.p))
        for family in filter(np.any, families):
            adjusted[family] = adjust(test.p[family], study.spec.adjust)
        tests = {"t": test.statistic, "p": test.p, "p_adjusted": adjusted}
        rows += make_rows(len(adjusted), group=sample.name, **names, **columns, **tests)
    return rows


def intervals(evidence: Evidence) -> list[Row]:
    study, rows = evidence.study, []
    methods = study.spec.interval_names
    names = study.names(np.repeat(np.arange(len(study.parameters)), len(methods)))
    for sample in study.reported_groups:
        found = evidence.spreads[sample.name].intervals
        lower, upper = np.hstack([found[method].limits for method in methods]).reshape(-1, 2).T
        columns = {"method": list(methods) * len(study.parameters), "level": 1 - study.spec.alpha}
        rows += make_rows(len(lower), group=sample.name, **names, **columns, lower=lower, upper=upper)
    return rows


def quality(evidence: Evidence) -> list[Row]:
    rows: list[Row] = []
    for sample in evidence.study.reported_groups:
        rows.append({"group": sample.name, "measure": "n", "value": sample.n})
        measures = quality_measures(evidence.study.model, sample.fit, evidence.study.correlations[sample.name])
        rows += [{"group": sample.name, **measure._asdict(), "value": cell(measure.value)} for measure in measures]
    return rows


def assumptions(evidence: Evidence) -> list[Row]:
    """Normality of each group's draws, and equal variances in each pair."""
    study, draws = evidence.study, evidence.compared_draws

    def rows(test: str, result: tuple[Floats, Floats], **groups: str) -> list[Row]:
        names = study.names(study.compared)
        return make_rows(len(study.compared), test=test, **names, **groups, statistic=result[0], p=result[1])

    table = []
    for sample in study.groups:
        test = checks.shapiro if sample.clusters < checks.SHAPIRO_BELOW_ROWS else checks.lilliefors
        table += rows(test.__name__, test(draws[sample.name]), group_1=sample.name)
    for first, second in study.pairs:
        result = checks.levene(draws[first.name], draws[second.name])
        table += rows("levene", result, group_1=first.name, group_2=second.name)
    return table


def prediction(evidence: Evidence) -> list[Row]:
    model, rows = evidence.study.model, []
    outcomes = outcome_items(model)
    for sample in evidence.study.reported_groups:
        if draws := evidence.of("cross_validation", sample):
            (mse, mse_lm, mse_mean), (mae, mae_lm, _) = draws.values.mean(axis=1).reshape(2, 3, -1)
            rows += make_rows(
                len(outcomes),
                group=sample.name,
                construct=[model.constructs[j] for j in model.flat.construct_of[outcomes]],
                indicator=[model.flat.indicators[k] for k in outcomes],
                q2_predict=1 - mse / np.where(mse_mean > 0, mse_mean, np.nan),
                rmse=np.sqrt(mse),
                mae=mae,
                rmse_lm=np.sqrt(mse_lm),
                mae_lm=mae_lm,
            )
    return rows


def is_listed(spec: Spec, procedure: str) -> bool:
    """A jackknife that the spec does not ask for adds no row to the tables that users diff and check."""
    return procedure != "jackknife" or spec.names_jackknife


def resamples(evidence: Evidence) -> list[Row]:
    """Both groups are empty for a procedure on three or more."""
    return [
        {
            "procedure": procedure,
            **dict(zip(("group_1", "group_2"), groups if len(groups) <= 2 else (), strict=False)),
            "requested": draws.requested,
            "used": draws.used,
            **{status.name: draws.failed_by(status) for status in Status if status != Status.ok},
        }
        for (procedure, groups), draws in evidence.draws.items()
        if is_listed(evidence.study.spec, procedure)
    ]


TABLES: dict[str, Callable[[Evidence], list[Row]]] = {
    table.__name__: table
    for table in (estimates, intervals, slope_regions, quality, fit, validity, assumptions, prediction, resamples)
}
