"""Models in stages, and their simulated data."""

import pytest
from plain_stages import model_of, staged_survey

TWO_WHOLES = ["H -> X", "H -> K", "X -> K", "K -> Y", "X -> Y"]
MODERATED = ["H -> X", "H -> Y", "X -> Y", "W -> Y", "X * W -> Y"]
THREE_WAY = [*MODERATED, "H * X -> Y", "H * W -> Y", "X * W * H -> Y"]
CONTROLS = {"Y": ["age", "kind"], "X": ["age"]}
MODELS = {
    **{
        f"{approach} {first} {second}": model_of(
            TWO_WHOLES, {"H": ("AB", first), "K": ("CD", second)}, higher_order=approach
        )
        for approach in ("disjoint", "embedded")
        for first, second in (("A", "B"), ("B", "sum"), ("sum", "A"))
    },
    "three-way": model_of(THREE_WAY, {"H": ("AB", "A")}, controls=CONTROLS),
    "embedded product": model_of([*MODERATED, "H * W -> Y"], {"H": ("AB", "B")}, higher_order="embedded"),
    "cubic": model_of(["X -> Y", "W -> Y", "X * X -> Y", "X * X * X -> Y"]),
    "controls": model_of(["X -> Y", "W -> X"], controls=CONTROLS),
}
FULL = model_of(MODERATED, {"H": ("AB", "A")}, controls=CONTROLS)
DATA = staged_survey()


def assert_same(parameters, values, expected):
    found = {(p.kind, p.label): value for p, value in zip(parameters.all, values, strict=False)}
    wanted = {key: value for key, value in expected.values.items() if key in found}
    assert len(wanted) >= parameters.base_count
    assert {key: found[key] for key in wanted} == pytest.approx(wanted, abs=2e-6)
