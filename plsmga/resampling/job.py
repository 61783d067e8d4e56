"""A job is one procedure on one group or pair. It splits into chunks that any worker can compute."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from math import ceil
from typing import ClassVar

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.pls.model import Model
from plsmga.pls.moments import feature_count
from plsmga.pls.stages import stages_of
from plsmga.pls.status import Failure, Status, count_failures
from plsmga.pls.terms import width
from plsmga.resampling.groups import Estimator, FittedGroup

# (procedure, the names of its groups)
Key = tuple[str, tuple[str, ...]]


@dataclass(frozen=True)
class Draws:
    """What a procedure found in the resamples that could be fitted."""

    values: Floats  # [statistic, usable resample]
    usable: Flags  # [resample]
    requested: int  # more than the resamples, where each is many fits
    failures: Counter[Failure]
    flips: Ints  # [construct]: in how many resamples it came out mirrored
    observed: Floats | None = None  # the same statistics in the sample itself

    @property
    def used(self) -> int:
        return self.requested - self.failures.total()

    @property
    def failed_share(self) -> float:
        return self.failures.total() / max(self.requested, 1)

    def failed_by(self, status: Status) -> int:
        return sum(count for failure, count in self.failures.items() if failure.status == status)

    def too_many_failed(self, max_failed: float) -> bool:
        return self.failed_share > max_failed or self.used < min(2, self.requested)

    @classmethod
    def of(cls, values: Floats, codes: Ints, flips: Flags, *, sample_first: bool = False) -> "Draws":
        """Drop the failed resamples. With `sample_first`, the first member is the sample itself."""
        observed = None
        if sample_first:
            observed = np.where(codes[0] == Status.ok, values[:, 0], np.nan)
            values, codes, flips = values[:, 1:], codes[1:], flips[:, 1:]
        usable = codes == Status.ok
        kept = values if usable.all() else values.compress(usable, axis=1)
        return cls(kept, usable, len(codes), count_failures(codes), np.count_nonzero(flips & usable, axis=1), observed)

    @classmethod
    def join(cls, parts: Sequence["Draws"]) -> "Draws":
        return cls(
            values=np.concatenate([part.values for part in parts], axis=1),
            usable=np.concatenate([part.usable for part in parts]),
            requested=sum(part.requested for part in parts),
            failures=sum((part.failures for part in parts), Counter()),
            flips=np.sum([part.flips for part in parts], axis=0),
            observed=parts[0].observed,
        )


@dataclass(frozen=True)
class Job(ABC):
    """Chunks and batches depend on the model and the rows alone, never on workers or other tests."""

    estimator: Estimator
    groups: tuple[FittedGroup, ...]
    count: int
    seed: int

    procedure: ClassVar[str]
    needs_bootstrap: ClassVar[bool] = False

    @abstractmethod
    def run(self, members: range) -> dict[str, Draws]:
        """Compute one of `chunks()`, by procedure."""

    def given(self, done: Mapping[Key, Draws]) -> "Job":
        """The job, with what all its chunks need, as from the finished bootstrap."""
        return self

    @property
    def optional(self) -> bool:
        """Whether the run goes on without it if too many of its resamples fail."""
        return False

    @property
    def model(self) -> Model:
        return self.estimator.model

    @property
    def group_names(self) -> tuple[str, ...]:
        return tuple(sample.name for sample in self.groups)

    @property
    def n(self) -> int:
        return sum(sample.n for sample in self.groups)

    @property
    def clusters(self) -> int:
        return sum(sample.clusters for sample in self.groups)

    @property
    def batch_size(self) -> int:
        return self.batch_size_for(rows=self.n)

    def batch_size_for(self, rows: int) -> int:
        """Each batch has its own random stream, so another size would give other numbers for a seed."""
        cells = width(self.model) ** 2
        fitting_cache = min(max((1 << 19) // cells, 128), 2048)
        return max(1, min(fitting_cache, (1 << 23) // cells, (1 << 26) // rows))

    def together(self, counts: Iterable[Ints]) -> Iterator[Ints]:
        """Joins batches of counts, so that a wide model's small ones share Python's overhead."""
        members = min(1200, (3 << 22) // width(self.model) ** 2, (1 << 26) // self.n)
        batches = iter(counts)
        while joined := list(islice(batches, max(1, members // self.batch_size))):
            yield np.concatenate(joined)

    @property
    def chunk_size(self) -> int:
        """Several batches, so that their stragglers are iterated together."""
        return self.batch_size * (8 if self.n < 20_000 else 2)

    @property
    def fits_each(self) -> float:
        """Model fits per resample."""
        return 1

    @property
    def seconds_each(self) -> float:
        """A rough cost per resample. It weights the progress bar and decides if workers pay off."""
        return self.fits_each * self.seconds_per_fit(rows=self.n)

    def seconds_per_fit(self, rows: int) -> float:
        iterations = sum(3e-7 * len(stage.inputs) + 1.5e-8 * len(stage.inputs) ** 2 for stage in stages_of(self.model))
        features = feature_count(width(self.model))
        products = 1e-8 * (features - feature_count(len(self.model.indicators)))
        return iterations + products + rows * (6e-9 + 5e-11 * features)

    @property
    def values_each(self) -> int:
        """Numbers kept per resample."""
        return self.estimator.parameters.stored_count

    def seconds(self, count: int) -> float:
        """The rough cost of so many resamples, with what each chunk costs however small it is."""
        return count * self.seconds_each + ceil(count / self.chunk_size) * 3e-4 * len(self.model.indicators)

    def no_flips(self, count: int) -> Flags:
        """For draws in which no sign matters."""
        return np.zeros((len(self.model.constructs), count), dtype=bool)

    def chunks(self) -> Iterator[range]:
        return split(range(self.count), self.chunk_size)


def split(members: range, size: int) -> Iterator[range]:
    return (members[start : start + size] for start in range(0, len(members), size))
