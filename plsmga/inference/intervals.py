"""Bootstrap confidence intervals, for many parameters at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from plsmga.arrays import TIE, Flags, Floats, Ints

# A draw is in a tail if it lies this many standard errors from the mean.
TAIL = 1.4


@dataclass(frozen=True)
class Distribution:
    """What is known of the estimates' sampling distribution; each array has a row per parameter."""

    estimate: Floats
    draws: Floats
    se: Floats
    acceleration: Floats | None = None
    shares_below: Floats | None = None  # Shi's Q_i, per first-level sample
    second_level_mean: Floats | None = None

    @cached_property
    def mean(self) -> Floats:
        return np.asarray(self.draws.mean(axis=1))

    @cached_property
    def _sorted_tails(self) -> list[tuple[Floats, Floats]]:
        """Each row's lowest and highest draws; a limit seldom needs those in the middle."""
        limits = zip(self.draws, self.mean - TAIL * self.se, self.mean + TAIL * self.se, strict=True)
        return [(np.sort(x.compress(x < low)), np.sort(x.compress(x > high))) for x, low, high in limits]

    def ordered_at(self, positions: Ints) -> Floats:
        """Each row's order statistics at its own positions, counted from 0."""
        statistics = np.empty(positions.shape)
        for row, (draws, wanted, (low, high)) in enumerate(zip(self.draws, positions, self._sorted_tails, strict=True)):
            if ((wanted < len(low)) | (wanted >= len(draws) - len(high))).all():
                statistics[row] = [low[k] if k < len(low) else high[k - len(draws)] for k in wanted]
            else:
                statistics[row] = np.partition(draws, wanted)[wanted]
        return statistics


@dataclass(frozen=True)
class Interval:
    limits: Floats  # [parameter, lower | upper]
    at_edge: Flags  # a limit is the most extreme draw, so the interval may be too short


def share_below(draws: Floats, value: Floats) -> Floats:
    """The share of draws (last axis) below `value`, ties counting half."""
    below = np.count_nonzero(draws < value - TIE, axis=-1) + np.count_nonzero(draws <= value + TIE, axis=-1)
    return np.asarray(below / (2 * draws.shape[-1]))


def acceleration(replicates: Floats) -> Floats:
    """BCa's acceleration (Efron 1987): Σd³ / 6(Σd²)^1.5, where d is the replicates' mean minus each replicate."""
    d = replicates.mean(axis=1, keepdims=True) - replicates
    squares = d * d
    return acceleration_from_sums((squares * d).sum(axis=1), squares.sum(axis=1))


def acceleration_from_sums(cubes: Floats, squares: Floats) -> Floats:
    return cubes / (6 * np.where(squares > 0, squares, 1) ** 1.5)


def corrected_levels(z0: Floats, a: Floats, alpha: float) -> Floats:
    """Φ(z0 + (z0 + z)/(1 − a(z0 + z))) for both tails (Streukens and Leroi-Werelds 2016, eq. 3a-b)."""
    shifted = z0[:, None] + scipy.special.ndtri(_tails(alpha))
    # Past its pole the formula would jump to the other tail.
    denominator = np.maximum(1 - a[:, None] * shifted, 1e-12)
    return scipy.special.ndtr(z0[:, None] + shifted / denominator)


def normal(d: Distribution, alpha: float) -> Interval:
    """The bootstrap mean ± z·se."""
    limits = d.mean[:, None] + scipy.special.ndtri(_tails(alpha)) * d.se[:, None]
    return Interval(limits, np.zeros(len(limits), dtype=bool))


def percentile(d: Distribution, alpha: float) -> Interval:
    return _quantiles(d, np.tile(_tails(alpha), (len(d.draws), 1)))


def basic(d: Distribution, alpha: float) -> Interval:
    """The percentile limits, reflected about the estimate."""
    quantiles = percentile(d, alpha)
    return Interval(2 * d.estimate[:, None] - quantiles.limits[:, ::-1], quantiles.at_edge)


def bc(d: Distribution, alpha: float) -> Interval:
    return _quantiles(d, corrected_levels(_z0(d), np.zeros(len(d.draws)), alpha))


def bca(d: Distribution, alpha: float) -> Interval:
    assert d.acceleration is not None
    return _quantiles(d, corrected_levels(_z0(d), d.acceleration, alpha))


def shi(d: Distribution, alpha: float) -> Interval:
    """Shi (1992): order statistics number round((B + 1)·Q), where Q are the tail quantiles of the shares below."""
    assert d.shares_below is not None
    return _order_statistics(d, d.shares_below, alpha)


def shi_published(d: Distribution, alpha: float) -> Interval:
    """Eq. 7-12 of Sarstedt, Henseler and Ringle (2011) to the letter: the shares above, less the bias of eq. 11."""
    assert d.shares_below is not None and d.second_level_mean is not None
    interval = _order_statistics(d, 1 - d.shares_below, alpha)
    bias = 3 * d.mean - d.second_level_mean - 2 * d.estimate
    return Interval(interval.limits - bias[:, None], interval.at_edge)


METHODS: dict[str, Callable[[Distribution, float], Interval]] = {
    method.__name__: method for method in (normal, basic, percentile, bc, bca, shi, shi_published)
}


def _tails(alpha: float) -> Floats:
    return np.array([alpha / 2, 1 - alpha / 2])


def _z0(d: Distribution) -> Floats:
    half_draw = 0.5 / d.draws.shape[1]
    return scipy.special.ndtri(np.clip(share_below(d.draws, d.estimate[:, None]), half_draw, 1 - half_draw))


def _quantiles(d: Distribution, levels: Floats) -> Interval:
    """Linear interpolation as in `np.quantile`, but with its own levels for each parameter."""
    last = d.draws.shape[1] - 1
    position = np.nan_to_num(levels) * last
    index = np.minimum(position.astype(np.intp), last - 1)
    left, right = np.hsplit(d.ordered_at(np.hstack([index, index + 1])), 2)
    limits = np.where(np.isnan(levels), np.nan, left + (position - index) * (right - left))
    return Interval(limits, ((position < 0.5) | (position > last - 0.5)).any(axis=1))


def _order_statistics(d: Distribution, shares: Floats, alpha: float) -> Interval:
    count = d.draws.shape[1]
    levels = np.quantile(shares, _tails(alpha), axis=1).T
    numbers = np.clip(np.rint((count + 1) * np.nan_to_num(levels)), 1, count).astype(np.intp)
    limits = np.where(np.isnan(levels), np.nan, d.ordered_at(numbers - 1))
    return Interval(limits, ((numbers == 1) | (numbers == count)).any(axis=1))
