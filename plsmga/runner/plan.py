"""The jobs that a study needs, each once, and whether their draws fit in memory."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import psutil

from plsmga.errors import InputError
from plsmga.pls.htmt import htmt_pairs
from plsmga.resampling.bootstrap import Bootstrap, DoubleBootstrap
from plsmga.resampling.cross_validation import CrossValidation
from plsmga.resampling.exchange import Exchange
from plsmga.resampling.groups import pooling_order
from plsmga.resampling.jackknife import Jackknife
from plsmga.resampling.job import Job
from plsmga.resampling.permutations import Permutations
from plsmga.resampling.regrouping import PermutationOptions
from plsmga.runner.assessment import assessment_jobs
from plsmga.runner.catalogue import GroupTest, choose_tests
from plsmga.runner.group_tables import is_listed
from plsmga.runner.sensitivity import checked_parameters
from plsmga.runner.study import Study

# Normality cannot be judged from fewer draws.
FEWEST_DRAWS_FOR_ASSUMPTIONS = 5


@dataclass(frozen=True)
class Plan:
    study: Study
    tests: dict[str, GroupTest]
    jobs: list[Job]
    skipped: dict[str, list[str]]  # tests, by the reason

    @property
    def tables(self) -> list[str]:
        """The result tables that it fills."""
        spec = self.study.spec
        t_tests = self.tests.keys() & {"parametric", "welch"}
        wanted = {
            "estimates": True,
            "intervals": spec.interval_names,
            "slope_regions": self.study.model.interactions and spec.has_standard_errors,
            "quality": True,
            "fit": "fit" in spec.assess,
            "validity": "htmt" in spec.assess and htmt_pairs(self.study.model),
            "assumptions": t_tests and spec.bootstrap.samples >= FEWEST_DRAWS_FOR_ASSUMPTIONS,
            "prediction": spec.cross_validation,
            "resamples": any(is_listed(spec, job.procedure) for job in self.jobs),
            **{test.table: True for test in self.tests.values()},
            "sensitivity": "jackknife" in self.tests and len(checked_parameters(self.study)),
        }
        return [name for name, needed in wanted.items() if needed]

    @property
    def fits(self) -> int:
        return round(sum(job.count * job.fits_each for job in self.jobs))

    @property
    def seconds(self) -> float:
        """A rough cost on one core."""
        return sum(job.seconds(job.count) for job in self.jobs)

    @property
    def stored_bytes(self) -> int:
        """All draws, the compared parameters' once more, and room to work on the largest job's."""
        sizes = [job.count * job.values_each for job in self.jobs] or [0]
        compared = len(self.study.groups) * len(self.study.compared) * self.study.spec.bootstrap.samples
        return 8 * (sum(sizes) + compared + 2 * max(sizes))


def make_plan(study: Study) -> Plan:
    tests, skipped = choose_tests(study)
    jobs = [*_group_jobs(study, tests), *assessment_jobs(study), *_permutation_jobs(study, tests)]
    plan = Plan(study, tests, jobs + [job for test in tests.values() for job in test.jobs(study)], skipped)
    if plan.stored_bytes > (available := memory_limit()):
        raise InputError.of(
            f"The draws would take {plan.stored_bytes / 1e9:,.1f} GB of memory;"
            f" the limit here is {available / 1e9:.1f} GB.",
            "Lower bootstrap.samples or permutation.samples, or compare fewer parameters or groups.",
        )
    return plan


@cache
def memory_limit() -> int:
    """Three quarters of the machine's memory, or of its container's."""
    total = psutil.virtual_memory().total
    for file in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            total = min(total, int(Path(file).read_text()))
    return int(total) * 3 // 4


def _group_jobs(study: Study, tests: dict[str, GroupTest]) -> list[Job]:
    spec, estimator, jobs = study.spec, study.estimator, list[Job]()
    for sample in study.reported_groups:
        tested = sample is not study.pooled and any(test.uses_jackknife(spec) for test in tests.values())
        if spec.bootstrap.samples:
            jobs.append(Bootstrap(estimator, (sample,), spec.bootstrap.samples, spec.seed))
        if tested or "jackknife" in spec.interval_names or spec.rests_on_jackknife:
            jobs.append(Jackknife(estimator, (sample,), sample.clusters, spec.seed, required=spec.rests_on_jackknife))
        if "shi" in spec.interval_names:
            jobs.append(
                DoubleBootstrap(estimator, (sample,), spec.bootstrap.samples, spec.seed, spec.bootstrap.inner_samples)
            )
        if spec.cross_validation:
            folds = min(spec.cross_validation.folds, sample.clusters)
            repeats = (
                spec.cross_validation.repeats if folds < sample.clusters else 1
            )  # leave-one-out has no chance in it
            jobs.append(CrossValidation(estimator, (sample,), repeats, spec.seed, folds))
    return jobs


def _permutation_jobs(study: Study, tests: dict[str, GroupTest]) -> list[Job]:
    spec = study.spec
    reference = study.signs.loadings
    options = PermutationOptions(reference, study.compared, spec.permutation.standardize, spec.distance.saturated)
    overall = tuple(name for test in tests.values() for name in test.overall if len(study.groups) > 2)
    per_pair = tuple(name for test in tests.values() for name in test.per_pair)
    return [
        Permutations(
            study.estimator,
            samples,
            spec.permutation.samples,
            spec.seed,
            options,
            statistics,
            Exchange.of(pooling_order(samples), study.model),
        )
        for samples, statistics in [(study.groups, overall), *((pair, per_pair) for pair in study.pairs)]
        if statistics
    ]
