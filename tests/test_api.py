import numpy as np
import pandas as pd
import pytest
from plain import plain_pls
from support import INDICATORS, analyse, make_spec, snapshot, survey

import plsmga


def test_prints_and_writes_nothing_until_asked_and_then_what_the_cli_does(project, cli, capsys):
    before = snapshot(".")
    results = plsmga.run("spec.yaml")
    assert capsys.readouterr() == ("", "") and snapshot(".") == before
    written = results.write("api", reports=["md"])
    assert written[-1].name == "run.json"
    run = cli("run", "spec.yaml", "--out", "cli")
    assert snapshot("api", "*.csv") == snapshot("cli", "*.csv")
    results.show()
    shown = capsys.readouterr().out
    assert len(shown) > 1000 and run.out.startswith(shown)


def test_a_frame_equals_its_file_and_is_left_alone(project):
    frame = pd.read_csv("data.csv").astype({"g": "category", "x1": "Int64", "x2": "float32", "x3": str})
    copy = frame.copy()
    found, expected = (
        plsmga.run("spec.yaml", frame, overrides={"data.reverse": ["m1"]}),
        plsmga.run("spec.yaml", overrides={"data.reverse": ["m1"]}),
    )
    pd.testing.assert_frame_equal(frame, copy)
    assert found.tables.keys() == expected.tables.keys()
    for name, table in expected.tables.items():
        pd.testing.assert_frame_equal(found[name], table)
    assert found.omnibus.empty and "p_adjusted" in found.omnibus and found.passed


def test_scores_carry_the_frames_own_index():
    frame = survey().sample(frac=1, random_state=0)
    frame.index = [f"id{i}" for i in frame.index]
    frame.loc["id3", "x1"] = np.nan
    scores, rows = analyse(frame).scores, frame[frame.g == "a"].dropna()
    expected = pd.DataFrame(plain_pls(rows[INDICATORS].to_numpy()).scores, index=rows.index)
    pd.testing.assert_frame_equal(scores.loc["a"], expected, check_names=False, atol=1e-9)


def test_errors_are_exceptions_with_their_findings():
    with pytest.raises(plsmga.InputError) as caught:
        plsmga.run(make_spec(alpha=3, seeed=1), survey().drop(columns="y3"))
    assert len(caught.value.diagnostics) == 3
    with pytest.raises(plsmga.EstimationError):
        analyse(survey(), model={"max_iterations": 1})


def test_arguments_of_the_wrong_kind_are_named():
    with pytest.raises(plsmga.InputError, match="spec must be a path or a dict, but is of type DataFrame"):
        plsmga.run(survey(), make_spec())
    with pytest.raises(plsmga.InputError, match="data must be a path or a DataFrame, but is of type ndarray"):
        plsmga.run(make_spec(), survey().to_numpy())
