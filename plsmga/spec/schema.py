"""Every key of a spec, with its type, range and default. `plsmga schema` is generated from these."""

import codecs
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    SerializerFunctionWrapHandler,
    Tag,
    field_validator,
    model_serializer,
    model_validator,
)

from plsmga import limits
from plsmga.spec.data_values import Answers, Condition, LabelsOrRange, Range, scales_by_name
from plsmga.spec.spelling import folded, group_label
from plsmga.spec.values import WHOLE, Code, Distinct, Label, Name, Section, Several, once_each

Kind = Literal[
    "path", "loading", "weight", "r2", "r2_adjusted", "specific_indirect", "indirect", "total", "custom",
    "control", "simple_slope", "conditional_indirect", "moderated_mediation",
]  # fmt: skip
TestName = Literal[
    "micom", "distance", "omnibus", "otg", "jackknife", "permutation", "studentized",
    "parametric", "welch", "henseler", "confidence_set", "moderation",
]  # fmt: skip
IntervalName = Literal["normal", "basic", "percentile", "bc", "bca", "shi", "jackknife"]
Samples = Annotated[int, Field(ge=0, le=limits.RESAMPLES), WHOLE]
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "spaces": " ", "comma": ",", "semicolon": ";"}
CodesOrCodesByColumn = Annotated[
    Annotated[Several[Code], Tag("for all")] | Annotated[dict[Name, Several[Code]], Tag("by column")],
    Discriminator(lambda value: "by column" if isinstance(value, dict) else "for all"),
]


class Data(Section):
    file: str | None = None
    """The data file, relative to the spec: delimited text, a workbook, SPSS, Stata, R or Parquet data, or a zip."""
    files: dict[Label, str] | None = Field(default=None, min_length=1)
    """One file per group, in place of file and group. Of a workbook, the sheet named as the group is taken."""
    group: Name | None = None
    """The column that holds each row's group. Without it there is one group, named all."""
    groups: dict[Label, LabelsOrRange] | None = Field(default=None, min_length=1)
    """The groups to use and their order, or new groups that merge labels or hold a range of numbers."""
    rename: dict[Name, Name] = Field(default={})
    """Short names for the file's columns; all other keys use these."""
    where: dict[Name, Condition] = Field(default={})
    """Keeps the rows that meet all: per column a value, a list, a range such as {from: 18}, or {not: [...]}."""
    answers: Answers = ()
    """Worded answers: a list that is coded 1, 2, 3, or each with its number; for all, or by column or construct."""
    id: Name | None = None
    """The column of respondents or teams. Rows with the same value are not independent, and are resampled together."""
    weight: Name | None = None
    """The column of survey weights."""
    missing_codes: CodesOrCodesByColumn = ()
    """Values or value labels that stand for no answer: a list for all columns, or a list by column."""
    missing: Literal["listwise", "impute", "mean", "error"] = "listwise"
    """Drop incomplete rows, draw each gap given the row's other answers, fill in the group's mean, or stop."""
    reverse: Distinct[Name] = ()
    """Reverse-keyed indicators."""
    categorical: Distinct[Name] = ()
    """Controls whose numbers are categories. Text always is."""
    separator: str | None = None
    """One character, or tab or space. Detected unless given."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Detected unless given."""
    encoding: str | None = None
    """Such as utf-8 or cp1250. Detected unless given."""
    sheet: Name | None = None
    """The name or number (from 1) of the worksheet, or of the data frame in R data. Detected unless given."""
    member: Name | None = None
    """The file to take from a zip. Detected unless given."""
    row_names: bool | None = None
    """Whether each row starts with a name for which the header has no cell, as in R. Detected unless given."""
    short_rows: Literal["error", "pad"] = "error"
    """What to do with a row that has fewer cells than the header: stop, or take its last cells as empty."""

    @property
    def merged_labels(self) -> dict[str, tuple[str, ...]]:
        return {name: own for name, own in (self.groups or {}).items() if isinstance(own, tuple)}

    @property
    def ranges(self) -> dict[str, Range]:
        return {name: own for name, own in (self.groups or {}).items() if isinstance(own, Range)}

    @property
    def answer_words(self) -> list[str]:
        return [word for scale in scales_by_name(self.answers).values() or [self.answers] for word in scale]

    def codes_of(self, column: str) -> tuple[float | str, ...]:
        codes = self.missing_codes
        return codes.get(column, ()) if isinstance(codes, dict) else codes

    def code_words(self, column: str) -> set[str]:
        """Its codes that are text, in the form in which cells and value labels are matched."""
        return {folded(code) for code in self.codes_of(column) if isinstance(code, str)}

    @field_validator("group", mode="before", json_schema_input_type=Name | None)
    @classmethod
    def _one_column(cls, value: Any) -> Any:
        if isinstance(value, list):
            raise ValueError("must be one column; to cross several, combine them into one in the data file")
        return value

    @field_validator("groups", mode="before", json_schema_input_type=Several[Label] | dict[str, LabelsOrRange] | None)
    @classmethod
    def _each_label_a_group(cls, value: Any) -> Any:
        labels = [value] if isinstance(value, str) else value
        if isinstance(labels, list) and all(isinstance(label, str | int | float) for label in labels):
            return {label: [label] for label in once_each(tuple(group_label(str(label)) for label in labels))}
        return value

    @field_validator("groups", "files", mode="before")
    @classmethod
    def _each_group_once(cls, value: Any) -> Any:
        if isinstance(value, dict):
            once_each(tuple(map(group_label, value)))
        return value

    @field_validator("answers", mode="before", json_schema_input_type=Answers | None)
    @classmethod
    def _none_yet(cls, value: Any) -> Any:
        return () if value is None else value

    @field_validator("separator")
    @classmethod
    def _one_character(cls, value: str | None) -> str | None:
        value = value and _SEPARATOR_NAMES.get(value.lower(), value)
        if value is not None and (len(value) != 1 or value in '"\r\n\0'):
            raise ValueError("must be one character, or the word tab or space")
        return value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, value: str | None) -> str | None:
        try:
            b"1234".decode(value or "ascii", "replace")
        except (LookupError, ValueError):
            raise ValueError("must be a known encoding, such as utf-8, utf-16 or cp1252") from None
        return value and codecs.lookup(value).name


