import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from support import survey

from plsmga.data.starter_groupings import folder_names
from plsmga.data.starter_spec import starter_spec
from plsmga.spec.load import load_spec
from plsmga.store.catalogue import tables_of


def with_hypotheses(text):
    Path("starter.yaml").write_text(re.sub(r"(?m)^# (?=hypotheses|  H\d)", "", text), encoding="utf-8")
    return load_spec(Path("starter.yaml"), tables_of=tables_of).spec


def test_several_columns_become_groupings(project, cli):
    frame, k = survey(likert=True), np.arange(140)
    frame["What is your gender?"] = np.where(k % 20, np.where(k % 2, "man", "woman"), "Prefer not to say")
    frame.assign(Age=18 + k % 50, all=np.minimum(k, 40)).to_csv("data.csv", index=False)
    groups = [f"--group={name}" for name in ("gender", "age", "all", "g", "Age")]
    text = cli("init", "data.csv", *groups).out
    assert yaml.safe_load(text)["data"]["groupings"] == {
        "gender": {"group": "What is your gender?", "groups": ["man", "woman"]},
        "age": {"group": "Age", "groups": "median"},
        "by_all": {"group": "all", "groups": {"low": {"below": 40}, "high": {"from": 40}}},
        "g": {"group": "g"},
    }
    spec = with_hypotheses(text)
    assert list(spec.model.constructs) == ["X", "M", "Y"] and spec.data.group is None
    second = spec.hypotheses["H2"]
    assert (second.effect, second.expect, second.grouping) == ("X -> Y", "man > woman", "gender")


@pytest.mark.parametrize(("labels", "expected"), [("ab", ["a > b"]), (["<30", "30, or more"], ["differs"]), ("", [])])
def test_the_example_of_a_hypothesis_has_the_specs_own_names(project, labels, expected):
    survey(dict.fromkeys(labels or "a", 30), likert=True).to_csv("data.csv", index=False)
    text = starter_spec(Path("data.csv"), ["g"] if labels else [], "data.csv")
    assert "hypotheses" not in yaml.safe_load(text)
    assert [hypothesis.expect for hypothesis in with_hypotheses(text).hypotheses.values()] == ["positive", *expected]


def test_many_codes_stay_groups_if_each_has_enough_rows(project):
    survey(dict.fromkeys(range(1, 13), 30), likert=True).to_csv("data.csv", index=False)
    assert "groups" not in yaml.safe_load(starter_spec(Path("data.csv"), ["g"], "data.csv"))["data"]


def test_names_are_fit_for_folders():
    typed = ["Région", "region?", "REGION", "性别", "../Figures", "CON", "How many years have you worked?", "2nd"]
    names = ["region", "region_2", "region_3", "grouping4", "by_figures", "by_con", "many_years", "by_2nd"]
    assert list(folder_names({text: text for text in typed}).values()) == names
