"""What the tests between groups really did, which can be less than the spec asked for; and how close it was."""

from dataclasses import dataclass

from plsmga.findings.procedure import Pair, find_model_tests, pair_of
from plsmga.inference.adjust import reaches
from plsmga.spec.schema import Spec
from plsmga.tables import Row, Tables, grouped, is_decided, rows_of_tests, subject_of


@dataclass(frozen=True)
class TestRun:
    test: str
    kinds: tuple[str, ...]  # of what it has a result for
    adjustment: str | None  # as applied; None for a test without p-values


@dataclass(frozen=True)
class CloseCall:
    """A decision that another seed could reverse."""

    test: str
    kind: str
    parameter: str
    pair: Pair | None
    p_adjusted: float


def find_test_runs(tables: Tables) -> tuple[TestRun, ...]:
    rows = [row for row in rows_of_tests(tables) if row["significant"] is not None]
    return tuple(
        TestRun(test, tuple(dict.fromkeys(subject_of(row)[0] for row in own)), applied_adjustment(own))
        for (test,), own in grouped(rows, "test").items()
    )


def applied_adjustment(rows: list[Row]) -> str | None:
    """Of one test's rows. Its families differ only in that one with a single member is not adjusted."""
    families = [row["family"] for row in rows if "family" in row]
    return max(families, key=lambda family: family.size).adjustment if families else None


def find_close_calls(tables: Tables, alpha: float) -> tuple[CloseCall, ...]:
    return tuple(
        CloseCall(row["test"], *subject_of(row), pair_of(row) if "group_1" in row else None, row["p_adjusted"])
        for row in rows_of_tests(tables)
        if is_decided(row) and _is_close(row, alpha)
    )


def close_calls_in_summary(tables: Tables, spec: Spec, lead: str | None) -> tuple[CloseCall, ...]:
    """Those that could change a sentence of the summary."""
    rows = []
    stated = {
        (matrix, test.distance) for matrix in ("indicator", "construct") for test in find_model_tests(tables, matrix)
    }
    for row in rows_of_tests(tables):
        if row["test"] == "micom" and row["measure"] != "compositional":
            rows += [row | {"p_adjusted": row["p_all_constructs"]}] if row["p_all_constructs"] is not None else []
        elif row["test"] == "micom":
            p = row["p_all_constructs"]
            confirmed = p is not None and reaches(p, spec.alpha) and row["statistic"] < spec.micom.margin
            rows += [row] if confirmed or not spec.micom.confirm else []
        elif row["test"] in (lead, "omnibus") or subject_of(row) in stated:
            rows.append(row)
    return find_close_calls({"comparisons": rows}, spec.alpha)


def _is_close(row: Row, alpha: float) -> bool:
    """Within two Monte Carlo errors. An adjusted p is about a multiple of its p, and so is its error."""
    if not row.get("p") or not row.get("p_mc_error") or row["p_adjusted"] == 1:
        return False
    return bool(abs(row["p_adjusted"] - alpha) <= 2 * row["p_mc_error"] * row["p_adjusted"] / row["p"])
