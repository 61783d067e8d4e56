"""Prints the tables of docs/calibration.md or docs/klesel.md from the studies' result folders."""

import sys
from collections.abc import Iterable, Sequence

import pandas as pd

from benchmarks.measure import ROOT
from plsmga.inference.distances import geodesic
from plsmga.simulation.design import make_cells
from plsmga.spec.load import load_spec
from plsmga.tables import KEY_COLUMNS

SIZES = ["100", "200", "300", "400", "500"]
# Table III of Klesel et al. (2019), by size: D_g, D_e and RCPC on normal data, then on non-normal data.
TABLE_III = {
    "homogeneity": "5.7 7.0 50.3 5.0 7.3 51.7 | 5.0 4.3 51.0 3.0 2.7 53.3 | 2.3 4.7 52.7 6.7 5.7 54.3"
    " | 4.7 4.7 55.0 4.3 2.3 47.0 | 4.0 6.3 48.0 4.7 5.0 56.0",
    "small_structural": "12.3 9.0 68.7 8.7 4.7 64.7 | 19.7 11.7 77.0 16.7 15.3 71.3 | 32.0 22.7 84.7 22.7 18.3 78.7"
    " | 45.7 28.3 91.0 30.7 24.3 86.7 | 56.7 36.7 96.3 41.0 33.7 92.3",
    "moderate_structural": "70.3 25.3 91.3 41.0 18.7 85.7 | 99.0 59.3 99.7 84.3 46.7 97.0"
    " | 100 86.3 100 99.0 76.7 100 | 100 96.3 100 99.7 86.3 100 | 100 99.3 100 100 96.3 100",
    "weights": "54.3 59.0 52.7 37.3 42.7 56.3 | 97.7 97.0 58.0 85.3 83.7 58.0 | 100 100 62.3 99.0 99.3 60.3"
    " | 100 100 62.0 99.7 99.7 59.3 | 100 100 63.0 100 100 62.0",
    "structural_and_weights": "71.7 70.0 64.3 51.7 56.3 61.3 | 99.7 99.0 80.7 93.0 94.7 72.3"
    " | 100 100 89.7 100 100 82.0 | 100 100 93.3 100 100 89.3 | 100 100 97.0 100 100 95.3",
}
TABLE_II = ["0", "0.047", "0.329", "0.258", "0.314"]  # D_g of its populations
PARAMETER_TESTS = [
    "permutation",
    "studentized",
    "parametric",
    "welch",
    "henseler",
    "moderation",
    "confidence_set",
    "otg",
]
DISTANCES = [(matrix, distance) for matrix in ("indicator", "construct") for distance in ("geodesic", "euclidean")]
MEASURES = ["compositional", "mean", "variance"]


def read(study: str, table: str = "rejections") -> pd.DataFrame:
    """Where the study's `_long` version has a row too, that one counts."""
    files = [ROOT / "results" / name / f"{table}.csv" for name in (f"{study}_long", study)]
    rows = pd.concat(pd.read_csv(file, dtype={"size": str}, keep_default_na=False) for file in files if file.exists())
    return rows.drop_duplicates([column for column in rows if column in KEY_COLUMNS]).reset_index(drop=True)


def percent(table: pd.DataFrame, column: str = "rate", **where: str) -> str:
    """The mean over the rows with these values."""
    values = table[(table[list(where)] == pd.Series(where)).all(axis=1)][column]
    return f"{100 * values.mean():.1f}" if len(values) else ""


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def klesel() -> None:
    table = read("klesel_2019")
    tests = [{"kind": "indicator", "parameter": name, "group_1": ""} for name in ("geodesic", "euclidean")]
    tests.append({"test": "permutation", "parameter": "any"})
    columns = [test | {"distribution": name} for name in ("normal", "scaled") for test in tests]
    rows = [
        [
            scenario.replace("_", " ") if size == SIZES[0] else "",
            size,
            *(
                f"{percent(table, scenario=scenario, size=size, **c)} ({p})"
                for c, p in zip(columns, paper.split(), strict=True)
            ),
        ]
        for scenario, printed in TABLE_III.items()
        for size, paper in zip(SIZES, printed.split("|"), strict=True)
    ]
    show(
        "Ours (theirs)",
        ["Scenario", "n", *(f"{t}, {d}" for d in ("normal", "scaled") for t in ("D_g", "D_e", "RCPC"))],
        rows,
    )
    populations = {cell.scenario: cell.correlations for cell in make_cells(load_spec(ROOT / "specs/klesel_2019.yaml"))}
    rows = [
        [scenario.replace("_", " "), f"{geodesic([s[None] for s in groups.values()])[0]:.3f} ({theirs})"]
        for (scenario, groups), theirs in zip(populations.items(), TABLE_II, strict=True)
    ]
    show("The populations", ["Scenario", "D_g"], rows)


