"""Prints the tables of docs/calibration.md from the studies' result folders."""

import numpy as np
import pandas as pd

from benchmarks import study_tables
from benchmarks.measure import ROOT
from benchmarks.study_tables import percent, show
from plsmga.simulation.cells import make_cells
from plsmga.simulation.truth import Truth
from plsmga.spec.load import load_spec

PAIR_TESTS = ["jackknife", "permutation", "studentized", "parametric", "welch", "henseler", "moderation"]
DISTANCES = [(matrix, distance) for matrix in ("indicator", "construct") for distance in ("geodesic", "euclidean")]
KINDS = {"path": "Paths", "loading": "Loadings", "weight": "Weights", "r2": "R²"}
SMALL = ["mediation", "weak", "formative", "acceptance", "drivers"]
# On seven points, a change in one mean or path moves all values a little.
AS_GOOD_AS_EQUAL = 0.01


def read(study: str, table: str = "rejections") -> pd.DataFrame:
    return study_tables.read(f"calibration/{study}", table)


def whole_analyses() -> None:
    runs = pd.read_csv(ROOT / "results/calibration/whole_analyses.csv")
    columns, rows = ["significant", "robust", "none", "warning"], []
    for (model, scenario), of_cell in runs.groupby(["model", "scenario"], sort=False):
        rates = 100 * of_cell[columns].astype(float).groupby(of_cell.rows).mean()
        cells = (" / ".join(f"{rate:.1f}" for rate in rates[column].dropna()) for column in columns)
        rows += [[f"**{model}**, {scenario}" if scenario == "identical" else scenario, *cells]]
    show("Whole analyses", ["150 / 400 rows", "Significant", "Robust", "`none`", "Warning"], rows)
    print(f"\n{runs.failed.sum()} of {len(runs):,} runs ended in an error.")
    print(100 * runs.step_3.astype(float).groupby([runs.model, runs.rows]).mean())


def nulls(study: str) -> None:
    loaded, table, rows = load_spec(ROOT / f"benchmarks/calibration/{study}.yaml"), read(study), []
    for cell in make_cells(loaded):
        if cell.scenario == "measured_otherwise":
            continue
        apart = np.ptp(Truth(loaded.spec, loaded.parameters, cell).values, axis=0)
        equal = {(p.kind, p.label) for p, d in zip(loaded.parameters.all, apart, strict=True) if d < AS_GOOD_AS_EQUAL}
        of_cell = table[(table[list(cell.key)] == pd.Series(cell.key)).all(axis=1)]
        null = of_cell[[key in equal for key in zip(of_cell.kind, of_cell.parameter, strict=True)]]
        rows.append(
            [
                f"{cell.scenario.replace('_', ' ')}, {cell.distribution}, {cell.size}",
                *(percent(null, test="jackknife", kind=kind) for kind in KINDS),
                percent(null, "rate_unwarned", test="jackknife"),
                percent(null, test="permutation", kind="weight"),
                percent(of_cell, kind="compositional"),
            ]
        )
    show(
        study,
        ["Cell", *KINDS.values(), "Any, unwarned", "Permuted weights", "Step 2"],
        rows,
    )
    power = table[(table.scenario == "measured_otherwise") & (table.parameter == "Z") & (table.kind == "compositional")]
    cells = [[f"{r.distribution}, {r.size}", f"{100 * r.rate:.1f}"] for r in power.itertuples()]
    show(f"{study}: the power of MICOM's step 2", ["Cell", "Step 2"], cells)


def missing_values() -> None:
    rows = []
    for policy, table in (("mean", read("gaps_mean")), ("impute", read("gaps"))):
        for scenario, of_cell in table.groupby("scenario", sort=False):
            rates = [percent(of_cell, test="jackknife", kind=kind) for kind in KINDS]
            rates += [percent(of_cell, kind="indicator", parameter="geodesic")]
            rows.append([f"`{policy}`, {scenario}", *rates])
    show("Missing values", ["Cells missing", *KINDS.values(), "Geodesic"], rows)


def small_groups() -> None:
    kinds = {**KINDS, "r2_adjusted": "Adjusted R²", "indirect": "Indirect", "total": "Total"}
    rows = []
    for name in SMALL:
        for distribution, of_cell in read(f"small_{name}", "coverage").groupby("distribution"):
            cells = [percent(of_cell, "coverage", method="jackknife", kind=kind) for kind in kinds]
            cells += [percent(of_cell, "coverage", method=method, kind="r2") for method in ("percentile", "bca")]
            cells.append(percent(of_cell, "coverage", method="bca", kind="weight"))
            rows.append([f"{name}, {distribution}", *cells])
    show("65 rows", ["Population", *kinds.values(), "R², `percentile`", "R², `bca`", "Weights, `bca`"], rows)


def two_groups() -> None:
    pairs = read("pairs")
    cells = [{"scenario": s, "size": n} for s in ("equal", "noisier", "different") for n in ("100", "60/300")]
    tests = [*PAIR_TESTS, "confidence_set", "otg"]
    rows = [[f"`{test}`", *(percent(pairs, test=test, parameter="X -> Y", **c) for c in cells)] for test in tests]
    rows += [
        [f"`distance`, {m}, {d}", *(percent(pairs, kind=m, parameter=d, **c) for c in cells)] for m, d in DISTANCES
    ]
    rows += [[f"`micom`, {m}", *(percent(pairs, kind=m, **c) for c in cells)] for m in ("mean", "variance")]
    show("Two groups", ["Test", *(", ".join(cell.values()).capitalize() for cell in cells)], rows)


