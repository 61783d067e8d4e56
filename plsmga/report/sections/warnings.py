"""Each caveat in plain words: what is wrong, and what to do about it."""

from collections.abc import Iterable

from plsmga import limits
from plsmga.errors import listing
from plsmga.findings import caveats as c
from plsmga.findings.caveats import Caveat, Estimate
from plsmga.findings.doubts import SMALL_GROUP
from plsmga.findings.measurement import AT_LEAST
from plsmga.report.sections.data_warnings import of_data, same_in
from plsmga.report.text import in_words
from plsmga.report.words import KIND_NAMES, groups_name, pair_name, parameter_name
from plsmga.runner.failures import describe

_SIGN_REMEDY = "List reverse-keyed items in data.reverse, or set model.sign: construct."
_LIBERAL = {
    "otg": "The OTG rejects almost always, even for identical groups: its F grows with the number of bootstrap"
    " samples. Base no conclusion on it; use omnibus, or jackknife for two groups.",
    "confidence_set": "The confidence set approach gives false alarms more often than alpha, and cannot be adjusted"
    " for multiple tests. Confirm what it finds with a test that has a p-value.",
}
_RISKY = {
    "model.sign": "model.sign: individual gives every resampled estimate its original's sign. That shrinks standard"
    " errors, and no percentile interval of a path can then include zero. Prefer construct.",
    "bootstrap.r2": "bootstrap.r2: fixed_correlations ignores how the correlations vary, so the standard errors and"
    " intervals of R² are far too small. Prefer refit.",
    "bootstrap.shi": "bootstrap.shi: published moves an interval with the bias instead of against it, and covers"
    " biased estimates such as R² poorly. Prefer calibrated.",
}
_UNSTABLE = "It does not vary between resamples, has no value in some of them, or too many of them failed."
_UNTESTABLE = {
    "distances": "The geodesic distance needs implied matrices that are positive definite, and in the sample or too"
    " many permutations they are not. Use the Euclidean distance.",
    "invariance": "The model cannot be fitted to the pooled rows of the pair.",
}


def word_all(caveats: Iterable[Caveat]) -> list[str]:
    return list(dict.fromkeys(map(word, caveats)))


def word(caveat: Caveat) -> str:
    text = of_data(caveat) or _of_fits(caveat) or _of_spec(caveat) or _of_draws(caveat) or _of_tests(caveat)
    return text or _of_simulation(caveat)


def _estimates(estimates: Iterable[Estimate]) -> str:
    return listing((f"{e.kind} {e.parameter} in group {e.group}" for e in estimates), 3)


def _comparisons(comparisons: Iterable[c.Compared]) -> str:
    return listing((f"{parameter_name(one.kind, one.parameter)} in {pair_name(one.pair)}" for one in comparisons), 3)


def _of_fits(caveat: Caveat) -> str | None:
    match caveat:
        case c.MirroredGroups(construct, groups, items):
            cause = f" The correlation of {listing(items)} with its other items is negative." if items else ""
            return (
                f"{construct} is mirrored in {groups_name(groups)}: its loadings point against those in another"
                " group, so its paths have the opposite sign there. Comparisons that this spoils are marked as"
                f" mirrored; do not report them.{cause} {_SIGN_REMEDY}"
            )
        case c.OpposedItems(construct, items, others, negative_in, positive_in):
            remedy = "List those that are worded against the construct in data.reverse, unless they are recoded."
            if positive_in:
                remedy = f"In {groups_name(positive_in)} it is positive, so the groups' items may be coded differently."
            return (
                f"In {construct}, the correlation of {listing(items)} with {listing(others)} is negative in"
                f" {groups_name(negative_in)}. Reverse-keyed items spoil the reliability, and can turn the sign of the"
                f" construct's paths. {remedy}"
            )
        case c.InadmissibleSolution(group, loadings, impossible, also_in):
            faults = [f"the loading of {name} is {loading:.3f}" for name, loading in loadings]
            faults += ["the corrected construct correlations are not those of any real variables"] if impossible else []
            return (
                f"In group {group}, PLSc's solution is inadmissible: {listing(faults)}. A loading or correlation"
                f" above 1 is reported as computed; it suggests that a common factor does not fit.{same_in(also_in)}"
            )
        case c.WeakConstruct(construct, groups, alpha):
            scale = ""
            if alpha is not None:
                judged = "is fine" if alpha >= AT_LEAST["cronbach_alpha"] else "is low too"
                scale = f" Its loadings and rho_A say nothing about the scale; Cronbach's alpha {judged} ({alpha:.2f})."
            return (
                f"The weights of {construct} are unstable in {groups_name(groups)}: its items show no clear"
                " relation to any construct that it shares a path with, so PLS fits them to noise. Its paths there tend"
                f" to be too large, and can change sign between resamples.{scale} Give {construct} mode: sum."
            )
        case c.LargeBlocks(constructs):
            most = limits.REVELLE_INDICATORS
            return f"Revelle's beta is left empty for {listing(constructs)}: the limit is {most} indicators."
    return None


