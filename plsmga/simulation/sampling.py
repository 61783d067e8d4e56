"""Panels, clusters and weighted samples, made by correlating or reweighting the normal values behind a group's rows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.data.design import Design

# The same purpose gives the same stream in every group of a run.
Streams = Callable[..., np.random.Generator]


@dataclass(frozen=True)
class Sampling:
    """A population's keys on how it is sampled, with their defaults."""

    stability: float | None = None
    team_size: tuple[int, ...] | None = None
    icc: float = 0
    shared_teams: bool = False
    weight_spread: float = 0
    oversampling: float = 1

    def apply(self, normals: Floats, level: Floats, group: int, streams: Streams) -> tuple[Floats, Design]:
        """The sampled values and their design. `level` is the direction in which all answers rise. Oversampling
        stretches the values along it, and the weights undo that."""
        panel, n = self.stability is not None, len(normals)
        shared = panel or self.shared_teams
        whose, weights = None if shared else group, None
        ids: Ints = np.arange(n)
        if self.stability:
            normals = _mixed(streams("respondents").standard_normal(normals.shape), normals, self.stability)
        if self.team_size:
            ids = self._clusters(n, streams("team sizes", whose))
            of_clusters = streams("teams", whose).standard_normal((ids[-1] + 1, normals.shape[1]))
            normals = _mixed(of_clusters[ids], normals, self.icc)
        if self.weight_spread:
            sd = np.sqrt(np.log1p(self.weight_spread**2))
            weights = np.exp(sd * streams("weights", None if panel else group).standard_normal(n))
        if self.oversampling > 1:
            along = normals @ (level := level / np.linalg.norm(level))
            normals = normals + (self.oversampling - 1) * np.outer(along, level)
            # The population's density over the sample's.
            weights = (1 if weights is None else weights) * np.exp((1 - self.oversampling**2) * along**2 / 2)
        return normals, Design(ids + (0 if shared else (group + 1) << 32), weights)

    @property
    def mean_weight(self) -> float:
        """What a row's weight averages. All rows together hold each group by the sum of its weights."""
        return float(np.sqrt(1 + self.weight_spread**2) / self.oversampling)

    def _clusters(self, rows: int, rng: np.random.Generator) -> Ints:
        assert self.team_size is not None
        least, most = min(self.team_size), max(self.team_size)
        sizes = least + (rng.random(rows // least + 1) * (most - least + 1)).astype(np.intp)
        return np.searchsorted(sizes.cumsum(), np.arange(rows), side="right")


def _mixed(common: Floats, unique: Floats, share: float) -> Floats:
    return np.asarray(np.sqrt(share) * common + np.sqrt(1 - share) * unique)
