"""A slope that changes with a moderator, and where it is significant (Johnson and Neyman 1936)."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial

from plsmga.arrays import Floats


@dataclass(frozen=True)
class Slope:
    """Both as functions of the moderator."""

    value: Polynomial
    squared_margin: Polynomial  # of its interval

    @classmethod
    def of(cls, coefficients: Floats, covariances: Floats, critical_t: float) -> "Slope":
        """`coefficients` are those of the moderator's powers 0, 1, ..."""
        powers = np.arange(len(coefficients))
        variance = np.bincount(np.add.outer(powers, powers).ravel(), covariances.ravel())
        return cls(Polynomial(coefficients), Polynomial(variance * critical_t**2))

    def regions(self, lowest: float, highest: float) -> list[tuple[float, float, int]]:
        """Cuts this range into (lower, upper, sign); the sign is 0 where the slope is not significant."""
        excess = self.value**2 - self.squared_margin
        roots = map(complex, excess.roots().tolist())
        cuts = sorted(root.real for root in roots if not root.imag and lowest < root.real < highest)
        ends = list(pairwise([lowest, *cuts, highest]))
        middles = np.mean(ends, axis=1)
        signs = np.sign(self.value(middles)) * (excess(middles) > 0)
        return [(lower, upper, int(sign)) for (lower, upper), sign in zip(ends, signs, strict=True)]