def _of_spec(caveat: Caveat) -> str | None:
    match caveat:
        case c.SkippedTests(tests, reason):
            return f"Skipped {', '.join(tests)}: {reason}."
        case c.LiberalTest(test):
            return _LIBERAL[test]
        case c.RiskySetting(key):
            return _RISKY[key]
        case c.HighAlpha(alpha):
            return (
                f"alpha is {alpha:g}, so most tests reject by chance. It is the significance level: for"
                f" {100 * alpha:g}% intervals, set alpha: {1 - alpha:.6g}."
            )
        case c.UncheckedRatios(effects):
            return (
                f"The standard error of a ratio ({listing(effects)}) means little if its divisor can be near 0, and"
                " without a bootstrap that is not checked. Set bootstrap.samples before you rely on its tests."
            )
        case c.UnusedMargin(margin):
            return f"equivalence: {margin:g} has no effect, as the jackknife test is not run. Add it to tests."
        case c.UnequalSizes(large, large_rows, small, small_rows, tests, has_robust_test):
            remedy = "go by the tests of pairs" if has_robust_test else "add jackknife or studentized to tests"
            return (
                f"Group {large} ({large_rows:,} rows) is over twice the size of group {small} ({small_rows:,}). If the"
                f" small group is also noisier, some tests ({listing(tests)}) can give too many false alarms; {remedy}."
            )
        case c.PermutedMeasurement(tests, kinds):
            return (
                f"For {in_words(KIND_NAMES[kind] for kind in kinds)}, some tests ({listing(tests)}) give far too many"
                " false alarms once a path differs, as that makes them less precise in one group. Go by the jackknife"
                " test."
            )
    return None


def _of_draws(caveat: Caveat) -> str | None:
    match caveat:
        case c.MirroredResamples(worst):
            cases = [
                f"{f.construct} (in {f.mirrored:,} of {f.used:,} {f.procedure} samples of group {f.group})"
                for f in worst
            ]
            return (
                f"Some resamples come out mirrored against their sample, at worst: {listing(cases, 25)}. Such sign"
                f" flips inflate standard errors and can hide real differences. {_SIGN_REMEDY}"
            )
        case c.UnstablePooling(constructs):
            return (
                f"In all rows together, the weights or signs of {listing(constructs)} are unstable, as when the groups'"
                " paths cancel. Do not rely on them in the pooled column; it enters no test between the groups."
            )
        case c.FailedResamples(losses):
            cases = [
                f"{one.share:.1%} in the {one.procedure} of {groups_name(one.groups)} ({describe(one.causes)})"
                for one in losses
            ]
            return f"Some resamples failed and were dropped: {listing(cases, 3)}. resamples.csv counts them all."
        case c.IncompleteJackknife(group, causes, usable):
            effect = (
                "They are dropped, so its variances there may be too small."
                if usable
                else "That is too many, so the tests, intervals and verdicts that need them are left empty."
            )
            return f"In group {group}, some of the jackknife's leave-one-out fits failed ({describe(causes)}). {effect}"
        case c.HeavyTails(estimates):
            return (
                f"The bootstrap draws are heavy-tailed for {_estimates(estimates)}, as those of a ratio or of a"
                " construct that flips are. Standard errors, t and p mean little there, in a group and between groups."
                " Go by the percentile interval, and by henseler, which then centres on the median."
            )
        case c.BiasedR2(biases, methods, has_jackknife_interval):
            cases = [
                f"{estimate.parameter} in group {estimate.group} (by about {bias:.2f})" for estimate, bias in biases
            ]
            remedy = "Use its jackknife interval" if has_jackknife_interval else "Add jackknife to bootstrap.intervals"
            others = f", so its {in_words(methods)} intervals often miss the true value" if methods else ""
            return (
                f"R² is biased upwards for {listing(cases, 3)}{others}. {remedy}, which removes the bias; that of the"
                " adjusted R² removes it twice, and lies too low."
            )
        case c.ShortIntervals(group, formative, skewed):
            cases = [f"the loadings and weights of {listing(formative)}"] if formative else []
            cases += [f"what rests on the strongly skewed items of {listing(skewed)}"] if skewed else []
            return (
                f"Group {group} is small, so its jackknife intervals are somewhat too short for"
                f" {' and for '.join(cases)}. Do not rest a claim on a limit that barely excludes a value."
            )
        case c.BiasedWholes(wholes, groups):
            return (
                f"The disjoint approach fits the parts of {listing(wholes)} to its neighbours, which makes its paths"
                f" too strong in a small group ({listing(groups)}). Their intervals, the bootstrap's above all, then"
                " cover too seldom. Check the result with `higher_order: embedded`."
            )
        case c.LimitsAtEdge(method, estimates):
            keys = "bootstrap.samples and bootstrap.inner_samples" if method == "shi" else "bootstrap.samples"
            return (
                f"A limit of the {method} interval is the most extreme draw for {_estimates(estimates)}, so the"
                f" interval may be too short. Raise {keys}."
            )
        case c.EmptyIntervals(intervals):
            cases = [f"{method} of {_estimates([estimate])}" for method, estimate in intervals]
            return (
                f"Some intervals are left empty: {listing(cases, 3)}. The parameter has no value in some resamples,"
                " or it is an R², whose jackknife interval needs bootstrap draws below 1."
            )
        case c.EmptyBenchmark(indicators):
            names = listing((f"{indicator} in {group}" for indicator, group in indicators), 3)
            return f"The linear benchmark is left empty for {names}: its predictors are collinear in some fold."
    return None


