"""Why a fit failed, and which indicator or construct is to blame."""

from collections import Counter
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from plsmga.arrays import Ints

NO_CULPRIT = -1


class Status(IntEnum):
    """Zero is success; the other names are the columns of resamples.csv."""

    ok = 0
    constant_indicator = 1
    singular = 2
    not_converged = 3
    inadmissible = 4


class Failure(NamedTuple):
    status: Status
    culprit: int  # an indicator if it is constant, else a construct; or NO_CULPRIT


def failure_codes(status: Ints, culprit: Ints) -> Ints:
    """Status and culprit in one number per fit. Zero is still success, and a bare Status has no culprit."""
    return np.where(status == Status.ok, 0, status + len(Status) * (culprit.astype(np.intp) - NO_CULPRIT))


def first_failure(codes: Ints) -> Ints:
    """Combine the fits along the first axis: a resample fails with the first of them that does."""
    first = np.argmax(codes != Status.ok, axis=0)
    return np.take_along_axis(codes, first[None], axis=0).reshape(first.shape)


def count_failures(codes: Ints) -> Counter[Failure]:
    counts = Counter(divmod(code, len(Status)) for code in codes[codes != Status.ok].tolist())
    return Counter({Failure(Status(status), rest + NO_CULPRIT): count for (rest, status), count in counts.items()})
