"""Group labels stay as they are spelled, and doubtful ones are announced."""

from support import analyse, survey, where

import plsmga


def test_labels_stay_as_spelled_in_the_data_and_unquoted_in_the_spec(project, cli):
    frame = survey(dict.fromkeys(["NA", "NO", "None", "01", "1.0", " 1 ", "10", "2", " é "], 12))
    frame.to_csv("data.csv", index=False)
    results = plsmga.run("spec.yaml", overrides={"tests": [], "bootstrap.samples": 0})
    sizes = where(results.quality, measure="n")
    assert list(zip(sizes.group, sizes.value, strict=True)) == [
        ("01", 12),
        ("1", 24),
        ("2", 12),
        ("10", 12),
        ("NA", 12),
        ("NO", 12),
        ("None", 12),
        ("é", 12),
    ]
    assert any("'NA' is read as a group" in text for text in results.warnings)
    run = cli("validate", "spec.yaml", "--set", "data.groups={North: [NO, NA, None], 01: [01], one: [1.0]}")
    header, read, left_out = (" ".join(line.split()) for line in run.out.split("Rows")[1].strip().splitlines()[:3])
    assert (header, read) == ("North 01 one No group Total", "read 36 12 24 36 108")
    assert left_out == "left out: label not in data.groups 0 0 0 36 36"


def test_labels_that_differ_only_in_case_are_announced():
    frame = survey({"DE": 20, "de": 20, "FR": 20})
    for data in ({}, {"groups": ["DE", "FR"]}):
        assert any("'DE', 'de' differ only in case" in text for text in analyse(frame, data=data).warnings)
    assert not analyse(frame, data={"groups": {"DE": ["DE", "de"], "FR": "FR"}}).warnings