def _of_tests(caveat: Caveat) -> str | None:
    match caveat:
        case c.Untestable(table, rows):
            names = listing(map(" ".join, rows), 3)
            return f"In {table}.csv, no test is possible for {names}. {_UNTESTABLE.get(table, _UNSTABLE)}"
        case c.UndefinedFit(groups):
            return (
                f"Some fit measures or their tests are left empty in {groups_name(groups)}. They need observed and"
                " implied correlations that are positive definite, also in the resamples, and so many more rows than"
                " items."
            )
        case c.FitOfUncorrectedFactors(constructs, can_use_plsc):
            remedy = " For a valid test, set model.consistent: true." if can_use_plsc else ""
            return (
                "The test of fit rejects, but it does so for most correct models too if they have Mode A constructs"
                f" ({listing(constructs)}) without PLSc, as their loadings are too high. So its p cannot decide. An"
                f" SRMR of the estimated model well above the saturated one's still shows a missing path.{remedy}"
            )
        case c.NarrowBootstrapResults(comparisons):
            return (
                f"Only bootstrap tests find a difference for {_comparisons(comparisons)}, and narrowly. In groups of"
                f" under {SMALL_GROUP} rows they give somewhat more false alarms than alpha. Report it as unconfirmed,"
                " and go by the jackknife test."
            )
        case c.NarrowJackknifeResults(comparisons):
            return (
                f"The jackknife test finds a difference only narrowly for {_comparisons(comparisons)}. For Mode B"
                f" weights, and for loadings and R² in groups of under {SMALL_GROUP} rows, it can give twice as many"
                " false alarms as alpha. Report it as unconfirmed."
            )
        case c.UnconfirmedMicom(constructs):
            return (
                f"MICOM's published step 2 rejects the composition of {listing(constructs)}, but it often does so when"
                " only the groups' means or paths differ. Set micom.confirm: true before you drop the comparison."
            )
        case c.Unadjusted(comparisons, error):
            return (
                f"With adjust: none, a test makes up to {comparisons:,} comparisons. If no groups differ, the chance"
                f" of at least one false alarm (the family-wise error) is about {error:.1%}."
            )
        case c.TooFewPermutations(test, permutations, needed, alpha, pairs_only):
            what = f"{test} test of pairs" if pairs_only else f"{test} test"
            return (
                f"With {permutations:,} permutations, no adjusted p of the {what} can reach {alpha:g}, so it can"
                f" find nothing. Raise permutation.samples well above {needed:,}."
            )
    return None


def _of_simulation(caveat: Caveat) -> str:
    match caveat:
        case c.MirroredInRun(construct):
            return f"{construct} comes out mirrored in a group or a resample; model.sign: construct mends that."
        case c.NoDecision(test):
            return f"A {test} test has no decision, so its rate rests on the other runs."
        case c.NoVerdict():
            return "MICOM gives some construct no verdict, which counts in rate_none as if it were not none."
        case c.InSomeRuns(inner, runs, of):
            return f"In {runs:,} of {of:,} runs: {word(inner)}"
        case c.FailedRuns(cell, runs, of, example):
            return f"In {', '.join(cell)}, {runs:,} of {of:,} runs failed, such as: {example} They are left out."
    raise TypeError(f"{caveat} has no words")
