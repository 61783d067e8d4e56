"""The populations and questions of the calibration of hypotheses. The data is that of `plsmga simulate`."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations, product

from scipy.optimize import brentq

from benchmarks import surveys
from plsmga.simulation.cells import make_cells
from plsmga.simulation.truth import Truth
from plsmga.spec.load import load_spec

# At exactly 0, a construct without other ties would have no weights in the population.
NEXT_TO_ZERO = 1e-5
MODELS = {
    "three": {"constructs": {c: [f"{c.lower()}{k}" for k in "123"] for c in "XMY"}, "paths": ["X -> M", "X, M -> Y"]},
    "seven": surveys.PLAIN.model,
}
POPULATIONS = {
    "three": {"paths": {"X -> M": 0.5, "X -> Y": 0.3, "M -> Y": 0.3}, "loadings": {c: [0.8, 0.8, 0.7] for c in "XMY"}},
    "seven": {
        "paths": {f"{x} -> {y}": b for x, y, b in surveys.PLAIN.equations},
        "correlations": {f"{x}, {y}": surveys.CORRELATION for x, y in combinations("ABCD", 2)},
        "loadings": {c: [surveys.LOADING] * surveys.ITEMS for c in "ABCDEFG"},
    },
}
# The path that differs between two groups, with its two values.
DIFFERENCES = {"three": ("M -> Y", 0.45, 0.2), "seven": ("F -> G", 0.55, 0.25)}
UNRELATED = {"paths": {"D -> E": NEXT_TO_ZERO}, "correlations": {f"{x}, D": 0 for x in "ABC"}}


@dataclass(frozen=True)
class Question:
    """Hypotheses that are stated together, each as (effect, expect). It is counted whether any is supported."""

    column: str
    hypotheses: tuple[tuple[str, str], ...]
    one_sided: bool = False
    margin: float | None = None
    only_first: bool = False  # the others only enlarge the family


@dataclass(frozen=True)
class Cell:
    study: str
    model: str
    population: str  # its name
    groups: tuple[dict, ...]  # how each departs from the model's population
    sizes: tuple[int, ...]
    distribution: str = "likert"
    errors: str = "jackknife"  # of the tests against zero
    questions: tuple[Question, ...] = ()
    exploratory: str | None = None  # the path whose exploratory test is counted too
    facts: dict[str, float] = field(default_factory=dict)

    @property
    def key(self) -> dict[str, str]:
        size = "/".join(map(str, self.sizes))
        names = "study", "model", "population", "distribution", "errors"
        return {name: getattr(self, name) for name in names} | {"size": size}

    @property
    def counts_warnings(self) -> bool:
        """The sensitivity checks are slow and change no decision, so the easiest cells go without them and doubts."""
        return self.study == "zero" or len(set(self.sizes)) > 1 or "unrelated" in self.population

    def spec(self, **keys: object) -> dict[str, object]:
        scenario = {f"{self.study} {self.model} {self.population}": {f"g{g}": v for g, v in enumerate(self.groups, 1)}}
        simulation = {"population": POPULATIONS[self.model], "scenarios": scenario}
        return {
            "model": MODELS[self.model],
            "simulation": simulation | {"sizes": [list(self.sizes)], "distributions": [self.distribution]},
            "bootstrap": {"samples": 499 if self.errors == "bootstrap" else 0, "intervals": []},
            "standard_errors": self.errors,
            "tests": ["jackknife"] if self.exploratory else [],
            **keys,
        }

    def value(self, path: str) -> float:
        """What the estimator reaches in the first group, less what it reaches in the second."""
        loaded = load_spec(self.spec())
        truth = Truth(loaded.spec, loaded.parameters, make_cells(loaded)[0])
        first, *others = truth.values[:, loaded.parameters.row_of("path", path)]
        return float(first - sum(others[:1]))

    def tuned(self, path: str, value: float) -> "Cell":
        """With the first group's path set so that `value(path)` is this."""

        def with_path(b: float) -> Cell:
            first, *others = self.groups
            return replace(self, groups=(first | {"paths": first.get("paths", {}) | {path: b}}, *others))

        highest = min(0.75, 2 * value + 0.1)  # so that the outcome keeps a residual
        return with_path(brentq(lambda b: with_path(b).value(path) - value, -0.1, highest, xtol=1e-7))


def _of_a_null(effect: str, up: str, down: str, either: str, prefix: str = "") -> Iterator[Question]:
    yield from (Question(f"{prefix}one-sided", ((effect, expect),), one_sided=True) for expect in (up, down))
    yield Question(f"{prefix}two-sided", ((effect, either),))


