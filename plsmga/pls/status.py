"""Why a fit failed."""

from enum import IntEnum

import numpy as np

from plsmga.arrays import Ints


class Status(IntEnum):
    """Zero is success; the other names are the columns of resamples.csv."""

    ok = 0
    constant_indicator = 1
    singular = 2
    not_converged = 3
    inadmissible = 4


def first_failure(statuses: Ints) -> Ints:
    """Combine the fits along the first axis: a resample fails with the first of them that does."""
    first = np.argmax(statuses != Status.ok, axis=0)
    return np.take_along_axis(statuses, first[None], axis=0).reshape(first.shape)


def tally(status: Ints) -> Ints:
    """How many fits ended in each status."""
    return np.bincount(status.ravel(), minlength=len(Status))
