"""Drawing resamples. Nothing here fits a model, so tests can inject their own draws."""

from collections.abc import Iterator

import numpy as np

from plsmga.arrays import Ints

# Draws are made in slabs of this many values, so that counting them stays in the cache.
SLAB = 1 << 15


def uniform_rows(rng: np.random.Generator, n: int, shape: tuple[int, int]) -> Ints:
    """Exactly uniform integers below n. Several come from each random word, unlike `rng.integers`."""
    word = np.dtype("<u2" if n <= 1024 else "<u4")
    size = shape[0] * shape[1]
    values: Ints = _random_words(rng, word, size) // word.type(np.iinfo(word).max // n)
    beyond = np.flatnonzero(values >= n)
    values[beyond] = rng.integers(n, size=len(beyond))
    return values.reshape(shape)


def bootstrap_counts(
    rng: np.random.Generator, n: int, batch: int, first_level: tuple[Ints, Ints] | None = None
) -> Ints:
    """[batch, n]: how often each bootstrap sample holds each row.

    With `first_level` these are second-level samples. It holds the row numbers of first-level
    samples, [parent, n], and the parent of each replicate of the batch, in ascending order.
    """
    counts = np.empty((batch, n), dtype=np.uint8)  # a count of 256 is rarer than 1 in 10^100
    for replicates in slabs(batch, n):
        slab = counts[replicates]
        rows = uniform_rows(rng, n, (len(slab), n))
        if first_level is not None:
            parents, owners = first_level
            of_slab = owners[replicates]
            has_one_parent = of_slab[0] == of_slab[-1]
            rows = parents[of_slab[0]].take(rows) if has_one_parent else parents.take(rows + of_slab[:, None] * n)
        cells = (rows + np.arange(0, slab.size, n, dtype=rows.dtype)[:, None]).ravel()
        slab[:] = np.bincount(cells, minlength=slab.size).reshape(slab.shape)
    return counts


def permuted_labels(rng: np.random.Generator, sizes: list[int], batch: int) -> Ints:
    """[batch, row]: the group that each permutation puts each row in, sizes kept.

    Rows are ranked by random keys, which is several times faster than shuffling.
    """
    n = sum(sizes)
    cuts = np.cumsum(sizes[:-1])
    labels = np.zeros((batch, n), dtype=np.uint8)
    for replicates in slabs(batch, n):
        slab = labels[replicates]
        keys = _random_words(rng, np.dtype("<u4"), slab.size).reshape(slab.shape)
        ranked = np.sort(keys, axis=1)
        for cut in cuts:
            slab += keys >= ranked[:, cut, None]
        tied = (ranked[:, cuts] == ranked[:, cuts - 1]).any(axis=1)
        if tied.any():
            slab[tied] = rng.permuted(np.tile(observed_labels(sizes), (tied.sum(), 1)), axis=1)
    return labels


def observed_labels(sizes: list[int]) -> Ints:
    """[1, row]: the grouping as observed."""
    return np.repeat(np.arange(len(sizes), dtype=np.uint8), sizes)[None]


def fold_numbers(rng: np.random.Generator, labels: Ints, folds: int) -> Ints:
    """[batch, row]: deals the rows of each group at random into folds of near-equal size."""
    dealt = np.concatenate([np.arange(size) % folds for size in np.bincount(labels[0])])
    numbers = np.empty(labels.shape, dtype=np.uint8 if folds < 256 else np.intp)
    for slab in slabs(*labels.shape):
        order = np.argsort(labels[slab] + rng.random(labels[slab].shape), axis=1)
        np.put_along_axis(numbers[slab], order, dealt[None], axis=1)
    return numbers


def shuffled_positions(rng: np.random.Generator, size: int, shape: tuple[int, int]) -> Ints:
    """[size, *shape]: along the first axis, an independent permutation of range(size) in each cell."""
    positions = np.zeros((size, *shape), dtype=np.uint8)
    for item in range(1, size):
        # The new item takes a random place, and those at or behind it move up.
        positions[item] = uniform_rows(rng, item + 1, shape)
        positions[:item] += positions[:item] >= positions[item]
    return positions


def slabs(batch: int, n: int) -> Iterator[slice]:
    step = max(1, SLAB // n)
    return (slice(start, start + step) for start in range(0, batch, step))


def _random_words(rng: np.random.Generator, word: np.dtype[np.unsignedinteger], size: int) -> Ints:
    raw = rng.bit_generator.random_raw(-(-size * word.itemsize // 8))
    return raw.astype("<u8", copy=False).view(word)[:size]
