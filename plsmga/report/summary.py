"""The findings in words, in Klesel et al.'s order: invariance, all groups, pairs, single effects."""

from collections import Counter

from plsmga.errors import listing
from plsmga.report.text import in_words, number, p_phrase
from plsmga.report.words import pair_name, parameter_name
from plsmga.runner.study import Study
from plsmga.tables import Row, Tables, grouped, select

# Of the tests with the most decisions, the first of these speaks for the single effects.
_PREFERENCE = ["permutation", "studentized", "welch", "parametric", "henseler", "moderation", "confidence_set"]


def summarize(study: Study, tables: Tables) -> list[tuple[str, str]]:
    if not tables.keys() & {"invariance", "distances", "omnibus", "comparisons"}:
        paths = [row for row in select(tables["estimates"], kind="path") if row["p"] is not None]
        alpha = study.spec.alpha
        found = f" {sum(row['p'] <= alpha for row in paths)} of {len(paths)} path estimates have p <= {alpha:g}."
        hint = " To compare some, name their column in data.group." * (len(study.samples) == 1)
        return [("Groups", f"No groups were compared.{hint}" + (found if paths else ""))]
    procedure = _Procedure(study, tables)
    return [
        ("1. Invariance", procedure.invariance()),
        ("2. All groups", procedure.all_groups()),
        ("3. Pairs", procedure.pairs()),
        ("4. Single effects", procedure.effects()),
        ("Procedure", procedure.conclusion()),
        ("Close calls", _close_calls(study, tables)),
    ]


def _differences(found: list[str]) -> str:
    return f"differences in {in_words(found)}" if found else "no difference"


def _decided(rows: list[Row]) -> list[Row]:
    """The tests that could have rejected."""
    return [row for row in rows if row["significant"] is not None and not row.get("powerless")]


def _left_out(rows: list[Row]) -> str:
    spoiled = sum(row["mirrored"] for row in _decided(rows))
    undecided = len(rows) - len(_decided(rows))
    text = f" {spoiled} comparison(s) are spoiled by a mirrored construct and left out here." if spoiled else ""
    return text + (f" {undecided} could not be decided; see the warnings." if undecided else "")


