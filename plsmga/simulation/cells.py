"""From a spec's `simulation` section to the cells of a study, each with its populations."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from plsmga import limits
from plsmga.errors import Diagnostic, InputError, quoted
from plsmga.pls.model import Model
from plsmga.simulation import population
from plsmga.simulation.hypotheses import resolve_in_scenarios
from plsmga.simulation.layers import Layer, PopulationReader
from plsmga.spec.hypotheses import StatedHypothesis
from plsmga.spec.load import LoadedSpec
from plsmga.spec.simulation_section import Simulation
from plsmga.spec.source import Source
from plsmga.study.diagnosis import fewest_rows


@dataclass(frozen=True)
class Cell:
    scenario: str
    distribution: str
    size: str  # as the tables show it: 100, or 65/115/170
    sizes: dict[str, int]
    populations: dict[str, population.Indicators]
    hypotheses: tuple[StatedHypothesis, ...]

    @property
    def key(self) -> dict[str, str]:
        return {"scenario": self.scenario, "distribution": self.distribution, "size": self.size}


def make_cells(loaded: LoadedSpec) -> list[Cell]:
    simulation, source, model = loaded.spec.simulation, loaded.source, loaded.parameters.model
    if simulation is None:
        raise InputError(source.at((), "The spec has no simulation section.", "To analyse data, use `plsmga run`."))
    findings = list(_check_sizes(simulation, model, source))
    if "data" in loaded.spec.model_fields_set:
        findings.append(source.at(("data",), "A simulation has no data section.", "Remove one of the two.", key=True))
    if ambiguous := [control.name for control in model.control_terms if control.name in model.constructs]:
        message = f"A population cannot tell the control {quoted(ambiguous[0])} from the construct of that name."
        raise InputError(source.at(("model", "controls"), message, "Rename one of them.", key=True))
    if simulation.population.binary and "scaled" in simulation.distributions:
        place = source.locate(("simulation", "distributions"), "scaled")
        message = "The distribution scaled multiplies whole rows, so it cannot have binary controls."
        findings.append(source.at(place, message, "Use normal, likert or skewed."))
    populations: dict[str, dict[str, population.Indicators]] = {}
    for scenario, groups in simulation.scenarios.items():
        for group, changes in groups.items():
            layers: list[Layer] = [
                (("simulation", "population"), simulation.population),
                (("simulation", "scenarios", scenario, group), changes),
            ]
            try:
                populations.setdefault(scenario, {})[group] = PopulationReader(model, source, layers).indicators()
            except InputError as error:
                findings += error.diagnostics
    try:
        hypotheses = resolve_in_scenarios(loaded)
    except InputError as error:
        findings += error.diagnostics
    if findings:
        raise InputError(*dict.fromkeys(findings))
    cells = []
    for scenario, distribution, size in product(populations, simulation.distributions, simulation.sizes):
        by_group = populations[scenario]
        sizes = dict(zip(by_group, np.resize(size, len(by_group)).tolist(), strict=True))
        cells.append(Cell(scenario, distribution, "/".join(map(str, size)), sizes, by_group, hypotheses[scenario]))
    return cells


def _check_sizes(simulation: Simulation, model: Model, source: Source) -> Iterator[Diagnostic]:
    needed, reason = fewest_rows(model)
    for scenario, groups in simulation.scenarios.items():
        if not 0 < len(groups) <= limits.GROUPS:
            message = f"The scenario {quoted(scenario)} has {len(groups)} groups; it needs 1 to {limits.GROUPS}."
            yield source.at(("simulation", "scenarios", scenario), message, "List them, as {g1: {}, g2: {}}.")
        for index, size in enumerate(simulation.sizes):
            place = ("simulation", "sizes", index)
            if len(size) not in (1, len(groups)):
                message = f"This entry sizes {len(size)} groups, but the scenario {quoted(scenario)} has {len(groups)}."
                yield source.at(place, message, "Give one size for all groups, or one for each.")
            elif min(size, default=needed) < needed:
                yield source.at(place, "A group this small has too few rows.", f"It needs {needed}, as {reason}.")
            elif np.resize(size, len(groups)).sum() > limits.ROWS:
                yield source.at(place, f"These groups pass the limit of {limits.ROWS:,} rows.", "Make them smaller.")
