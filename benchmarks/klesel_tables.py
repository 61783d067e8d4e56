"""Prints the tables of docs/klesel.md from the study's result folder."""

from benchmarks.measure import ROOT
from benchmarks.study_tables import percent, read, show
from plsmga.analyses.distances.formulas import geodesic
from plsmga.simulation.cells import make_cells
from plsmga.spec.load import load_spec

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


def main() -> None:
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
    populations = {cell.scenario: cell.populations for cell in make_cells(load_spec(ROOT / "specs/klesel_2019.yaml"))}
    rows = [
        [scenario.replace("_", " "), f"{geodesic([p.correlations[None] for p in groups.values()])[0]:.3f} ({theirs})"]
        for (scenario, groups), theirs in zip(populations.items(), TABLE_II, strict=True)
    ]
    show("The populations", ["Scenario", "D_g"], rows)


if __name__ == "__main__":
    main()
