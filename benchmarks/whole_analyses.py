"""How often the summary of a whole analysis is wrong: python -m benchmarks.whole_analyses OUT.csv [RUNS]"""

import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from zlib import crc32

import numpy as np
import pandas as pd

import plsmga
from benchmarks import surveys
from benchmarks.surveys import Group
from plsmga.document.caveat import to_record

RUNS, RUNS_PER_ROUND, SIZES = 500, 50, (150, 400)
MODELS = {
    "Mode A": (surveys.PLAIN, 2),
    "Mode B and higher-order": (surveys.HIGHER_ORDER, 2),
    "Interaction, three groups": (surveys.MODERATED, 3),
}
JACKKNIFE = {"tests": ["jackknife"], "bootstrap": {"samples": 0}}
WITH_MICOM = JACKKNIFE | {"tests": ["micom", "jackknife"], "permutation": {"samples": 199}}
DEFAULT_TESTS = {"bootstrap": {"samples": 1000}, "permutation": {"samples": 499}}


@dataclass(frozen=True)
class Scenario:
    name: str
    last: Group = field(default_factory=Group)
    others: Group = field(default_factory=Group)
    keys: dict[str, object] = field(default_factory=JACKKNIFE.copy)
    missing: str = "listwise"
    differing: str | None = None  # the path that really differs


def scenarios(population: surveys.Population) -> Iterator[Scenario]:
    moderated, unrelated = population is surveys.MODERATED, Group(paths={"D -> E": 0, "F -> G": 0})
    yield Scenario("identical", keys=DEFAULT_TESTS)
    if population is surveys.PLAIN:
        alone = Group(uncorrelated=("D",))
        yield Scenario("identical, with D correlated with no other predictor", alone, alone, DEFAULT_TESTS)
    yield Scenario("A's sd is 1 against 0.55", Group(sds={"A": 0.55}))
    for names in ("FG", "AE") if population is not surveys.PLAIN else ("FG",):
        low, high = (Group(loadings=dict.fromkeys(names, loading)) for loading in (0.7, 0.92))
        yield Scenario(f"loadings of {' and '.join(names)} are 0.92 against 0.7", low, high)
    if moderated:
        yield Scenario("B's mean is 0.8 sd lower", Group(means={"B": -0.8}))
        yield Scenario("35% skip B, and are imputed", Group(unanswered={"B": 0.35}), missing="impute")
    yield Scenario("35% skip G, and get the mean", Group(unanswered={"G": 0.35}), missing="mean")
    yield Scenario("10% are straight-liners", Group(straightliners=0.1))
    yield Scenario("D and G are unrelated to all", unrelated, unrelated, WITH_MICOM)
    differences = {"F -> G": (0.55, 0.25)}
    differences |= {"A * B -> E": (0.25, 0)} if moderated else {"B -> E": (0.3, 0)} if population.formative else {}
    for path, (first, last) in differences.items():
        groups = Group(paths={path: last}), Group(paths={path: first})
        real = Scenario(f"{path} is {first} against {last}", *groups, differing=path)
        yield replace(real, keys=WITH_MICOM) if path == "B -> E" else real
    if population is surveys.PLAIN:
        for loading in (0.5, 0.3):
            yield Scenario(f"one loading of F falls to {loading}", Group(loadings={"f_1": loading}), keys=WITH_MICOM)


def one_run(model: str, scenario: Scenario, rows: int, run: int) -> dict[str, object]:
    (population, groups), cell = MODELS[model], {"model": model, "scenario": scenario.name, "rows": rows}
    rng = np.random.default_rng([crc32(f"{model} {scenario.name} {rows}".encode()), run])
    frame = surveys.survey(rng, population, [*[scenario.others] * (groups - 1), scenario.last], rows)
    spec = {"data": {"group": "g", "missing": scenario.missing}, "model": population.model, **scenario.keys}
    try:
        findings = plsmga.run(spec, frame, seed=run, jobs=1).findings
    except plsmga.EstimationError:
        return cell | {"failed": True}
    comparisons = findings.effects.comparisons if findings.effects else ()
    judged = [found for found in comparisons if scenario.differing in (None, found.parameter)]
    outcome: dict[str, object] = {
        "failed": False,
        "significant": any(found.significant for found in judged),
        "robust": any(found.robust for found in judged),
    }
    if findings.invariance:
        outcome["none"] = any(found.verdict == "none" for found in findings.invariance)
    if scenario.keys == DEFAULT_TESTS:
        outcome["warning"] = bool(findings.warnings)
        outcome["warning_types"] = " ".join(to_record(caveat)["type"] for caveat in findings.warnings)
        outcome["step_3"] = any(found.higher for found in findings.invariance)
    return cell | outcome


def main(out: Path, runs: int) -> None:
    """Goes through all cells in rounds, so that the unfinished file already gives rough rates for each."""
    cells = [(model, s, rows) for model, (truth, _) in MODELS.items() for s in scenarios(truth) for rows in SIZES]
    results, unfinished = [], out.with_suffix(".unfinished.csv")
    out.parent.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor() as pool:
        for start in range(0, runs, RUNS_PER_ROUND):
            this_round = range(start, min(start + RUNS_PER_ROUND, runs))
            tasks = [pool.submit(one_run, *cell, run) for cell in cells for run in this_round]
            results += [task.result() for task in tasks]
            pd.DataFrame(results).to_csv(unfinished, index=False)
            print(f"{this_round.stop} of {runs} runs of each cell", file=sys.stderr, flush=True)
    unfinished.replace(out)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else RUNS)
