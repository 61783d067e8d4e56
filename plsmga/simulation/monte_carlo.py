"""A Monte Carlo study: every cell's runs on the workers, summed into rates with their errors."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from math import sqrt
from pathlib import Path

import numpy as np

import plsmga
from plsmga.errors import EstimationError, PlsmgaError
from plsmga.resampling.job import split
from plsmga.resampling.workers import Workers, one_thread
from plsmga.runner.execution import Progress
from plsmga.runner.plan import Plan
from plsmga.simulation.checkpoint import Checkpoint
from plsmga.simulation.design import Cell, make_cells
from plsmga.simulation.trials import Tally, Trials
from plsmga.simulation.truth import Truth
from plsmga.spec.load import LoadedSpec
from plsmga.tables import Row, Tables

RUNS_PER_CHUNK = 10
# Preparing and tabulating one run, beside its resampling.
SECONDS_PER_RUN = 0.01


@dataclass(frozen=True)
class Rates:
    tables: Tables
    warnings: list[str]
    resumed_runs: int


class MonteCarlo:
    def __init__(self, loaded: LoadedSpec) -> None:
        self.loaded, self.cells = loaded, make_cells(loaded)
        assert loaded.spec.simulation is not None
        self.runs = loaded.spec.simulation.runs
        with one_thread():
            self.truths = [Truth(loaded.spec, loaded.parameters, cell) for cell in self.cells]
            self.trials = [
                Trials(loaded.spec, loaded.parameters, cell, truth.values)
                for cell, truth in zip(self.cells, self.truths, strict=True)
            ]
            self.pilots = list(map(self._pilot, self.trials))

    def _pilot(self, trials: Trials) -> Plan:
        """The plan of the cell's first run that can be fitted."""
        for run in range(20):
            with suppress(PlsmgaError):
                return trials.plan(run)
        return trials.plan(0)

    def checkpoint(self, folder: Path) -> Checkpoint:
        study = self.loaded.spec.model_dump_json(exclude={"checks"})
        return Checkpoint(folder, sha256(f"{plsmga.__version__} {np.__version__} {study}".encode()).hexdigest())

    def run(self, workers: Workers, checkpoint: Checkpoint, progress: Progress | None = None) -> Rates:
        chunks = [(c, runs) for c in range(len(self.cells)) for runs in split(range(self.runs), RUNS_PER_CHUNK)]
        totals = [trials.empty() for trials in self.trials]
        finished = 0
        for (c, _), tally in zip(chunks, checkpoint.finished(), strict=False):
            totals[c].add(tally)
            finished += 1
        left = chunks[finished:]
        seconds = [pilot.seconds + SECONDS_PER_RUN for pilot in self.pilots]
        costs = np.cumsum([len(runs) * seconds[c] for c, runs in left])
        results = workers.map((partial(self.trials[c].run, runs) for c, runs in left), costs[-1] if left else 0)
        for (c, _), cost, tally in zip(left, costs, results, strict=True):
            checkpoint.append(tally)
            totals[c].add(tally)
            self._check_failures(self.cells[c], totals[c])
            if progress:
                progress(cost / costs[-1], ", ".join(self.cells[c].key.values()))

        tables: Tables = {"rejections": [], "coverage": []}
        # That the OTG and the confidence set approach mislead is what a study measures, so no caution is repeated.
        warnings = [
            text
            for pilot in self.pilots
            for text in pilot.warnings
            if text not in {test.caution for test in pilot.tests.values()}
        ]
        for cell, truth, tally in zip(self.cells, self.truths, totals, strict=True):
            self._check_failures(cell, tally)
            tables["rejections"] += _rejections(cell, truth, tally)
            tables["coverage"] += self._coverage(cell, truth, tally)
            warnings += [f"{self._failed(cell, tally)} They are left out."] if tally.failures else []
        counted = sum((tally.warnings for tally in totals), Counter[str]())
        warnings += [f"In {runs:,} of {self.runs * len(self.cells):,} runs: {text}" for text, runs in counted.items()]
        return Rates(tables, list(dict.fromkeys(warnings)), sum(len(runs) for _, runs in chunks[:finished]))

    def _failed(self, cell: Cell, tally: Tally) -> str:
        where, example = ", ".join(cell.key.values()), next(iter(tally.failures))
        return f"In {where}, {tally.failures.total():,} of {self.runs:,} runs failed, such as: {example}"

    def _check_failures(self, cell: Cell, tally: Tally) -> None:
        if tally.failures.total() > min(self.loaded.spec.max_failed * self.runs, self.runs - 1):
            raise EstimationError.of(self._failed(cell, tally), "Use larger groups, or raise max_failed.")

    def _coverage(self, cell: Cell, truth: Truth, tally: Tally) -> Iterator[Row]:
        parameters, methods = self.loaded.parameters, self.loaded.spec.interval_names
        for g, row, m in np.ndindex(tally.intervals.shape[:3]):
            runs, covered, width = tally.intervals[g, row, m].tolist()
            if runs and not parameters.constant[row] and not np.isnan(truth.values[g, row]):
                parameter = parameters.all[row]
                yield {
                    **cell.key,
                    "group": truth.groups[g],
                    "kind": parameter.kind,
                    "parameter": parameter.label,
                    "method": methods[m],
                    "runs": int(runs),
                    "coverage": covered / runs,
                    "width": width / runs,
                    "se": _standard_error(covered, runs),
                    "population_value": float(truth.values[g, row]),
                }


def _standard_error(count: float, runs: float) -> float:
    return sqrt(count / runs * (1 - count / runs) / runs)


def _rejections(cell: Cell, truth: Truth, tally: Tally) -> Iterator[Row]:
    specific = {key: truth.differs(key) for key in tally.decisions if key[1] is not None}
    for key, (runs, raw, adjusted) in tally.decisions.items():
        differs = specific[key] if key in specific else any(value for k, value in specific.items() if k[0] == key[0])
        yield {
            **cell.key,
            **dict(zip(("test", "kind", "parameter", "group_1", "group_2"), key, strict=True)),
            "runs": runs,
            "rate": raw / runs,
            "rate_adjusted": adjusted / runs,
            "se": _standard_error(raw, runs),
            "se_adjusted": _standard_error(adjusted, runs),
            "groups_differ": differs,
        }
