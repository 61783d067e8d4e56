"""The summary of a run, by heading."""

from support import survey

TWO = survey({"a": 150, "b": 150}, direct={"b": -0.4})
THREE = survey({"a": 120, "b": 120, "c": 120}, direct={"c": -0.5})
FEW = {"permutation": {"samples": 199}, "bootstrap": {"samples": 99, "intervals": []}}
STEPS = ["micom", "distance", "omnibus", "jackknife"]


def lines(results):
    return dict(results.document.summary)