class _Procedure:
    """Each step says what it found, and notes the pairs for which the procedure ends there."""

    def __init__(self, study: Study, tables: Tables) -> None:
        self.study, self.tables = study, tables
        self.pair_names = [f"{first.name} vs {second.name}" for first, second in study.pairs]
        self.stops: dict[str, str] = {}
        self.skipped: list[str] = []
        # The paper prefers the geodesic distance; the other stands in where that is undefined.
        whole = select(tables.get("distances", []), matrix="indicator")
        defined = all(row["p"] is not None for row in select(whole, distance="geodesic"))
        self.distance = "geodesic" if defined else "euclidean"
        self.distances = {pair_name(row): row for row in _decided(select(whole, distance=self.distance))}

    def stop(self, pairs: list[str], step: str) -> None:
        for pair in pairs:
            self.stops.setdefault(pair, step)

    def skip(self, step: str, table: str, test: str) -> str:
        self.skipped.append(step)
        return (
            "No decision was possible; see the warnings."
            if table in self.tables
            else f"Not tested; add {test} to tests."
        )

    def invariance(self) -> str:
        rows = select(self.tables.get("invariance", []), measure="compositional")
        if not _decided(rows):
            return self.skip("1", "invariance", "micom")
        mirrored = [row for row in rows if row["mirrored"]]
        rest = [row for row in rows if not row["mirrored"]]
        self.stop([pair_name(row) for row in mirrored + select(rest, verdict="none")], "step 1, without invariance")
        sentences = []
        for found, words in (
            (mirrored, "Mirrored, so not comparable until the signs are mended"),
            (select(rest, verdict="none"), "Not invariant, so not comparable"),
            (
                select(rest, verdict="partial"),
                "Partial invariance (paths can be compared, but means or variances differ)",
            ),
            (select(rest, verdict=None), "Undecided"),
        ):
            cases = [
                f"{name} ({listing(map(pair_name, own), 6)})" for (name,), own in grouped(found, "construct").items()
            ]
            sentences += [f"{words}: {in_words(cases)}."] if cases else []
        if not sentences:
            return "Full invariance: no construct was found to differ in composition, mean or variance."
        return " ".join(sentences + ["The rest have full invariance."] * bool(select(rest, verdict="full")))

    def all_groups(self) -> str:
        row = self.distances.get("all groups" if len(self.pair_names) > 1 else self.pair_names[0])
        if row is None:
            text = self.skip("2", "distances", "distance")
        else:
            verdict = (
                "The groups' models differ"
                if row["significant"]
                else "No difference between the groups' models was found"
            )
            text = f"{verdict} ({self.distance} distance, {p_phrase(row['p_adjusted'])})."
            self.stop([] if row["significant"] else self.pair_names, "step 2, with no overall difference")
        rows = select(self.tables.get("omnibus", []), test="omnibus")
        if _decided(rows):
            found = [parameter_name(row) for row in rows if row["significant"] and not row["mirrored"]]
            text += f" The omnibus test finds {_differences(found)}.{_left_out(rows)}"
        return text

    def pairs(self) -> str:
        if len(self.pair_names) == 1:
            return "With two groups, this is step 2."
        rows = [self.distances[pair] for pair in self.pair_names if pair in self.distances]
        if not rows:
            return self.skip("3", "distances", "distance")
        alike = [pair_name(row) for row in rows if not row["significant"]]
        self.stop(alike, "step 3, with no difference in the pair")
        differing = [f"{pair_name(row)} ({p_phrase(row['p_adjusted'])})" for row in rows if row["significant"]]
        if not differing:
            return "No pair's models were found to differ."
        return f"The models differ for {in_words(differing)}." + (
            f" No difference was found for {in_words(alike)}." if alike else ""
        )

    def effects(self) -> str:
        rows = self.tables.get("comparisons", [])
        decided = _decided(rows)
        if not decided:
            return self.skip("4", "comparisons", "permutation")
        sizes = [sample.n for sample in self.study.samples]
        preference = ["studentized"] * (max(sizes) > 2 * min(sizes)) + _PREFERENCE
        decisions = Counter(row["test"] for row in decided)
        lead = max(preference, key=lambda test: decisions[test])
        found, disputed = [], []
        for tests in grouped(select(decided, mirrored=False), "group_1", "group_2", "kind", "parameter").values():
            row = next(iter(select(tests, test=lead)), tests[0])
            agreeing = [test["test"] for test in tests if test["significant"]]
            name = f"{parameter_name(row)} in {pair_name(row)}"
            if lead in agreeing:
                facts = [f"{number(row['estimate_1'])} against {number(row['estimate_2'])}"]
                facts += [p_phrase(row["p_adjusted"])] if "p_adjusted" in row else []
                facts += [f"{len(agreeing)} of {len(tests)} tests"] * (len(tests) > 1)
                found.append(f"{name} ({', '.join(facts + ['exploratory'] * (pair_name(row) in self.stops))})")
            elif set(agreeing) - {"confidence_set"}:  # unadjusted and liberal, so alone it is no news
                disputed.append(f"{name} ({', '.join(agreeing)})")
        others = f" Only other tests find {in_words(disputed, 6)}." if disputed else ""
        return f"The {lead} test finds {_differences(found)}.{others}{_left_out(select(rows, test=lead))}"

    def subject(self, pairs: list[str]) -> str:
        return "It" if pairs == self.pair_names else f"For {in_words(pairs)}, it"

    def conclusion(self) -> str:
        sentences = []
        for step in dict.fromkeys(self.stops.values()):
            pairs = [pair for pair, where in self.stops.items() if where == step]
            sentences.append(f"{self.subject(pairs)} stops at {step}.")
        if going_on := [pair for pair in self.pair_names if pair not in self.stops]:
            sentences.append(f"{self.subject(going_on)} runs to the end.")
        if self.stops:
            sentences.append("Steps after a stop were computed all the same; read them as exploratory.")
        if self.skipped:
            sentences.append(f"Step {in_words(self.skipped)} of the four had no decision.")
        return " ".join(sentences)


def _close_calls(study: Study, tables: Tables) -> str:
    """An adjusted p is about a multiple of its p, and so is its Monte Carlo error."""
    cases = []
    for table in ("invariance", "distances", "omnibus", "comparisons"):
        for row in _decided(tables.get(table, [])):
            p, error = row.get("p"), row.get("p_mc_error")
            if (
                p
                and error
                and row["p_adjusted"] < 1
                and abs(row["p_adjusted"] - study.spec.alpha) <= 2 * error * row["p_adjusted"] / p
            ):
                if table == "invariance":
                    subject = f"MICOM {row['measure']} of {row['construct']}"
                elif table == "distances":
                    subject = f"{row['distance']} distance of the {row['matrix']} matrix"
                else:
                    subject = f"{row['test']} test of {parameter_name(row)}"
                cases.append(f"{subject} in {pair_name(row)} ({p_phrase(row['p_adjusted'])})")
    if not cases:
        return "No p-value lies within two Monte Carlo errors of alpha."
    return (
        "Within two Monte Carlo errors of alpha, so another seed could decide otherwise:"
        f" {in_words(cases, 8)}. More samples would settle them."
    )
