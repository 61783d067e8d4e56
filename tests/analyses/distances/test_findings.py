"""Which distance test says whether the models differ."""

from helpers.pairs import AB, PAIR, SOURCES
from helpers.written_rows import of_test

from plsmga.analyses.distances.findings import ModelTest, find_model_tests
from plsmga.analyses.group_tests.rows import Family
from plsmga.analyses.invariance.findings import find_invariance


def distance(name, p, matrix="indicator", **cells):
    """Adjusted by a factor of 2."""
    result = {"p": p, "p_adjusted": p and 2 * p, "significant": p and 2 * p <= 0.05}
    return {"test": "distance", "matrix": matrix, "distance": name, **result, "mirrored": False, **cells}


def test_the_constructs_matrices_test_the_structural_model():
    rows = [distance("geodesic", 0.3, **PAIR), distance("geodesic", 0.01, "construct", mirrored=True, **PAIR)]
    assert find_model_tests(map(of_test, rows), "construct") == (ModelTest(AB, "geodesic", True, 0.02, True),)


def test_nothing_is_found_without_the_tables():
    assert find_invariance([], SOURCES) == find_model_tests([], "indicator") == ()


def test_the_geodesic_distance_of_the_indicators_decides():
    rows = [
        distance("geodesic", 0.01),
        distance("geodesic", 0.04, **PAIR),
        distance("euclidean", 0.3),
        distance("euclidean", None, **PAIR),
        distance("geodesic", None, "construct"),
    ]
    assert find_model_tests(map(of_test, rows), "indicator") == (
        ModelTest(None, "geodesic", True, 0.02),
        ModelTest(AB, "geodesic", False, 0.08),
    )


def test_the_euclidean_distance_stands_in_for_an_undefined_one():
    rows = [distance("geodesic", None, **PAIR), distance("euclidean", 0.01, **PAIR)]
    assert find_model_tests(map(of_test, rows), "indicator") == (ModelTest(AB, "euclidean", True, 0.02),)


def test_a_distance_that_could_not_have_rejected_says_nothing():
    assert (
        find_model_tests(map(of_test, [distance("geodesic", 0.1, family=Family(1, "none", 9, 20))]), "indicator") == ()
    )
