"""Whether the groups' models differ."""

from collections.abc import Iterable
from dataclasses import dataclass

from plsmga.analyses.distances.compute import DistanceRow
from plsmga.tables import Pair


@dataclass(frozen=True)
class ModelTest:
    """A distance test that could have rejected."""

    pair: Pair | None  # None is all of three or more groups
    distance: str
    differ: bool
    p_adjusted: float
    mirrored: bool = False


def find_model_tests(rows: Iterable[DistanceRow], matrix: str) -> tuple[ModelTest, ...]:
    """The indicators' matrix holds the whole model, and the constructs' matrix the structural model."""
    rows = [row for row in rows if row.matrix == matrix]
    # Klesel et al. (2019) prefer the geodesic distance. The other is taken where that is undefined.
    distance = "euclidean" if any(row.distance == "geodesic" and row.p is None for row in rows) else "geodesic"
    decided = (row for row in rows if row.distance == distance and row.is_decided)
    return tuple(
        ModelTest(r.pair, distance, bool(r.significant), r.p_adjusted, r.mirrored) for r in decided if r.p_adjusted
    )
