"""Advice for single items whose words may be unordered categories, which must not be numbered as a scale."""

from collections.abc import Sequence

from plsmga.spec.model_section import ModelSection
from plsmga.spec.structure import ARROW, factors_in, names_in


def nominal_advice(columns: Sequence[str], categories: int, model: ModelSection) -> str | None:
    """The advice that precedes the list of answers. None unless each column is a single item that only predicts."""
    constructs = {name for name, c in model.constructs.items() if len(c.indicators) == 1 and c.indicators[0] in columns}
    lines = [[names_in(step, model.constructs) for step in ARROW.split(line)] for line in model.paths]
    sources = [factors_in(term, model.constructs) for steps in lines for step in steps[:-1] for term in step]
    outcomes = {name for steps in lines for step in steps[1:] for name in step}
    factors = constructs & {name for term in sources if len(term) > 1 for name in term}
    predictors = (constructs & {term[0] for term in sources}) - outcomes
    if len(factors | predictors) < len(columns) or categories < 2:
        return None
    if categories == 2:
        return f"Two categories are a valid {'moderator' if factors else 'predictor'}. Code them in either order"
    if factors:
        remedy = "cannot be a moderator: make them the groups with data.group"
    else:
        remedy = "cannot be a predictor: list the column under model.controls"
    return (
        f"Unordered categories {remedy}, and take its construct out of the model."
        " Only if they really are ordered, sort these from lowest to highest"
    )
