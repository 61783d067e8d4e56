"""Reading power from the rows of rejections.csv."""

from plsmga.tables import Row, grouped, select

ENOUGH_POWER = 0.8


def headline_rows(rejections: list[Row]) -> list[Row]:
    """One rate per test: the whole model's for a distance, else that of at least one rejection."""
    rows = []
    for of_cell in grouped(rejections, "scenario", "distribution", "size").values():
        distances = select(of_cell, test="distance", kind="indicator")
        whole = select(distances, group_1=None) or distances
        rows += [row | {"label": f"{row['parameter']} distance"} for row in whole]
        rows += [
            row | {"label": f"{row['test']} (any)"} for row in select(of_cell, kind=None) if row["test"] != "distance"
        ]
    return rows


def mean_size(size: str) -> float:
    """The mean rows per group of a size such as 65/115/170."""
    parts = size.split("/")
    return sum(map(int, parts)) / len(parts)


def smallest_powerful_size(cells: list[Row]) -> str | None:
    return min((row["size"] for row in cells if row["rate_adjusted"] >= ENOUGH_POWER), key=mean_size, default=None)
