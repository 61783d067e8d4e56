"""How often hypotheses are supported on simulated data: python -m benchmarks.hypotheses OUT.csv [RUNS]

Each data set answers many questions, each as if the spec stated only its hypotheses.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from time import process_time

import pandas as pd

from benchmarks import hypothesis_cells
from benchmarks.hypothesis_cells import Cell
from plsmga.analyses.differences.compute import DifferenceRow
from plsmga.analyses.hypotheses.contrasts import Contrasts
from plsmga.analyses.hypotheses.decisions import HypothesisRow, hypothesis_rows
from plsmga.analyses.hypotheses.formulas import DIRECTIONS
from plsmga.errors import PlsmgaError
from plsmga.runner.computation import fill
from plsmga.runner.execution import execute
from plsmga.simulation.monte_carlo import MonteCarlo
from plsmga.spec.load import load_spec
from plsmga.workers.local import LocalWorkers
from plsmga.workers.threads import one_thread

RUNS, PILOT_RUNS = 2000, 100


class _WithoutChecks(Contrasts):
    def checks(self, *_):
        return []

    def doubts(self, *_, **__):
        return iter(())


def _count(rows: list[HypothesisRow]) -> Counter:
    supported = [row for row in rows if row.decision == "supported"]
    return Counter(
        runs=1,
        supported=int(bool(supported)),
        unwarned=int(any(not row.details.doubts and row.robust is not False for row in supported)),
        opposite=int(any(row.decision == "opposite" for row in rows)),
        undecided=int(any(row.decision in (None, "not_comparable") for row in rows)),
        against_estimate=sum(DIRECTIONS.get(row.details.expectation, 0) * row.estimate < 0 for row in supported),
        detectable=rows[0].detectable or 0,
    )


def _run(cell: Cell, runs: range) -> list[dict[str, object]]:
    names = {pair: f"H{k}" for k, pair in enumerate(dict.fromkeys(p for q in cell.questions for p in q.hypotheses))}
    hypotheses = {name: {"effect": effect, "expect": expect} for (effect, expect), name in names.items()}
    (trials,) = MonteCarlo(load_spec(cell.spec(hypotheses=hypotheses, equivalence=1))).trials
    stated = dict(zip(names, trials.cell.hypotheses, strict=True))
    specs = [trials.spec.model_copy(update={"one_sided": q.one_sided, "equivalence": q.margin}) for q in cell.questions]
    counts, exploratory = [Counter() for _ in cell.questions], Counter()
    for run in runs:
        try:
            plan = trials.plan(run)
            resamples = execute(plan, LocalWorkers(1))
        except PlsmgaError:
            continue
        tables = fill(resamples, plan.tests.values())
        contrasts = (Contrasts if cell.counts_warnings else _WithoutChecks)(resamples, tables)
        for question, spec, of_question in zip(cell.questions, specs, counts, strict=True):
            rows = hypothesis_rows(spec, [stated[pair] for pair in question.hypotheses], {None: contrasts})
            of_question.update(_count(rows[:1] if question.only_first else rows))
        for row in (row for row in tables[DifferenceRow] if row.parameter == cell.exploratory):
            exploratory.update(runs=1, supported=int(bool(row.significant)))
    labels = [{"question": q.column, "first": ", ".join(q.hypotheses[0])} for q in cell.questions]
    results = [label | dict(of_question) for label, of_question in zip(labels, counts, strict=True)]
    results += [{"question": "exploratory", **exploratory}] if exploratory else []
    return [cell.key | cell.facts | {"tried": len(runs)} | result for result in results]


def _at_detectable(cell: Cell, runs: int) -> Cell:
    pilots, (question,) = (_run(cell, range(run, run + 1))[0] for run in range(runs, runs + PILOT_RUNS)), cell.questions
    size = median(pilot["detectable"] for pilot in pilots)
    cell = replace(cell, facts={"value": size})
    if question.margin:
        return replace(cell, questions=(replace(question, margin=size),))
    return cell.tuned(question.hypotheses[0][0], size)


def one_cell(cell: Cell, runs: int) -> list[dict[str, object]]:
    started = process_time()
    with one_thread():
        results = _run(_at_detectable(cell, runs) if cell.study == "detectable" else cell, range(runs))
    print(f"{', '.join(cell.key.values())}: {process_time() - started:.1f} s", file=sys.stderr, flush=True)
    return results


def main(out: Path, runs: int) -> None:
    cells = [*hypothesis_cells.against_zero(), *hypothesis_cells.equal_groups()]
    cells += [*hypothesis_cells.different_groups(), *hypothesis_cells.without_an_effect()]
    results, unfinished = [], out.with_suffix(".unfinished.csv")
    out.parent.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor() as pool:
        for of_cell in pool.map(partial(one_cell, runs=runs), cells):
            results += of_cell
            pd.DataFrame(results).to_csv(unfinished, index=False)
    unfinished.replace(out)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else RUNS)