def calibration() -> None:
    pairs = read("calibration_pairs")
    cells = [{"scenario": s, "size": n} for s in ("equal", "noisier", "different") for n in ("100", "60/300")]
    rows = [
        [f"`{test}`", *(percent(pairs, test=test, parameter="X -> Y", **c) for c in cells)] for test in PARAMETER_TESTS
    ]
    rows += [
        [f"`distance`, {m}, {d}", *(percent(pairs, kind=m, parameter=d, **c) for c in cells)] for m, d in DISTANCES
    ]
    rows += [[f"`micom`, {m}", *(percent(pairs, kind=m, **c) for c in cells)] for m in MEASURES]
    show("Two groups", ["Test", *(", ".join(cell.values()).capitalize() for cell in cells)], rows)

    three = {name: read(f"calibration_{name}") for name in ("holm", "maxt", "jackknife")}
    designs = [("holm", test, "Holm") for test in ("permutation", "omnibus", "parametric", "welch", "henseler", "otg")]
    designs += [("maxt", test, "max-T") for test in ("permutation", "omnibus")]
    designs += [("jackknife", test, "jackknife, Holm") for test in ("parametric", "welch")]
    rows = []
    for study, test, words in sorted(designs, key=lambda design: [d[1] for d in designs].index(design[1])):
        own = three[study][three[study].test == test]
        family = [("equal", "rate"), ("equal", "rate_adjusted"), ("different", "rate_adjusted")]
        rates = [percent(own, column, scenario=scenario, parameter="any") for scenario, column in family]
        rows.append([f"`{test}`, {words}", percent(own, scenario="equal", kind="path"), *rates])
    show("Three groups", ["Test", "One comparison", "Family, unadjusted", "Family, adjusted", "Power, adjusted"], rows)
    equal = three["holm"][three["holm"].scenario == "equal"]
    rows = [[f"`distance`, {m}, {d}", percent(equal, kind=m, parameter=d, group_1="")] for m, d in DISTANCES]
    rows += [[f"`micom`, {m}", percent(equal, kind=m)] for m in MEASURES]
    show(
        "Whole models",
        ["Test", "False alarms"],
        [*rows, ["`micom`, any, adjusted", percent(equal, "rate_adjusted", test="micom", parameter="any")]],
    )

    methods = [("coverage", name, f"`{name}`") for name in ("percentile", "bca", "bc", "basic", "normal", "shi")]
    methods += [("published", "shi", "`shi: published`"), ("published", "bca", "`bca`, `acceleration: bootstrap`")]
    methods += [("fixed_r2", "bca", "`bca`, that and `r2: fixed_correlations`")]
    targets = {"Path": ("path", "X -> Y"), "Indirect": ("indirect", "X -> Y"), "R²": ("r2", "Y")}
    columns = [
        {"kind": kind, "parameter": name, "size": size} for kind, name in targets.values() for size in ("65", "250")
    ]
    rows = [
        [label, *(percent(read(f"calibration_{study}", "coverage"), "coverage", method=method, **c) for c in columns)]
        for study, method, label in methods
    ]
    show("Coverage", ["Interval", *(f"{name}, {size}" for name in targets for size in (65, 250))], rows)


if __name__ == "__main__":
    {"klesel": klesel, "calibration": calibration}[sys.argv[1]]()
