"""The data and plain fits that the tests between groups are checked with."""

import numpy as np
from plain import z
from support import job_of, survey

THREE = survey({"a": 45, "b": 55, "c": 50}, direct={"c": -0.2})
BOOTSTRAP = {"samples": 300, "intervals": ["percentile"]}
PAIR = {"group_1": "a", "group_2": "b"}


def permuted(ready, *groups):
    """The pooled rows, standardized within groups, and the labels: as observed, then permuted."""
    job = job_of(ready, "permutation", *groups)
    return np.concatenate([z(sample.rows) for sample in job.groups]), job.labels(range(job.count)), job
