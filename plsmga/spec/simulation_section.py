"""The keys under `simulation`."""

from typing import Annotated, Literal

from pydantic import Field

from plsmga import limits
from plsmga.spec.values import WHOLE, Distinct, Label, Name, Section, Several

Correlation = Annotated[float, Field(gt=-1, lt=1)]


class Population(Section):
    paths: dict[str, float] = Field(default={})
    """Standardized coefficients, such as 'Service -> Loyalty: 0.3', also of controls. Others are 0."""
    correlations: dict[str, Correlation] = Field(default={})
    """Correlations of exogenous constructs and controls, such as '"Service, Price": 0.5'. Others are 0."""
    loadings: dict[Name, Several[Annotated[float, Field(ge=-1, le=1)]]] = Field(default={})
    """Loadings of common factors."""
    weights: dict[Name, Several[Annotated[float, Field(ge=-1e6, le=1e6)]]] = Field(default={})
    """Weights of composites; rescaled to unit variance."""
    indicator_correlations: dict[Name, Several[Correlation]] = Field(default={})
    """Correlations within a composite: r12, r13, ..., r23, ... By default 0."""
    means: dict[Name, Annotated[float, Field(ge=-3, le=3)]] = Field(default={})
    """Construct means, in standard deviations; each indicator moves by its loading times it. Others are 0."""
    binary: dict[Name, Annotated[float, Field(ge=0.01, le=0.99)]] = Field(default={})
    """The controls that are 0 or 1, each with its share of ones. Others are normal."""
    gaps: float | None = Field(default=None, ge=0, le=0.5)
    """The share of cells that are missing, at random. By default 0."""
    stability: float | None = Field(default=None, ge=0, lt=1)
    """Makes a panel: how a respondent's values correlate between the groups. A smaller group has drop-outs."""
    team_size: Several[Annotated[int, Field(ge=1, le=limits.ROWS), WHOLE]] | None = Field(
        default=None, min_length=1, max_length=2
    )
    """The rows in a cluster, such as a team, or the least and the most."""
    icc: float | None = Field(default=None, ge=0, lt=1)
    """The share of each variable's variance that lies between clusters. By default 0."""
    shared_teams: bool | None = None
    """Whether the groups share the same clusters. In a panel they always are."""
    weight_spread: float | None = Field(default=None, ge=0, le=3)
    """Makes weights that are unrelated to the answers, with this ratio of their sd to their mean."""
    oversampling: float | None = Field(default=None, ge=1, le=3)
    """Samples respondents so that their overall level has this sd in place of 1, with weights that undo it."""


class Simulation(Section):
    runs: Annotated[int, Field(ge=1, le=10_000_000), WHOLE] = 300
    """Simulated data sets per scenario, distribution and size."""
    sizes: Distinct[Several[Annotated[int, Field(ge=3, le=limits.ROWS), WHOLE]]] = Field(min_length=1)
    """Rows per group; an inner list sizes each group."""
    distributions: Distinct[Literal["normal", "scaled", "likert", "skewed"]] = Field(default=("normal",), min_length=1)
    missing: Literal["listwise", "impute", "mean"] = "listwise"
    """What is done about a population's missing values, as in data.missing."""
    ignore_design: bool = False
    """Analyse panels, clusters and weighted samples as if they were not, to see what that does."""
    population: Population
    """The values that are shared by all groups."""
    scenarios: dict[Name, dict[Label, Population]] = Field(default={"same": {"all": Population()}}, min_length=1)
    """Per scenario and group, what differs from the population. By default one group."""
