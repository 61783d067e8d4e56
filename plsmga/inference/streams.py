"""Random streams that depend on the seed and on what they are for, and on nothing else in a run."""

from hashlib import sha256

import numpy as np


def stream(seed: int, *key: object) -> np.random.Generator:
    """The random stream of one key, such as (procedure, groups, first replicate of the batch)."""
    digest = sha256(repr(key).encode()).digest()
    words = np.frombuffer(digest, dtype="<u4").tolist()
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=words)))
