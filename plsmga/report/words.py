"""What the reports call kinds, adjustments, pairs and parameters."""

from plsmga.tables import Row

KIND_TITLES = {
    "path": "Paths",
    "r2": "R²",
    "r2_adjusted": "Adjusted R²",
    "specific_indirect": "Specific indirect effects",
    "indirect": "Indirect effects",
    "total": "Total effects",
    "custom": "Custom effects",
    "loading": "Loadings",
    "weight": "Weights",
}
ADJUSTMENTS = {
    "none": "not adjusted for multiple testing",
    "holm": "adjusted by Holm's method",
    "bonferroni": "adjusted by Bonferroni's method",
    "sidak": "adjusted by Sidak's method",
    "bh": "adjusted by the Benjamini-Hochberg method",
    "maxt": "adjusted by the Westfall-Young max-T method (Holm's for tests without permutations)",
}


def pair_name(row: Row) -> str:
    return f"{row['group_1']} vs {row['group_2']}" if row.get("group_1") else "all groups"


def parameter_name(row: Row) -> str:
    """With its kind, where the label alone could be taken for another's."""
    return str(row["parameter"]) if row["kind"] in ("path", "custom") else f"{row['kind']} {row['parameter']}"
