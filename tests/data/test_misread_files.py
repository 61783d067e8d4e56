"""The simulated text files of cases/files, each with the right result."""

import pandas as pd
import pytest
import yaml
from support import ROOT, where

import plsmga
from plsmga import InputError

FILES = ROOT / "tests/cases/files"
CLEAN = {"DE": 0.3973, "FR": 0.4549}


def run(case, spec="spec.yaml", **overrides):
    return plsmga.run(FILES / case / spec, overrides=overrides, jobs=1)


def paths(results):
    return dict(where(results.estimates, kind="path").set_index("group").estimate.round(4))


def sizes(results):
    return list(where(results.quality, measure="n").value)


@pytest.mark.parametrize(
    "case", ["answers_numbers_ignored", "first_row_response", "hash_ids_pad", "number_space_label", "quoted_comment"]
)
def test_gives_the_clean_paths_of_all_rows(case):
    results = run(case)
    assert (paths(results), sizes(results), results.warnings) == (CLEAN, [40, 40], [])


def test_one_list_gives_one_coding_to_all_files():
    coded, plain = run("answers_list_per_file"), run("answers_list_per_file", "right.yaml")
    pd.testing.assert_frame_equal(coded.invariance, plain.invariance)
    assert coded.summary == plain.summary


def test_counts_in_different_units_are_not_merged_and_the_advice_works():
    with pytest.raises(InputError, match=r"'b3', the answers '\d \(per \w+\)' and .* have the same number") as caught:
        run("leading_number_units")
    answers = yaml.safe_load(caught.value.diagnostics[0].help.split("data.answers: ")[1])
    assert set(answers["b3"]) == set(pd.read_csv(FILES / "leading_number_units/d.csv").b3)
    numbers = {"b3": {answer: k for k, answer in enumerate(answers["b3"])}}
    assert sizes(run("leading_number_units", **{"data.answers": numbers})) == [40, 40]


def test_a_first_respondent_without_answers_is_no_header():
    with pytest.raises(InputError, match=r"(?s)In row 2, .* holds 'Don't know'.*data\.missing_codes"):
        run("first_row_dont_know")
    results = run("first_row_dont_know", **{"data.missing_codes": ["Don't know"]})
    assert results.document.record["groups"][0]["dropped"] == {"no answers": 1} and not results.warnings


def test_a_last_respondent_whose_answers_are_the_means_is_kept():
    results = run("mean_imputed_last")
    assert (sizes(results), results.warnings) == ([40, 40], [])