class Construct(Section):
    indicators: Distinct[Name] = Field(default=(), min_length=1)
    """Columns of the data."""
    constructs: Distinct[Name] = Field(default=(), min_length=1)
    """In place of indicators: the parts of a higher-order construct."""
    mode: Literal["A", "B", "sum"] = "A"
    """A: correlation weights. B: regression weights. sum: equal weights."""

    @model_validator(mode="after")
    def _one_kind_of_measures(self) -> "Construct":
        if bool(self.indicators) == bool(self.constructs):
            raise ValueError("needs either indicators, or constructs as its parts")
        return self

    @model_serializer(mode="wrap")
    def _only_its_own_kind(self, handler: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in handler(self).items() if value}


def _indicators_alone(value: Any) -> Any:
    return value if isinstance(value, dict) else {"indicators": value}


ConstructOrList = Annotated[
    Construct, BeforeValidator(_indicators_alone, json_schema_input_type=Construct | Several[Name])
]


class ModelSection(Section):
    constructs: dict[Name, ConstructOrList] = Field(min_length=1)
    """Each construct with its indicators; a plain list is Mode A."""
    paths: Several[str] = Field(min_length=1)
    """Such as 'Service, Price -> Loyalty': each left name to each right name. Chains too. 'A * M' is a product."""
    controls: dict[Name, Distinct[Name]] = Field(default={})
    """Per outcome, columns of the data that are held constant in its regression."""
    higher_order: Literal["disjoint", "embedded"] = "disjoint"
    """The two-stage approach for higher-order constructs."""
    scheme: Literal["path", "centroid", "factorial"] = "path"
    """The inner weighting scheme."""
    consistent: bool = False
    """Consistent PLS (PLSc) for Mode A constructs."""
    sign: Literal["none", "construct", "individual"] = "none"
    """What to do about constructs that come out mirrored."""
    tolerance: float = Field(default=1e-7, ge=1e-14, le=0.1)
    """The iteration stops when no weight moves by more than this."""
    max_iterations: Annotated[int, Field(ge=1, le=100_000), WHOLE] = 300

    @property
    def indicators(self) -> list[str]:
        return [name for construct in self.constructs.values() for name in construct.indicators]

    def items_of(self, construct: str) -> list[str]:
        """Its indicators, or its parts'."""
        own = self.constructs[construct]
        return [
            *own.indicators,
            *(x for part in own.constructs if part in self.constructs for x in self.constructs[part].indicators),
        ]

    @property
    def control_variables(self) -> list[str]:
        return list(dict.fromkeys(name for names in self.controls.values() for name in names))


