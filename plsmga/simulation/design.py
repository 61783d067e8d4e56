"""From a spec's `simulation` section to the cells of a study, each with its populations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import comb

import numpy as np

from plsmga import limits
from plsmga.arrays import Floats
from plsmga.errors import Diagnostic, InputError, listing, quoted, suggestion
from plsmga.pls.model import Model
from plsmga.runner.diagnosis import fewest_rows
from plsmga.simulation import population
from plsmga.spec.load import LoadedSpec
from plsmga.spec.schema import Population, Simulation
from plsmga.spec.source import KeyPath, Source
from plsmga.spec.structure import ARROW, names_in

Layer = tuple[KeyPath, Population]


@dataclass(frozen=True)
class Cell:
    scenario: str
    distribution: str
    size: str  # as the tables show it: 100, or 65/115/170
    sizes: dict[str, int]
    populations: dict[str, population.Indicators]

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
    populations: dict[str, dict[str, population.Indicators]] = {}
    for scenario, groups in simulation.scenarios.items():
        for group, own in groups.items():
            layers: list[Layer] = [
                (("simulation", "population"), simulation.population),
                (("simulation", "scenarios", scenario, group), own),
            ]
            try:
                populations.setdefault(scenario, {})[group] = _Reader(model, source, layers).indicators()
            except InputError as error:
                findings += error.diagnostics
    if findings:
        raise InputError(*dict.fromkeys(findings))
    return [
        Cell(
            scenario,
            distribution,
            "/".join(map(str, size)),
            dict(zip(groups, np.resize(size, len(groups)).tolist(), strict=True)),
            groups,
        )
        for (scenario, groups), distribution, size in product(
            populations.items(), simulation.distributions, simulation.sizes
        )
    ]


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


class _Reader:
    """One group's population: the shared layer, then the group's own on top."""

    def __init__(self, model: Model, source: Source, layers: Sequence[Layer]) -> None:
        self.model, self.source, self.layers = model, source, layers
        self.findings: list[Diagnostic] = []

    def indicators(self) -> population.Indicators:
        paths, exogenous, means = self.links("paths"), self.links("correlations"), self.means()
        gaps = [0, *(layer.gaps for _, layer in self.layers if layer.gaps is not None)][-1]
        try:
            blocks = self.blocks()
            if not self.findings:
                constructs = population.construct_correlations(self.model, paths, exogenous)
                correlations = population.indicator_correlations(self.model, constructs, blocks)
                loadings = np.concatenate([block.loadings for block in blocks])
                return population.Indicators(correlations, loadings * means[self.model.owner], gaps)
        except population.ImpossiblePopulation as error:
            (shared, _), (own, changes) = self.layers
            changed = any(vars(changes).values())
            whose = f" of group {own[-1]} in scenario {own[-2]}" if changed else ""
            place = (*(own if changed else shared), error.key)
            self.fault(place, f"The population{whose} is not positive definite: {error}.", "Make these values smaller.")
        raise InputError(*self.findings)

    def fault(self, place: KeyPath, message: str, help: str) -> None:
        self.findings.append(self.source.at(place, message, help, key=True))

    def links(self, key: str) -> dict[tuple[int, int], float]:
        names, directed = self.model.constructs, key == "paths"
        exogenous = [j for j in range(len(names)) if j not in self.model.predecessors]
        allowed = self.model.paths if directed else [(i, j) for i in exogenous for j in exogenous if i < j]
        by_names: dict[tuple[str, ...], tuple[int, int]] = {(names[i], names[j]): (i, j) for i, j in allowed}
        choices = [(" -> " if directed else ", ").join(pair) for pair in by_names]
        links = {}
        for place, layer in self.layers:
            for text, value in getattr(layer, key).items():
                ends = tuple(name for step in ARROW.split(text) for name in names_in(step, names))
                link = by_names.get(ends) or (None if directed else by_names.get(ends[::-1]))
                if link is None:
                    what = "path of the model" if directed else "pair of exogenous constructs"
                    self.fault((*place, key, text), f"{quoted(text)} is not one {what}.", suggestion(text, choices))
                else:
                    links[link] = value
        return links

    def means(self) -> Floats:
        means = dict.fromkeys(self.model.constructs, 0.0)
        for place, layer in self.layers:
            for name, value in layer.means.items():
                if name in means:
                    means[name] = value
                else:
                    self.fault((*place, "means", name), f"Unknown construct {quoted(name)}.", suggestion(name, means))
        return np.array(list(means.values()))

    def blocks(self) -> list[population.Block]:
        sizes = dict(zip(self.model.constructs, self.model.sizes, strict=True))
        measures = {name: ("loadings", (1.0,)) for name, size in sizes.items() if size == 1}
        within: dict[str, tuple[float, ...]] = {}
        for place, layer in self.layers:
            for key in ("loadings", "weights", "indicator_correlations"):
                for name, values in getattr(layer, key).items():
                    at = (*place, key, name)
                    if name not in sizes:
                        self.fault(at, f"Unknown construct {quoted(name)}.", suggestion(name, sizes))
                    elif len(values) != (count := comb(sizes[name], 2) if key.startswith("ind") else sizes[name]):
                        self.fault(at, f"{key} has {len(values)} values for {name}.", f"It needs {count}.")
                    elif key == "weights" and name in layer.loadings:
                        self.fault(at, f"{name} has both loadings and weights.", "It is a factor or a composite.")
                    elif key.startswith("ind") and measures.get(name, ("weights",))[0] != "weights":
                        self.fault(
                            at, f"{name} is a common factor.", "Its loadings fix its correlations; remove these."
                        )
                    elif key.startswith("ind"):
                        within[name] = values
                    else:
                        measures[name] = (key, values)
        if not self.findings and (lacking := [name for name in sizes if name not in measures]):
            message = f"The population has neither loadings nor weights for {listing(lacking)}."
            self.fault(self.layers[0][0], message, "Give loadings for a common factor, weights for a composite.")
        return [
            population.common_factor(name, measures[name][1])
            if measures[name][0] == "loadings"
            else population.composite(name, measures[name][1], within.get(name, ()))
            for name in (sizes if not self.findings else ())
        ]
