"""Small studies with exact correlations, and their caveats before any resampling."""

import numpy as np
import pandas as pd
from support import prepared

from plsmga.analyses.sample.caveats import DuplicateRows, Straightliners
from plsmga.data.dataset import Dataset
from plsmga.document.caveat import Caveat
from plsmga.summary.findings import caveats_before_resampling


def exact(s, n):
    """Rows with exactly these correlations."""
    noise = np.random.default_rng(0).normal(size=(n, len(s)))
    return np.linalg.qr(noise - noise.mean(axis=0))[0] @ np.linalg.cholesky(s).T


def factor(loadings=(0.8, 0.8), path=0.7, n=40):
    """The items of a common factor, and its outcome."""
    s = np.outer([*loadings, path], [*loadings, path])
    np.fill_diagonal(s, 1)
    return exact(s, n)


def plan_of(groups=None, mode="A", model=None, **keys):
    """X -> Y, where Y is each group's last column and X the others."""
    groups = groups or {"a": factor(), "b": factor()}
    rows = np.vstack(list(groups.values()))
    items = [f"x{k}" for k in range(1, rows.shape[1])]
    frame = pd.DataFrame(rows, columns=[*items, "y"]).assign(g=[name for name in groups for _ in groups[name]])
    constructs = {"Y": ["y"], "X": {"indicators": items, "mode": mode}}
    return prepared(frame, model={"constructs": constructs, "paths": ["X -> Y"], **(model or {})}, **keys).plan


def plan_caveats(plan):
    """Without those of the rows themselves, which have their own tests."""
    found = caveats_before_resampling(plan, Dataset([], plan.study.model))
    return [caveat for caveat in found if not isinstance(caveat, DuplicateRows | Straightliners)]


def found(*groups, only=Caveat, **keys):
    plan = plan_of(dict(zip("abc", groups, strict=False)), **keys)
    return [caveat for caveat in plan_caveats(plan) if isinstance(caveat, only)]


def of_survey(frame, only=Caveat, **keys):
    return [caveat for caveat in plan_caveats(prepared(frame, **keys).plan) if isinstance(caveat, only)]
