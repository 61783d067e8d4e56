"""Writes loyalty.csv: a SIMULATED survey of customers in three countries.

The sizes, AVEs, paths and R² are those of Table 2 in Sarstedt, Henseler and Ringle (2011); no real
respondent is behind any row. Each construct is a composite of equally correlated items, whose
loadings are the root of its AVE.
"""

import csv
from itertools import combinations
from math import comb
from pathlib import Path

import numpy as np

from plsmga.simulation.distributions import draw_rows
from plsmga.simulation.population import composite, construct_correlations, indicator_correlations
from plsmga.spec.load import load_spec

HERE = Path(__file__).parent
# The example repository in docs/ gets two more samples of the same populations.
FILES = {
    "sample_data/loyalty.csv": 2011,
    "docs/example_repository/data/simulated_2024.csv": 2024,
    "docs/example_repository/data/simulated_2025.csv": 2025,
}

# Rows; AVEs of services, products, prices and loyalty; paths of the first three to loyalty; R².
TABLE_2 = {
    "Germany": (65, (0.619, 0.669, 0.619, 0.689), (0.040, 0.669, 0.163), 0.690),
    "UK": (115, (0.672, 0.616, 0.625, 0.631), (0.238, 0.130, 0.500), 0.600),
    "France": (170, (0.650, 0.630, 0.623, 0.646), (0.195, 0.289, 0.398), 0.609),
}


def simulate(target: Path, seed: int) -> None:
    model = load_spec(HERE.parent / "specs/loyalty.yaml").parameters.model
    rng = np.random.default_rng(seed)
    with target.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["country", *model.indicators])
        for country, (n, aves, paths, r2) in TABLE_2.items():
            # The paper gives no correlations of the predictors; one common value yields its R².
            shared = (r2 - sum(b * b for b in paths)) / (2 * sum(a * b for a, b in combinations(paths, 2)))
            constructs = construct_correlations(
                model, dict(zip(model.paths, paths, strict=True)), dict.fromkeys(combinations(range(3), 2), shared)
            )
            blocks = [
                composite(name, [1] * k, [(k * ave - 1) / (k - 1)] * comb(k, 2))
                for name, k, ave in zip(model.constructs, model.sizes, aves, strict=True)
            ]
            rows = draw_rows(rng, indicator_correlations(model, constructs, blocks), n, "likert")
            writer.writerows([country, *row] for row in rows.astype(int).tolist())


if __name__ == "__main__":
    for path, seed in FILES.items():
        simulate(HERE.parent / path, seed)