def three_groups() -> None:
    three = {name: read(name) for name in ("holm", "maxt", "jackknife")}
    tests = ("jackknife", "permutation", "omnibus", "parametric", "welch", "henseler", "otg")
    designs = [("holm", test, "Holm") for test in tests]
    designs += [("maxt", test, "max-T") for test in ("permutation", "omnibus")]
    designs += [("jackknife", test, "jackknife, Holm") for test in ("parametric", "welch")]
    family = [("equal", "rate"), ("equal", "rate_adjusted"), ("different", "rate_adjusted")]
    rows = [
        [f"`{test}`, {words}", *(percent(three[study], c, test=test, scenario=s, parameter="any") for s, c in family)]
        for study, test, words in sorted(designs, key=lambda design: tests.index(design[1]))
    ]
    show("Three groups", ["Test", "Unadjusted", "Adjusted", "Power, adjusted"], rows)
    equal = three["holm"][three["holm"].scenario == "equal"]
    rows = [[f"`distance`, {m}, {d}", percent(equal, kind=m, parameter=d, group_1="")] for m, d in DISTANCES]
    rows.append(["`micom`, any, adjusted", percent(equal, "rate_adjusted", test="micom", parameter="any")])
    show("Whole models", ["Test", "False alarms"], rows)


def bootstrap_intervals() -> None:
    methods = [("coverage", name, f"`{name}`") for name in ("percentile", "bca", "bc", "basic", "normal", "shi")]
    methods += [("published", "shi", "`shi: published`"), ("published", "bca", "`bca`, `acceleration: bootstrap`")]
    methods += [("fixed_r2", "bca", "`bca`, that and `r2: fixed_correlations`")]
    targets = {"Path": ("path", "X -> Y"), "Indirect": ("indirect", "X -> Y"), "R²": ("r2", "Y")}
    columns = [
        {"kind": kind, "parameter": name, "size": size} for kind, name in targets.values() for size in ("65", "250")
    ]
    rows = [
        [label, *(percent(read(study, "coverage"), "coverage", method=method, **c) for c in columns)]
        for study, method, label in methods
    ]
    show("Bootstrap intervals", ["Interval", *(f"{name}, {size}" for name in targets for size in (65, 250))], rows)


def stages() -> None:
    rows = []
    targets = [("moderated", "path", "M * W -> Y"), ("moderated", "moderated_mediation", "X -> M -> Y by W")]
    for study, kind, name in [*targets, ("higher_order", "path", "H -> Y"), ("embedded", "path", "H -> Y")]:
        rates, coverage, target = read(study), read(study, "coverage"), {"kind": kind, "parameter": name}
        for (scenario, size), of_cell in rates.groupby(["scenario", "size"], sort=False):
            cell = {"scenario": scenario, "size": size, **target}
            tests = [percent(of_cell, test=test, **target) for test in ("jackknife", "permutation")]
            covered = [percent(coverage, "coverage", method=m, **cell) for m in ("jackknife", "percentile", "bca")]
            micom = percent(of_cell, kind="compositional", parameter="H")
            label = scenario.replace("_", " ").replace("product", "interaction")
            rows.append([f"{study}, {name}", f"{label}, {size}", *tests, *covered, micom])
    header = ["`jackknife`", "`permutation`", "Covers: `jackknife`", "`percentile`", "`bca`", "Step 2"]
    show("Models in stages", ["Parameter", "Cell", *header], rows)


def designs() -> None:
    def span(table: pd.DataFrame, test: str) -> str:
        rates = 100 * table[(table.test == test) & (table.parameter != "any")].rate.astype(float)
        return f"{rates.min():.1f}-{rates.max():.1f}" if len(rates) else ""

    tests = ["jackknife", "permutation", "micom", "distance", "omnibus"]
    others, rows = ["studentized", "welch", "henseler", "moderation"], []
    for name in ("panel", "teams", "weights", "three"):
        ignored = read(f"design_{name}_ignored")
        for (scenario, size), of_cell in read(f"design_{name}").groupby(["scenario", "size"], sort=False):
            plain = ignored[(ignored.scenario == scenario) & (ignored["size"] == size)]
            if scenario == "different":
                power = (percent(table, test="jackknife", parameter="X -> Y") for table in (of_cell, plain))
                print("\nA panel's power at {}: {}, and ignored {}".format(size, *power))
                continue
            rows.append([f"{name}, {scenario}, {size}", *(span(of_cell, test) for test in tests + others)])
            rows.append(
                ["the same, ignored", *(span(plain, test) if span(of_cell, test) else "" for test in tests + others)]
            )
    show("Designs", ["Design", *(f"`{test}`" for test in tests + others)], rows)


if __name__ == "__main__":
    whole_analyses()
    nulls("nulls")
    nulls("nulls_formative")
    missing_values()
    small_groups()
    two_groups()
    three_groups()
    bootstrap_intervals()
    stages()
    designs()
