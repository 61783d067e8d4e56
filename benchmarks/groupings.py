"""How often the overview of five groupings finds a difference: python -m benchmarks.groupings OUT.csv [RUNS]"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from zlib import crc32

import numpy as np
import pandas as pd

import plsmga
from benchmarks import surveys
from benchmarks.surveys import Group, Population

RUNS, SIZES = 1000, (300, 800)
MODELS = {
    "three constructs": Population(("E",), (("E", "F", 0.45), ("F", "G", 0.5), ("E", "G", 0.2))),
    "seven constructs": surveys.PLAIN,
}
SCENARIOS = {
    "identical": [Group(), Group()],
    "F -> G is 0.55 against 0.25 by one": [Group(paths={"F -> G": 0.55}), Group(paths={"F -> G": 0.25})],
}
# Each column's shares. Beside them, g has two equal groups, and age is split at its median.
SHARES = {"unequal": (0.25, 0.75), "three": (1 / 3, 1 / 3, 1 / 3), "four": (0.15, 0.2, 0.25, 0.4)}
GROUPINGS = {name: {"group": name} for name in ("g", *SHARES)} | {"age": {"group": "age", "groups": "median"}}


def one_run(model: str, scenario: str, rows: int, run: int) -> dict[str, object]:
    rng = np.random.default_rng([crc32(f"{model} {scenario} {rows}".encode()), run])
    frame = surveys.survey(rng, MODELS[model], SCENARIOS[scenario], rows // 2)
    columns = {name: rng.choice(len(shares), rows, p=shares) for name, shares in SHARES.items()}
    frame = frame.assign(age=rng.integers(18, 80, rows), **columns)
    spec = {"data": {"groupings": GROUPINGS}, "model": MODELS[model].model}
    results = plsmga.run(spec | {"tests": ["jackknife"], "bootstrap": {"samples": 0}}, frame, jobs=1)
    found = {finding.grouping: finding for finding in results.findings.groupings if finding.differs}
    is_real = scenario != "identical"
    false = [finding for name, finding in found.items() if not (is_real and name == "g")]
    return {
        **{"model": model, "scenario": scenario, "rows": rows, "failed": bool(results.errors)},
        "false_alarm": bool(false),
        "robust_false_alarm": any(finding.robust for finding in false),
        "unadjusted_false_alarm": bool((results.groupings.p[int(is_real) :] <= 0.05).any()),
        "found": "g" in found if is_real else None,
    }


def main(out: Path, runs: int) -> None:
    """Where there is a real difference, a quarter of the runs is enough to show the power."""
    cells = product(MODELS, SCENARIOS, SIZES)
    tasks = [(*cell, run) for cell in cells for run in range(runs if cell[1] == "identical" else runs // 4)]
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(one_run, *zip(*tasks, strict=True), chunksize=10))
    out.parent.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(results).to_csv(out, index=False)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else RUNS)