def equal_groups() -> Iterator[Cell]:
    for model, distribution in (("three", "likert"), ("three", "skewed"), ("seven", "likert")):
        paths = list(POPULATIONS[model]["paths"])
        tested = paths if model == "three" else ["A -> E", "D -> E", "F -> G"]
        questions = [q for path in tested for q in _of_a_null(path, "g1 > g2", "g1 < g2", "g1 != g2")]
        questions += [Question("differs", ((path, "differs"),)) for path in tested]
        questions.append(Question("family, one-sided", tuple((path, "g1 > g2") for path in paths), one_sided=True))
        questions.append(Question("family, two-sided", tuple((path, "g1 != g2") for path in paths)))
        for sizes in ((100, 100, 100), (60, 300, 120), (300, 300, 300)):
            yield Cell("equal", model, "equal", ({},) * 3, sizes, distribution, questions=tuple(questions))
    questions = tuple(_of_a_null("D -> E", "g1 > g2", "g1 < g2", "g1 != g2"))
    yield Cell("equal", "seven", "D is unrelated", (UNRELATED,) * 2, (150, 150), questions=questions)


def different_groups() -> Iterator[Cell]:
    for model, distribution in (("three", "likert"), ("three", "skewed"), ("seven", "likert")):
        path, *values = DIFFERENCES[model]
        groups = tuple({"paths": {path: value}} for value in values)
        others = tuple((other, "g1 > g2") for other in list(POPULATIONS[model]["paths"])[:2])
        for sizes in ((150, 150), (60, 300), (300, 60), (400, 400)):
            cell = Cell("different", model, "different", groups, sizes, distribution, exploratory=path)
            margin = cell.value(path)
            questions = (
                Question("equivalence", ((path, "g1 = g2"),), margin=margin),
                Question("one of three", ((path, "g1 > g2"), *others), only_first=True),
                Question("two-sided", ((path, "g1 > g2"),)),
                Question("one-sided", ((path, "g1 > g2"),), one_sided=True),
                Question("wrong, two-sided", ((path, "g1 < g2"),)),
                Question("wrong, one-sided", ((path, "g1 < g2"),), one_sided=True),
            )
            yield replace(cell, questions=questions, facts={"margin": margin})


def _against_zero(cell: Cell, path: str, indirect: str, at_margin: str) -> Cell:
    questions = [*_of_a_null(path, "positive", "negative", "nonzero")]
    questions += _of_a_null(indirect, "positive", "negative", "nonzero", "indirect, ")
    questions.append(Question("family", ((path, "nonzero"), (indirect, "nonzero"))))
    margin = replace(cell, groups=cell.groups[:1], sizes=cell.sizes[:1]).value(at_margin)
    questions.append(Question("equivalence", ((at_margin, "negligible"),), margin=margin))
    return replace(cell, questions=tuple(questions), facts={"margin": margin})


def against_zero() -> Iterator[Cell]:
    of_three, of_seven = ("X -> M -> Y", "X -> Y"), ("D -> E -> F", "C -> E")
    for n, errors in product((60, 150, 400), ("bootstrap", "jackknife")):
        cell = Cell("zero", "three", "X -> M is 0", ({"paths": {"X -> M": 0}},), (n,), errors=errors)
        yield _against_zero(cell, "X -> M", *of_three)
        cell = replace(cell, population="M -> Y is 0", groups=({},), distribution="skewed")
        yield _against_zero(cell.tuned("M -> Y", 0), "M -> Y", *of_three)
        cell = Cell("zero", "seven", "D -> E is 0", ({},), (n,), errors=errors)
        yield _against_zero(cell.tuned("D -> E", 0), "D -> E", *of_seven)
        if n > 60:
            yield _against_zero(replace(cell, population="D is unrelated", groups=(UNRELATED,)), "D -> E", *of_seven)
    cell = Cell("zero", "three", "X -> M is 0", ({"paths": {"X -> M": 0}},) * 2, (60, 300))
    yield _against_zero(cell, "X -> M", *of_three)
    # No null of the estimator: X is measured with error, so M takes over some of its effect.
    cell = Cell("zero", "three", "M -> Y is 0 in the spec", ({"paths": {"M -> Y": 0}},), (400,))
    cell = _against_zero(cell, "M -> Y", *of_three)
    yield replace(cell, facts=cell.facts | {"value": cell.value("M -> Y")})


def without_an_effect() -> Iterator[Cell]:
    """For `detectable`: each is run briefly as it is, and then with the size that those runs called detectable."""
    weak = {"paths": {"M -> Y": 0}}
    for sizes, one_sided in (((150, 150), False), ((100, 300), False), ((300, 300), True)):
        question = Question("one-sided" if one_sided else "two-sided", (("M -> Y", "g1 > g2"),), one_sided)
        yield Cell("detectable", "three", "difference", (weak, weak), sizes, questions=(question,))
    question = Question("equivalence", (("M -> Y", "g1 = g2"),), margin=0.1)
    yield Cell("detectable", "three", "equal", (weak, weak), (150, 150), questions=(question,))
    for model, path in (("three", "M -> Y"), ("seven", "D -> E")):
        question = Question("two-sided", ((path, "positive"),))
        yield Cell("detectable", model, "effect", ({},), (150,), questions=(question,)).tuned(path, 0)