class Bootstrap(Section):
    samples: Samples = 10_000
    """Per group. 0 skips the bootstrap."""
    intervals: Distinct[IntervalName] = ("percentile", "bca")
    inner_samples: Annotated[int, Field(ge=2, le=100_000), WHOLE] = 500
    """Second-level samples of each bootstrap sample, for shi only."""
    acceleration: Literal["jackknife", "bootstrap"] = "jackknife"
    """Where BCa takes its acceleration from."""
    r2: Literal["refit", "fixed_correlations"] = "refit"
    """How R² is computed in a resample."""
    shi: Literal["calibrated", "published"] = "calibrated"

    @field_validator("samples")
    @classmethod
    def _enough_for_a_spread(cls, value: int) -> int:
        if value == 1:
            raise ValueError("must be 0 or at least 2")
        return value


class Permutation(Section):
    samples: Samples = 5_000
    """Per pair of groups, and once more for all groups. 0 skips the permutation tests."""
    standardize: bool = True
    """Standardize within each group before permuting. MICOM never does."""


class Micom(Section):
    confirm: bool = True
    """Step 2 counts only if the jackknife confirms it. false gives the published verdict."""


class Henseler(Section):
    center: bool = True
    """Centre each group's draws on its estimate."""


class ConfidenceSet(Section):
    interval: IntervalName | None = None
    """By default shi if it is computed, else the last of bootstrap.intervals."""


class Distance(Section):
    saturated: bool = False
    """Use the estimated construct correlations, not those that the paths imply."""


class CrossValidation(Section):
    folds: Annotated[int, Field(ge=2, le=limits.ROWS), WHOLE] = 10
    """As many as a group has rows, or more, is leave-one-out."""
    repeats: Annotated[int, Field(ge=1, le=100_000), WHOLE] = 10


class Check(Section):
    name: Name | None = None
    table: str
    """A result table, such as comparisons."""
    where: dict[str, Several[str | float | bool | None] | None] = Field(default={})
    """Selects rows: a value, or a list of values, per column."""
    require: str
    """One comparison that must hold in every selected row, such as 'p_adjusted > 0.05'."""
    severity: Literal["error", "warning"] = "error"


Correlation = Annotated[float, Field(gt=-1, lt=1)]


class Population(Section):
    paths: dict[str, float] = Field(default={})
    """Standardized coefficients, such as 'Service -> Loyalty: 0.3'. Others are 0."""
    correlations: dict[str, Correlation] = Field(default={})
    """Of exogenous constructs, such as '"Service, Price": 0.5'. Others are 0."""
    loadings: dict[Name, Several[Annotated[float, Field(ge=-1, le=1)]]] = Field(default={})
    """Of common factors."""
    weights: dict[Name, Several[Annotated[float, Field(ge=-1e6, le=1e6)]]] = Field(default={})
    """Of composites; rescaled to unit variance."""
    indicator_correlations: dict[Name, Several[Correlation]] = Field(default={})
    """Within a composite: r12, r13, ..., r23, ... By default 0."""
    means: dict[Name, Annotated[float, Field(ge=-3, le=3)]] = Field(default={})
    """Of constructs, in standard deviations; each indicator moves by its loading times it. Others are 0."""
    gaps: float | None = Field(default=None, ge=0, le=0.5)
    """The share of cells that are missing, at random. By default 0."""
    stability: float | None = Field(default=None, ge=0, lt=1)
    """Makes a panel: how a respondent's values correlate between the groups. A smaller group has drop-outs."""
    team_size: Several[Annotated[int, Field(ge=1, le=limits.ROWS), WHOLE]] | None = Field(
        default=None, min_length=1, max_length=2
    )
    """The rows in a team, or the least and the most."""
    icc: float | None = Field(default=None, ge=0, lt=1)
    """The share of each variable's variance that lies between teams. By default 0."""
    shared_teams: bool | None = None
    """Whether the groups are parts of the same teams. In a panel they always are."""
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
    """What is done about a population's gaps, as in data.missing."""
    ignore_design: bool = False
    """Analyse panels, teams and weighted samples as if they were not, to see what that does."""
    population: Population
    """Shared by all groups."""
    scenarios: dict[Name, dict[Label, Population]] = Field(default={"same": {"all": Population()}}, min_length=1)
    """Per scenario and group, what differs from the population. By default one group."""


