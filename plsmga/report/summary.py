"""The findings in words, in Klesel et al.'s order: invariance, all groups, pairs, single effects."""

from plsmga.report.comparison_sections import pair_name
from plsmga.report.text import in_words, number, p_phrase
from plsmga.runner.study import Study
from plsmga.tables import Row, Tables, distinct, grouped, select

# The first of these that was run speaks for the single effects.
_PREFERENCE = [
    "permutation",
    "studentized",
    "welch",
    "parametric",
    "henseler",
    "moderation",
    "confidence_set",
]


def summarize(study: Study, tables: Tables) -> list[tuple[str, str]]:
    if not tables.keys() & {"invariance", "distances", "omnibus", "comparisons"}:
        paths = [row for row in select(tables["estimates"], kind="path") if row["p"] is not None]
        alpha = study.spec.alpha
        found = f" {sum(row['p'] <= alpha for row in paths)} of {len(paths)} path estimates have p <= {alpha:g}."
        return [("Groups", "No groups were compared." + (found if paths else ""))]
    procedure = _Procedure(study, tables)
    return [
        ("1. Invariance", procedure.invariance()),
        ("2. All groups", procedure.all_groups()),
        ("3. Pairs", procedure.pairs()),
        ("4. Single effects", procedure.effects()),
        ("Procedure", procedure.conclusion()),
        ("Close calls", _close_calls(study, tables)),
    ]


def _effect(row: Row) -> str:
    return row["parameter"] if row["kind"] in ("path", "custom") else f"{row['kind']} {row['parameter']}"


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
        self.distances = {pair_name(row): row for row in select(whole, distance=self.distance) if row["p"] is not None}

    def stop(self, pairs: list[str], step: str) -> None:
        for pair in pairs:
            self.stops.setdefault(pair, step)

    def invariance(self) -> str:
        rows = select(self.tables.get("invariance", []), measure="compositional")
        if not rows:
            self.skipped.append("1")
            return "Not tested. The comparisons assume that each construct is measured alike; micom tests that."
        self.stop([pair_name(row) for row in select(rows, verdict="none")], "step 1, without invariance")
        sentences = []
        for verdict, words in (
            ("none", "Not invariant, so not comparable"),
            ("partial", "Partial invariance (paths can be compared, but means or variances differ)"),
            (None, "Undecided"),
        ):
            if found := grouped(select(rows, verdict=verdict), "construct"):
                cases = [f"{name} ({', '.join(map(pair_name, members))})" for (name,), members in found.items()]
                sentences.append(f"{words}: {in_words(cases)}.")
        if not sentences:
            return "Full invariance: no construct differs in composition, mean or variance."
        return " ".join(sentences + ["The rest have full invariance."] * bool(select(rows, verdict="full")))

    def all_groups(self) -> str:
        row = self.distances.get("all groups" if len(self.pair_names) > 1 else self.pair_names[0])
        if row is None:
            self.skipped.append("2")
            text = "The whole model was not tested; distance does that."
        else:
            verdict = (
                "The groups' models differ"
                if row["significant"]
                else "No difference between the groups' models was found"
            )
            text = f"{verdict} ({self.distance} distance, {p_phrase(row['p_adjusted'])})."
            self.stop([] if row["significant"] else self.pair_names, "step 2, with no overall difference")
        if rows := select(self.tables.get("omnibus", []), test="omnibus"):
            found = [_effect(row) for row in rows if row["significant"] and not row["mirrored"]]
            text += (
                f" The omnibus test finds differences in {in_words(found)}."
                if found
                else " The omnibus test finds no differing parameter."
            )
        return text

    def pairs(self) -> str:
        if len(self.pair_names) == 1:
            return "With two groups, this is step 2."
        rows = [self.distances[pair] for pair in self.pair_names if pair in self.distances]
        if not rows:
            self.skipped.append("3")
            return "Not tested."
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
        if not rows:
            self.skipped.append("4")
            return "Not tested."
        sizes = [sample.n for sample in self.study.samples]
        preference = ["studentized"] * (max(sizes) > 2 * min(sizes)) + _PREFERENCE
        lead = next(test for test in preference if (test,) in distinct(rows, "test"))
        found, disputed, spoiled = [], [], 0
        for tests in grouped(rows, "group_1", "group_2", "kind", "parameter").values():
            row = next(iter(select(tests, test=lead)), tests[0])
            agreeing = [test["test"] for test in tests if test["significant"]]
            name = f"{_effect(row)} in {pair_name(row)}"
            if row["mirrored"]:
                spoiled += 1
            elif lead in agreeing:
                facts = [f"{number(row['estimate_1'])} against {number(row['estimate_2'])}"]
                facts += [p_phrase(row["p_adjusted"])] if "p_adjusted" in row else []
                facts += [f"{len(agreeing)} of {len(tests)} tests"] * (len(tests) > 1)
                found.append(f"{name} ({', '.join(facts + ['exploratory'] * (pair_name(row) in self.stops))})")
            elif set(agreeing) - {"confidence_set"}:  # unadjusted and liberal, so alone it is no news
                disputed.append(f"{name} ({', '.join(agreeing)})")
        text = f"The {lead} test finds {f'differences in {in_words(found)}' if found else 'no difference'}."
        text += f" Only other tests find {in_words(disputed, 6)}." if disputed else ""
        return text + (
            f" {spoiled} comparison(s) are spoiled by a mirrored construct and left out here." if spoiled else ""
        )

    def conclusion(self) -> str:
        sentences = []
        for step in dict.fromkeys(self.stops.values()):
            pairs = [pair for pair, where in self.stops.items() if where == step]
            sentences.append(f"It stops at {step}{'' if pairs == self.pair_names else f', for {in_words(pairs)}'}.")
        if sentences:
            sentences.append("Later steps were computed all the same; read them there as exploratory.")
        if going_on := [pair for pair in self.pair_names if pair not in self.stops]:
            sentences.append(f"No step stops it{f' for {in_words(going_on)}' if self.stops else ''}.")
        if self.skipped:
            sentences.append(f"Step {in_words(self.skipped)} of the four had no test.")
        return " ".join(sentences)


def _close_calls(study: Study, tables: Tables) -> str:
    """An adjusted p is about a multiple of its p, and so is its Monte Carlo error."""
    cases = []
    for table in ("invariance", "distances", "omnibus", "comparisons"):
        for row in tables.get(table, []):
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
                    subject = f"{row['test']} test of {_effect(row)}"
                cases.append(f"{subject} in {pair_name(row)} ({p_phrase(row['p_adjusted'])})")
    if not cases:
        return "No p-value lies within two Monte Carlo errors of alpha."
    return (
        "Within two Monte Carlo errors of alpha, so another seed could decide otherwise:"
        f" {in_words(cases, 8)}. More samples would settle them."
    )
