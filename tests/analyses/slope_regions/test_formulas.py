"""Johnson and Neyman's regions, against the quadratic formula."""

import numpy as np
import pytest

from plsmga.analyses.slope_regions.compute import Slope


def test_a_line_is_significant_outside_the_roots():
    b1, b3, v1, v3, c, t = 0.2, 0.3, 0.01, 0.004, 0.002, 1.96
    a, half, rest = b3**2 - t * t * v3, b1 * b3 - t * t * c, b1**2 - t * t * v1
    low, high = ((-half + sign * np.sqrt(half**2 - a * rest)) / a for sign in (-1, 1))
    found = Slope.of(np.array([b1, b3]), np.array([[v1, c], [c, v3]]), t).regions(-3, 2)
    np.testing.assert_allclose(found, [(-3, low, -1), (low, high, 0), (high, 2, 1)], atol=1e-12)


@pytest.mark.parametrize(
    ("b1", "expected"), [(-0.5, [(-2, -1.5, 0), (-1.5, 1.5, -1), (1.5, 2, 0)]), (0.1, [(-2, 2, 0)])]
)
def test_a_flat_slope_is_significant_inside_the_roots_or_nowhere(b1, expected):
    found = Slope.of(np.array([b1, 0]), np.diag([0.04, 0.01]), 2).regions(-2, 2)
    np.testing.assert_allclose(found, expected, atol=1e-12)
