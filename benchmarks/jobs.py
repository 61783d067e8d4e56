"""Specs with simulated data for the benchmarks."""

from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from plsmga.simulation.distributions import draw_rows
from plsmga.simulation.population import common_factor, construct_correlations, indicator_correlations
from plsmga.spec.load import load_spec


def layered_model(layers: int, width: int, items: int) -> dict[str, object]:
    """Each construct has two predictors in the layer before."""
    names = [f"C{j}" for j in range(layers * width)]
    return {
        "constructs": {name: [f"{name.lower()}_{k}" for k in range(items)] for name in names},
        "paths": [
            f"C{j - width}, C{j // width * width - width + (j + 1) % width} -> C{j}" for j in range(width, len(names))
        ],
    }


def simulated(spec: Path, model: dict[str, object], *, groups: int, rows: int, **data_keys: str) -> Path:
    """Write the spec, with seven-point data beside it. Its groups are also waves of the same weighted respondents."""
    data = spec.with_suffix(".csv")
    content = {"data": {"file": data.name, "group": "group", **data_keys}, "model": model}
    spec.write_text(yaml.safe_dump(content, sort_keys=False))
    built = load_spec(spec).parameters.model
    blocks = [common_factor(name, [0.8] * size) for name, size in zip(built.constructs, built.sizes, strict=True)]
    correlations = indicator_correlations(
        built, construct_correlations(built, dict.fromkeys(built.paths, 0.4), {}), blocks
    )
    rng, row = np.random.default_rng(1), np.arange(groups * rows)
    frame = pd.DataFrame(draw_rows(rng, correlations, len(row), "likert").astype(int), columns=list(built.indicators))
    frame = frame.assign(group=row % groups, unit=row // groups, weight=rng.uniform(0.5, 2, len(row)).round(2))
    frame.to_csv(data, index=False)
    return spec
