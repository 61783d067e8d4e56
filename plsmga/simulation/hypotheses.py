"""Finds the groups of a spec's hypotheses in each scenario."""

from collections.abc import Iterator
from dataclasses import replace

from plsmga.data.dataset import ALL
from plsmga.errors import Diagnostic, InputError, listing, quoted
from plsmga.spec.hypotheses import StatedHypothesis, resolve_hypotheses
from plsmga.spec.load import LoadedSpec
from plsmga.tables import Names


def resolve_in_scenarios(loaded: LoadedSpec) -> dict[str, tuple[StatedHypothesis, ...]]:
    """Every scenario needs every group that is named. With a hypothesis fewer, the others would be adjusted less."""
    spec = loaded.spec
    assert spec.simulation is not None
    scenarios = {name: tuple(groups) for name, groups in spec.simulation.scenarios.items() if groups}
    stated, scenarios_of = {}, dict[Diagnostic, list[str]]()
    for scenario, groups in scenarios.items():
        faults = list(_faults(loaded, scenario, groups))
        # What is said of too few groups in a data file would mislead here.
        testable = {name: h for name, h in spec.hypotheses.items() if h.is_against_zero or len(groups) > 1}
        try:
            of_scenario = spec.model_copy(update={"hypotheses": testable})
            stated[scenario] = resolve_hypotheses(of_scenario, loaded.parameters, {None: groups}, loaded.source)
        except InputError as error:
            faults += error.diagnostics
        for fault in faults:
            scenarios_of.setdefault(fault, []).append(scenario)
    if scenarios_of:
        everywhere = list(scenarios)
        raise InputError(*(f if names == everywhere else _only_in(f, names) for f, names in scenarios_of.items()))
    return stated


def _faults(loaded: LoadedSpec, scenario: str, groups: Names) -> Iterator[Diagnostic]:
    for name, hypothesis in loaded.spec.hypotheses.items():
        if len(groups) == 1 and not hypothesis.is_against_zero:
            message = f"The hypothesis {name} compares groups, but there is only one."
            help = "List the groups in simulation.scenarios, as in same: {g1: {}, g2: {}}."
            yield loaded.source.at(("hypotheses", name, "expect"), message, help)
        if len(groups) > 1 and ALL in groups and hypothesis.is_about_all_rows:
            message = f"A group is called '{ALL}', which is also the name of all rows together."
            yield loaded.source.at(("simulation", "scenarios", scenario, ALL), message, "Rename it.", key=True)


def _only_in(fault: Diagnostic, scenarios: list[str]) -> Diagnostic:
    where = f"In the scenario{'s' if scenarios[1:] else ''} {listing(map(quoted, scenarios))}"
    return replace(fault, message=f"{where}, {fault.message[0].lower()}{fault.message[1:]}")
