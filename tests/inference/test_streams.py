"""A random stream depends on its seed and its key, and on nothing else."""

from plsmga.inference.streams import stream


def test_the_same_seed_and_key_give_the_same_numbers():
    assert stream(1, "bootstrap", ("a",), 0).bytes(16) == stream(1, "bootstrap", ("a",), 0).bytes(16)


def test_another_seed_procedure_group_or_batch_gives_other_numbers():
    cases = [
        (1, "bootstrap", "a", 0),
        (2, "bootstrap", "a", 0),
        (1, "shi", "a", 0),
        (1, "bootstrap", "b", 0),
        (1, "bootstrap", "a", 1),
    ]
    assert len({stream(*case).bytes(16) for case in cases}) == len(cases)