class Spec(Section):
    """A multigroup analysis for `plsmga run`, or a study for `plsmga simulate`."""

    data: Data = Data()
    simulation: Simulation | None = None
    model: ModelSection
    seed: Annotated[int, Field(ge=0, lt=2**128), WHOLE] = 1
    alpha: float = Field(default=0.05, gt=0, lt=1)
    """The level of every test; intervals have level 1 − alpha."""
    max_failed: float = Field(default=0.1, ge=0, le=1)
    """The share of one procedure's resamples that may fail."""
    bootstrap: Bootstrap = Bootstrap()
    permutation: Permutation = Permutation()
    standard_errors: Literal["bootstrap", "jackknife"] = "bootstrap"
    compare: Distinct[Literal[Kind, "all"]] = ("path",)
    """The kinds of parameter that are tested between groups."""
    tests: Distinct[Literal[TestName, "all"]] = (
        "micom", "distance", "omnibus", "jackknife", "permutation", "parametric", "welch", "henseler",
    )  # fmt: skip
    adjust: Literal["holm", "none", "bonferroni", "sidak", "bh", "maxt"] = "holm"
    """The adjustment for multiple testing."""
    equivalence: float | None = Field(default=None, gt=0)
    """The smallest difference that matters. The jackknife test then says which parameters are equivalent."""
    pooled: bool = False
    """Also estimate all rows together, as the group named all. It is in no test between groups."""
    assess: Distinct[Literal["fit", "htmt"]] = ()
    """The model's fit with its bootstrap test; HTMT and HTMT2 with their upper limits."""
    micom: Micom = Micom()
    henseler: Henseler = Henseler()
    confidence_set: ConfidenceSet = ConfidenceSet()
    distance: Distance = Distance()
    effects: dict[Name, Name] = Field(default={})
    """Named functions of parameters, such as 'path(A, C) - path(B, C)'."""
    cross_validation: CrossValidation | None = None
    """PLSpredict; off unless given."""
    checks: tuple[Check, ...] = ()
    """Conditions on the result tables. One that fails gives exit code 1."""

    @property
    def columns(self) -> list[str]:
        """All that are read from the data."""
        named = [*self.model.indicators, *self.model.control_variables, self.data.group, *self.data.where]
        named += [self.data.id, self.data.weight]
        return list(dict.fromkeys(filter(None, named)))

    @property
    def compared_kinds(self) -> tuple[str, ...]:
        return get_args(Kind) if "all" in self.compare else self.compare

    @property
    def test_names(self) -> tuple[str, ...]:
        return tuple(name for name in get_args(TestName) if name in self.tests or "all" in self.tests)

    @property
    def interval_names(self) -> tuple[str, ...]:
        """Those listed, and the one that the confidence set approach asks for."""
        extra = self.confidence_set.interval if "confidence_set" in self.test_names else None
        names = [*self.bootstrap.intervals, *([extra] if extra else [])]
        return tuple(name for name in dict.fromkeys(names) if self.bootstrap.samples or name == "jackknife")

    @property
    def has_standard_errors(self) -> bool:
        return bool(self.bootstrap.samples) or self.standard_errors == "jackknife"

    @property
    def rests_on_jackknife(self) -> bool:
        """Whether standard errors or BCa intervals need it, so that there is no result without it."""
        accelerated = "bca" in self.interval_names and self.bootstrap.acceleration == "jackknife"
        return accelerated or self.standard_errors == "jackknife"

    @property
    def names_jackknife(self) -> bool:
        """Whether it is asked for, and not only run for a default test or to confirm another."""
        as_test = "tests" in self.model_fields_set and "jackknife" in self.tests
        return self.rests_on_jackknife or as_test or "jackknife" in self.interval_names

    @property
    def confidence_set_interval(self) -> str | None:
        names = self.interval_names
        if not names:
            return None
        chosen = self.confidence_set.interval or ("shi" if "shi" in names else names[-1])
        return chosen if self.bootstrap.samples or chosen == "jackknife" else None


def json_schema() -> dict[str, Any]:
    """Draft 7, which editors understand best."""
    schema = Spec.model_json_schema(ref_template="#/definitions/{model}")
    schema["definitions"] = schema.pop("$defs")
    return {"$schema": "http://json-schema.org/draft-07/schema#", **schema, "title": "plsmga spec"}
