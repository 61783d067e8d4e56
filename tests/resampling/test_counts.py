"""The drawing of resamples."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

from plsmga.inference.streams import stream
from plsmga.resampling import counts as draw


@pytest.mark.parametrize("n", [2, 65, 1000, 1500])
def test_rows_are_drawn_uniformly(n):
    values = draw.uniform_rows(stream(5), n, (1000, 2000))
    assert stats.chisquare(np.bincount(values.ravel(), minlength=n)).pvalue > 1e-4


def test_every_permutation_is_equally_likely():
    groupings = Counter(map(bytes, draw.permuted_labels(stream(5), [1, 2, 2], 30_000)))
    orders = Counter(map(bytes, draw.shuffled_positions(stream(5), 4, (1, 24_000))[:, 0].T.copy()))
    for found, possible in ((groupings, 30), (orders, 24)):
        assert len(found) == possible
        assert stats.chisquare(list(found.values())).pvalue > 1e-4


def test_tied_random_keys_do_not_change_the_group_sizes(monkeypatch):
    monkeypatch.setattr(draw, "_random_words", lambda rng, word, size: rng.integers(3, size=size).astype(word))
    assert (draw.permuted_labels(stream(1), [4, 6], 200).sum(axis=1) == 6).all()
