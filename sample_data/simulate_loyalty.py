"""Writes loyalty.csv: a SIMULATED survey of customers in three countries. No real respondent is behind any row.

As in Sarstedt, Henseler and Ringle (2011), products matter most in Germany and prices in the UK.
The numbers are our own.
"""

import csv
from itertools import combinations
from pathlib import Path

import numpy as np

from plsmga.simulation.distributions import draw_rows
from plsmga.simulation.population import common_factor, construct_correlations, indicator_correlations
from plsmga.spec.load import load_spec

HERE = Path(__file__).parent
# Each with its seed and its rows per country. The example repository in docs/ gets two smaller samples.
FILES = {
    "sample_data/loyalty.csv": (2029, (200, 250, 300)),
    "docs/example_repository/data/simulated_2024.csv": (2024, (65, 115, 170)),
    "docs/example_repository/data/simulated_2025.csv": (2025, (65, 115, 170)),
}
# Of services, products and prices on loyalty.
PATHS = {"Germany": (0.2, 0.65, 0.15), "UK": (0.2, 0.2, 0.6), "France": (0.2, 0.2, 0.6)}
CORRELATION_OF_PREDICTORS = 0.45
LOADINGS = (0.85, 0.8, 0.8, 0.8, 0.75)


def simulate(target: Path, seed: int, sizes: tuple[int, ...]) -> None:
    model = load_spec(HERE.parent / "specs/loyalty.yaml").parameters.model
    blocks = [common_factor(name, LOADINGS[:k]) for name, k in zip(model.constructs, model.sizes, strict=True)]
    exogenous = dict.fromkeys(combinations(range(3), 2), CORRELATION_OF_PREDICTORS)
    rng = np.random.default_rng(seed)
    with target.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["country", *model.indicators])
        for (country, paths), n in zip(PATHS.items(), sizes, strict=True):
            constructs = construct_correlations(model, dict(zip(model.paths, paths, strict=True)), exogenous)
            rows = draw_rows(rng, indicator_correlations(model, constructs, blocks), n, "likert")
            writer.writerows([country, *row] for row in rows.astype(int).tolist())


if __name__ == "__main__":
    for path, (seed, sizes) in FILES.items():
        simulate(HERE.parent / path, seed, sizes)
