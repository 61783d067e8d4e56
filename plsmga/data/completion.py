"""Makes the groups complete: the controls' dummies, and no missing value."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from plsmga.arrays import Flags
from plsmga.data.controls import Categories, choose_dummies, expand, with_columns
from plsmga.data.dataset import Group, drop_unique_ids
from plsmga.data.dropping import without_careless_rows
from plsmga.data.missing import complete_group, dropped_rows
from plsmga.data.raw_groups import RawGroup
from plsmga.pls.model import Model
from plsmga.spec.schema import Spec
from plsmga.spec.source import Source


def rows_to_be_used(raw: RawGroup, spec: Spec, categories: Mapping[str, Categories]) -> Flags:
    """Under `missing: error`, it is `complete_group` that stops at a missing value and names it."""
    indicators, absent = spec.model.indicators, np.isnan(raw.as_read.rows)
    categorical = np.isin([*indicators, *spec.model.control_variables], list(categories))
    dropped = [dropped_rows(absent, len(indicators), categorical, spec.data.missing), *raw.careless.values()]
    return np.asarray(~np.any(dropped, axis=0) & raw.as_read.has_weight)


def complete_groups(
    raw_groups: list[RawGroup], model: Model, spec: Spec, categories: dict[str, Categories], source: Source
) -> tuple[Model, list[Group]]:
    """The model with its dummies, and the groups. It empties `raw_groups`, so that only one is ever held twice."""
    items, controls = len(spec.model.indicators), spec.model.control_variables
    if controls:
        used = {
            raw.as_read.name: raw.as_read.rows[rows_to_be_used(raw, spec, categories), items:] for raw in raw_groups
        }
        model = with_columns(model, choose_dummies(controls, categories, used, spec.data.reference, source))
    groups = []
    while raw_groups:
        file, group = raw_groups[0].file, without_careless_rows(raw_groups.pop(0))
        if controls:
            dummies = expand(group.rows[:, items:], controls, categories, model.control_terms)
            group = replace(group, rows=np.hstack([group.rows[:, :items], dummies]))
        groups.append(complete_group(group, model, spec.data.missing, spec.seed, file))
    return model, drop_unique_ids(groups)
