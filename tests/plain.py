"""PLS the textbook way, on rows and scores, one sample at a time: the oracle for the batched engine."""

from types import SimpleNamespace

import numpy as np
from support import BLOCKS, PATHS


def z(rows):
    return (rows - rows.mean(axis=0)) / rows.std(axis=0, ddof=1)


def ols(predictors, outcome):
    return np.linalg.lstsq(predictors, outcome, rcond=None)[0]


def plain_pls(rows, blocks=BLOCKS, paths=PATHS, modes=None, scheme="path"):
    """`rows` is an array whose columns are the blocks' indicators in order."""
    data = dict(zip(blocks, np.split(z(rows), np.cumsum([len(b) for b in blocks.values()])[:-1], axis=1), strict=True))
    before = {name: [a for a, b in paths if b == name] for name in blocks}
    weights = {name: np.ones(x.shape[1]) / x.sum(axis=1).std(ddof=1) for name, x in data.items()}
    for _ in range(300):
        scores = {name: data[name] @ weights[name] for name in blocks}
        new = {}
        for name, x in data.items():
            others = before[name] + [b for a, b in paths if a == name]
            matrix = np.column_stack([scores[other] for other in others])
            inner = matrix.T @ scores[name] / (len(x) - 1)
            if scheme == "centroid":
                inner = np.sign(inner)
            if scheme == "path" and (k := len(before[name])):
                inner[:k] = ols(matrix[:, :k], scores[name])
            mode = (modes or {}).get(name, "A")
            w = (
                np.ones(x.shape[1])
                if mode == "sum"
                else ols(x, matrix @ inner)
                if mode == "B"
                else x.T @ matrix @ inner
            )
            new[name] = w / (x @ w).std(ddof=1)
        change, weights = max(np.abs(new[name] - weights[name]).max() for name in blocks), new
        if change <= 1e-7:
            break
    scores = {name: data[name] @ weights[name] for name in blocks}
    coefficients, r2 = {}, {}
    for name in (name for name in blocks if before[name]):
        matrix = np.column_stack([scores[a] for a in before[name]])
        b = ols(matrix, scores[name])
        coefficients |= {(a, name): value for a, value in zip(before[name], b, strict=True)}
        r2[name] = 1 - (scores[name] - matrix @ b).var(ddof=1)
    return SimpleNamespace(
        paths=np.array([coefficients[path] for path in paths]),
        weights=np.concatenate(list(weights.values())),
        loadings=np.concatenate([data[name].T @ scores[name] / (len(rows) - 1) for name in blocks]),
        r2=np.array(list(r2.values())),
        scores=scores,
    )


def repeated(rows, counts):
    return np.repeat(rows, counts.astype(int), axis=0)


def leave_one_out(rows, **model):
    return [plain_pls(np.delete(rows, i, axis=0), **model) for i in range(len(rows))]
