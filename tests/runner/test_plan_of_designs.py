"""Which tests run with panels, clusters and weights, and what is said of them."""

from itertools import permutations, product

import numpy as np
import pytest
from helpers.designs import FEW, PLAIN, TEAMS, panel
from support import analyse, prepared, survey

from plsmga.analyses.caveats import SkippedTests
from plsmga.analyses.invariance.findings import UnlikeParts
from plsmga.analyses.sample.caveats import FewUnits
from plsmga.resampling.restricted_permutation import arrangements


def test_tests_that_need_independent_groups_are_skipped_and_the_design_is_stated():
    results = analyse(panel(), data={"id": "id"}, tests="all", **FEW)
    skipped = ("otg", "studentized", "parametric", "welch", "henseler", "confidence_set", "moderation")
    assert SkippedTests(skipped, "the groups share clusters, so they are not independent") in results.findings.warnings
    assert set(results.comparisons.test) == {"permutation"} and results.findings.effects.lead == "jackknife"
    assert "formed a cluster (60 in a and 55 in b)" in results.methods and "Satterthwaite" not in results.methods
    weighted = analyse(TEAMS, data={"weight": "w"}, tests=["parametric", "welch"], **FEW)
    assert weighted.findings.effects.lead == "welch" and "weighted by w" in weighted.methods
    assert FewUnits(("a", "b"), 30) in analyse(TEAMS, data={"id": "team"}).findings.warnings


@pytest.mark.parametrize(("teams", "skipped"), [(5, True), (6, False)])
def test_permutations_are_skipped_where_the_clusters_have_too_few(teams, skipped):
    """One pair's distance needs 2/0.05 = 40 arrangements, and shared teams have 2^teams."""
    frame = PLAIN.assign(team=np.arange(140) % teams)
    results = analyse(frame, data={"id": "team"}, tests=["distance", "jackknife"], permutation={"samples": 99})
    assert results.distances.empty == skipped == any("so few clusters" in text for text in results.warnings)
    assert not skipped or "No difference between the groups' models" not in results.summary


@pytest.mark.parametrize(
    ("groups", "teams", "keys", "expected"),
    [
        # Shared teams: a pair's smallest p is 2/2^teams, and that of three groups 6/6^teams.
        ("ab", 6, {"compare": "all"}, {"micom", "distance"}),
        ("ab", 6, {}, {"micom", "distance"}),  # 3 paths × 1/32
        ("ab", 7, {}, {"micom", "distance", "permutation"}),
        ("ab", 6, {"compare": "all", "adjust": "maxt"}, {"micom", "distance", "permutation"}),
        ("abc", 3, {}, set()),  # 3 paths × 1/36
        ("abc", 3, {"adjust": "maxt"}, {"omnibus"}),
        ("abc", 6, {"adjust": "maxt"}, {"omnibus"}),  # 3 pairs × 1/32
        ("abc", 6, {"adjust": "bh"}, {"omnibus", "micom", "distance", "permutation"}),
        ("abc", 7, {}, {"omnibus", "micom", "distance"}),  # 3 pairs × 1/64, but not 9 × 1/64
    ],
)
def test_each_permutation_test_needs_the_arrangements_for_its_own_family(groups, teams, keys, expected):
    frame = survey(dict.fromkeys(groups, 42)).assign(team=lambda rows: np.arange(len(rows)) % teams)
    tests = ["micom", "distance", "omnibus", "permutation"]
    assert set(prepared(frame, data={"id": "team"}, tests=tests, **keys).plan.tests) == expected


def test_the_arrangements_of_three_groups_are_those_that_can_be_listed():
    teams = {"a": "pqst", "b": "pqu", "c": "pvw"}
    frame = survey({group: 12 * len(ids) for group, ids in teams.items()})
    frame["team"] = np.concatenate([np.repeat(list(ids), 12) for ids in teams.values()])
    # p is shuffled among three groups and q among two; s, t, u, v and w are dealt out.
    listed = set(product(permutations("abc"), permutations("ab"), permutations("aabcc")))
    assert arrangements(prepared(frame, data={"id": "team"}).plan.study.groups) == len(listed)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, set()),
        ({"tests": ["jackknife"]}, {"jackknife", "resampl"}),
        ({"tests": ["permutation"]}, {"permut", "resampl"}),
        ({"tests": ["micom"]}, {"jackknife", "permut", "resampl"}),
        ({"tests": ["micom"], "micom": {"confirm": False}}, {"permut", "resampl"}),
        ({"tests": ["permutation"], "permutation": {"samples": 0}}, set()),
    ],
)
def test_a_panels_methods_name_only_the_procedures_that_ran(keys, expected):
    frame = panel().assign(w=lambda rows: 1 + rows.index % 3)
    methods = analyse(frame, data={"id": "id", "weight": "w"}, **{"permutation": {"samples": 39}, **keys}).methods
    assert {word for word in ("jackknife", "permut", "resampl", "bootstrap") if word in methods.lower()} == expected


@pytest.mark.parametrize("errors", ["bootstrap", "jackknife"])
def test_the_methods_correct_a_bootstrap_variance_only_if_a_test_took_one(errors):
    methods = analyse(TEAMS, data={"id": "team"}, tests=["welch"], standard_errors=errors, **FEW).methods
    assert ("u/(u − 1)" in methods) == (errors == "bootstrap")


@pytest.mark.parametrize(("members", "warned"), [(4, True), (3, False)])
def test_leaders_against_their_clusters_draw_a_note_about_micom(members, warned):
    frame = survey({"a": 30, "b": 30 * members}).assign(team=lambda rows: np.arange(len(rows)) % 30)
    results = analyse(frame, data={"id": "team"}, tests=["micom"], permutation={"samples": 39})
    assert (UnlikeParts(("a", "b")) in results.findings.notes) == warned
