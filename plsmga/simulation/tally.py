"""Sums over some runs of a cell. They are kept as JSON, so that a study can resume."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from plsmga.arrays import Floats
from plsmga.document.caveat import Caveat, from_record, to_record

# (test, kind, parameter, group_1, group_2)
TestKey = tuple[str, str | None, str, str | None, str | None]


@dataclass
class Tally:
    # In how many runs each thing happened: runs, rejected, adjusted, and for some tests more.
    decisions: dict[TestKey, Counter[str]]
    intervals: Floats  # [group, parameter, method, runs | covered | width]
    failures: Counter[str]
    caveats: Counter[Caveat]
    # By hypothesis, in how many runs each thing happened: runs, each decision, robust and unwarned.
    hypotheses: dict[str, Counter[str]] = field(default_factory=dict)

    def add(self, other: "Tally") -> None:
        for key, counts in other.decisions.items():
            self.decisions.setdefault(key, Counter()).update(counts)
        for name, counts in other.hypotheses.items():
            self.hypotheses.setdefault(name, Counter()).update(counts)
        self.intervals += other.intervals
        self.failures += other.failures
        self.caveats += other.caveats

    def to_json(self) -> list[Any]:
        caveats = [(to_record(caveat), runs) for caveat, runs in self.caveats.items()]
        intervals = self.intervals.shape, self.intervals.ravel().tolist()
        return [list(self.decisions.items()), *intervals, self.failures, caveats, self.hypotheses]

    @classmethod
    def from_json(cls, stored: list[Any]) -> "Tally":
        decisions, shape, intervals, failures, caveats, hypotheses = stored
        counts = {tuple(key): Counter(of_key) for key, of_key in decisions}
        runs = Counter({from_record(record): count for record, count in caveats})
        by_name = {name: Counter(of_name) for name, of_name in hypotheses.items()}
        return cls(counts, np.reshape(np.array(intervals, dtype=float), shape), Counter(failures), runs, by_name)
