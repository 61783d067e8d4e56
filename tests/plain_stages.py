"""Models in stages the textbook way: scores are computed row by row, multiplied, and regressed with an intercept."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
from plain import ols, plain_pls

ITEMS = {
    name: [f"{name.lower()}{k}" for k in range(1, size + 1)]
    for name, size in zip("ABCDXWY", (3, 2, 2, 2, 2, 2, 3), strict=True)
}


def staged_survey(sizes=None, seed=0, product=None):
    """A and B share a factor, as C and D do; `product` gives some groups another X * W -> Y."""
    rng, frames = np.random.default_rng(seed), []
    for group, n in (sizes or {"a": 90, "b": 110}).items():
        h, w, e = rng.normal(size=(3, n))
        x = 0.5 * h + 0.8 * e
        k = 0.5 * x + 0.3 * h + 0.7 * rng.normal(size=n)
        age, kind = rng.normal(40, 12, n).round(), rng.choice(["rent", "own", "other"], n)
        y = 0.3 * (h + x + w + k) + (product or {}).get(group, 0.3) * x * w + 0.02 * age + 0.4 * (kind == "own")
        factors = {"X": x, "W": w, "Y": y + 0.6 * rng.normal(size=n)}
        factors |= {name: whole + 0.6 * rng.normal(size=n) for name, whole in zip("ABCD", (h, h, k, k), strict=True)}
        items = {item: 4 + factors[name] + 0.6 * rng.normal(size=n) for name in ITEMS for item in ITEMS[name]}
        frames.append(pd.DataFrame(items).round(4).assign(g=group, age=age, kind=kind))
    return pd.concat(frames, ignore_index=True)


def plain_stages(frame, model):
    """`model` is a spec's, with one path on each line. Gives the values by (kind, parameter), and the scores."""
    written = {name: c if isinstance(c, dict) else {"indicators": c} for name, c in model["constructs"].items()}
    modes = {name: c.get("mode", "A") for name, c in written.items()}
    blocks = {name: c["indicators"] for name, c in written.items() if "indicators" in c}
    wholes = {name: c["constructs"] for name, c in written.items() if "constructs" in c}
    links = [tuple(line.split(" -> ")) for line in model["paths"]]
    paths, values, scores = [link for link in links if "*" not in link[0]], {}, {}

    def fit(blocks, paths, reported):
        columns = [name for names in blocks.values() for name in names]
        rows = np.column_stack([scores[name] if name in scores else frame[name] for name in columns])
        found = plain_pls(rows, blocks, paths, modes)
        owners = [name for name, names in blocks.items() for _ in names]
        for owner, item, weight, loading in zip(owners, columns, found.weights, found.loadings, strict=True):
            if owner in reported:
                values["weight", f"{item} -> {owner}"], values["loading", f"{owner} -> {item}"] = weight, loading
        scores.update(found.scores)

    others = {name: items for name, items in blocks.items() if not any(name in parts for parts in wholes.values())}
    if model.get("higher_order") == "embedded":
        repeated = {whole: [item for part in parts for item in blocks[part]] for whole, parts in wholes.items()}
        inner = [(h, p) if modes[h] == "A" else (p, h) for h, parts in wholes.items() for p in parts]
        fit(blocks | repeated, paths + inner, blocks)
        fit({name: [name] for name in others} | wholes, paths, wholes)
    else:
        fit(blocks, [(a, b) for s, t in paths for a in wholes.get(s, [s]) for b in wholes.get(t, [t])], blocks)
        if wholes:
            fit(others | wholes, paths, written)

    scores = {name: score / score.std() for name, score in scores.items()}
    designs = {}
    for outcome in dict.fromkeys(end for _, end in links):
        terms = {("path", s): np.prod([scores[f] for f in s.split(" * ")], axis=0) for s, t in links if t == outcome}
        for name in model.get("controls", {}).get(outcome, []):
            if name not in frame:  # its dummies are made already
                terms |= {("control", dummy): frame[dummy] for dummy in frame if dummy.startswith(f"{name} = ")}
            elif (column := frame[name].to_numpy()).dtype == object:
                terms |= {("control", f"{name} = {c}"): 1.0 * (column == c) for c in sorted(set(column))[1:]}
            else:
                terms["control", name] = (column - column.mean()) / column.std()
        design = designs[outcome] = np.column_stack([np.ones(len(frame)), *terms.values()])
        b = ols(design, scores[outcome])
        values |= {(kind, f"{name} -> {outcome}"): value for (kind, name), value in zip(terms, b[1:], strict=True)}
        values["r2", outcome] = r2 = 1 - (scores[outcome] - design @ b).var()
        values["r2_adjusted", outcome] = 1 - (1 - r2) * (len(frame) - 1) / (len(frame) - len(terms) - 1)
    return SimpleNamespace(values=values, scores=scores, designs=designs)


def model_of(paths, wholes=None, **keys):
    """With the first-order constructs that the paths and wholes name."""
    wholes = {name: {"constructs": list(parts), "mode": mode} for name, (parts, mode) in (wholes or {}).items()}
    named = "".join(paths) + "".join(part for whole in wholes.values() for part in whole["constructs"])
    return {"constructs": {name: ITEMS[name] for name in ITEMS if name in named} | wholes, "paths": paths, **keys}


def frame_of(model, rows):
    """A sample's rows under their columns' names."""
    return pd.DataFrame(rows, columns=list(model.columns))
