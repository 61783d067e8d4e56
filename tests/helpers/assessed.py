"""The data that the assessments are tested on."""

from support import survey

FRAME = survey({"a": 70, "b": 90})
FEW = {"bootstrap": {"samples": 49, "intervals": ["bca", "jackknife"]}, "permutation": {"samples": 39}}
