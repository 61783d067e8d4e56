"""A row of a test between groups, written out."""

PAIR = {"group_1": "a", "group_2": "b"}


def row(test="permutation", kind="path", significant=False, **cells):
    return {"test": test, "kind": kind, "parameter": "X -> Y", **PAIR, "significant": significant, **cells}
