"""Comparing two result folders."""

from pathlib import Path

from support import read_csv


def test_diff(project, cli):
    for out, option in (
        ("old", []),
        ("same", ["--jobs", 2]),
        ("seed", ["--seed", 2]),
        ("fewer", ["--set", "tests=[welch]"]),
    ):
        cli("run", "spec.yaml", "--out", out, *option)
    assert cli("diff", "old", "same").code == 0
    run = cli("diff", "old", "seed", "--all")
    old, new = (float(read_csv(f"{out}/estimates.csv")[0]["se"]) for out in ("old", "seed"))
    assert run.code == 1 and f"a | path | X -> M se {old:.6g} {new:.6g} {new - old:+.3g}" in " ".join(run.out.split())
    assert "4 row(s) are in one folder only" in " ".join(cli("diff", "old", "fewer").out.split())
    table = Path("same/comparisons.csv")
    table.write_text(table.read_text().replace("false,false", "true,false", 1))
    run = cli("diff", "old", "same", "--tolerance", 100)
    assert run.code == 1 and "permutation | path | X -> M | a | b significant false true" in " ".join(run.out.split())
    table.write_text(
        Path("old/comparisons.csv")
        .read_text()
        .replace(read_csv(table)[0]["p"], str(float(read_csv(table)[0]["p"]) + 0.001))
    )
    assert [cli("diff", "old", "same", "--tolerance", x).code for x in (0.0005, 0.002)] == [1, 0]
    assert cli("diff", "old", "nowhere").code == 2
    Path("same/run.json").write_text('{"format": 2}')
    assert "later plsmga" in cli("diff", "old", "same").err
