"""Array types. A batch of resamples always lies on the last axis of estimates."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

# Estimates closer than this are the same number reached by different roundings.
TIE = 1e-11
