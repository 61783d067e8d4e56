"""What an earlier release wrote still opens, and the same spec still gives it."""

import shutil

import pytest
from support import ROOT, read_csv

RELEASED = ROOT / "tests/released"


@pytest.mark.parametrize(
    ("command", "name", "added"), [("run", "analysis", "differences"), ("simulate", "study", "rejections")]
)
def test_a_new_run_does_not_differ_from_a_released_folder(cli, tmp_path, command, name, added):
    assert cli(command, RELEASED / f"{name}.yaml", "--out", tmp_path, "--jobs", 1).code == 0
    for folders in ((RELEASED / name, tmp_path), (tmp_path, RELEASED / name)):
        run = cli("diff", *folders)
        assert run.code == 0 and "Not compared: the jackknife test" in run.out and f"{added}.csv" in run.out
    for old in (RELEASED / name).glob("*.csv"):
        columns = list(read_csv(old)[0])
        assert list(read_csv(tmp_path / old.name)[0])[: len(columns)] == columns


def test_what_version_0_2_0_could_not_write_is_mentioned_but_is_no_difference(cli, tmp_path):
    old = RELEASED / "0.2.0/analysis"
    assert cli("run", old.parent / "spec.yaml", "--out", tmp_path / "new", "--jobs", 1).code == 0
    for folders in ((old, tmp_path / "new"), (tmp_path / "new", old)):
        run = cli("diff", *folders)
        said = " ".join(run.out.split())
        assert run.code == 0 and all(new in said for new in ("sensitivity.csv", "sum scales", "binary moderator"))
    shutil.copytree(tmp_path / "new", tmp_path / "copy")
    (tmp_path / "copy/sensitivity.csv").unlink()
    assert cli("diff", tmp_path / "copy", tmp_path / "new").code == 1


def test_between_two_new_folders_a_missing_table_and_a_flipped_conclusion_count(cli, tmp_path):
    changes = {"all": [], "fewer": ["tests=[micom]"], "wide": ["equivalence=2"], "tight": ["equivalence=0.01"]}
    for name, settings in changes.items():
        arguments = [part for setting in settings for part in ("--set", setting)]
        assert cli("run", RELEASED / "analysis.yaml", *arguments, "--out", tmp_path / name).code == 0
    run = cli("diff", tmp_path / "fewer", tmp_path / "all")
    assert run.code == 1 and "differences.csv" in run.out and "Not compared" not in run.out
    run = cli("diff", tmp_path / "wide", tmp_path / "tight", "--tolerance", 10)
    assert run.code == 1 and "equivalent" in run.out.split("Decisions that flipped")[1]


def test_a_rerun_replaces_a_released_folder(cli, tmp_path):
    shutil.copytree(RELEASED / "analysis", tmp_path / "out")
    assert cli("run", RELEASED / "analysis.yaml", "--out", tmp_path / "out").code == 0
    assert "p_adjusted" in read_csv(tmp_path / "out/estimates.csv")[0]
