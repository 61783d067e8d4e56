"""Three groups' pairs."""

from dataclasses import replace

from helpers.written_rows import NO_DOUBT

AB, AC, BC = ("a", "b"), ("a", "c"), ("b", "c")
PAIR = {"group_1": "a", "group_2": "b"}
SOURCES = replace(NO_DOUBT, weak={"W": ("b",)})
