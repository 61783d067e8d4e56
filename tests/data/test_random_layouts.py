"""However the answers are worded, split into files and laid out, they give the clean rows or an error."""

import csv
import io
import random

import pytest
from exports import SCALE, TABLE, as_workbook
from support import INDICATORS, make_spec

from plsmga import InputError
from plsmga.batch.run_steps import ReadyRun, open_spec
from plsmga.data.load import load_data

# The groups' codes and the answers are all small numbers, so that a shift by one column would go unnoticed.
ROWS = [[{"north": 1, "south": 2}[g], *answers] for g, *answers in TABLE.iloc[20:100].to_numpy().tolist()]
EXTRAS = {
    "id": lambda i, rng: i + 1,
    "ResponseId": lambda i, rng: f"R_{i * 7919 % 1000}",
    "case": lambda i, rng: f"#{i + 1}",
    "gender": lambda i, rng: rng.randint(1, 2),
    "score": lambda i, rng: round(rng.random() * 100, 3),
    "comment": lambda i, rng: rng.choice(
        ["", "", "fine", 'too "long", really; yes', "a|b\tc", "two\nlines", "paid:\n" + "10, 25, 40, " * 5]
    ),
    "empty": lambda i, rng: "",
    "Type": lambda i, rng: "Preview" if i else "Response",
}
ENDS = ["Not at all", 2, 3, 4, 5, 6, "Completely"]
FROM_ZERO = ["Not at all", 1, 2, 3, 4, 5, "Completely"]
UNEVEN = ["None", 1, 2, 5, 10, 20, "More"]
SHUFFLED = [1, 2, 3, 7, 4, 5, 6]
NUMBERS = list(range(1, 8))
# The spec's answers; the ways in which a file may spell 1 to 7 beside them; and what the lowest answer becomes.
WORDINGS = [
    ([], [NUMBERS], 1),
    ([], [NUMBERS, [f"{k} - {w}" for k, w in enumerate(SCALE, 1)], [f"{w} ({k})" for k, w in enumerate(SCALE, 1)]], 1),
    ([], [NUMBERS, ["1 Never", 2, 3, 4, 5, 6, "7 Always"], ["1（从不）", 2, 3, 4, 5, 6, "7（总是）"]], 1),
    ([], [[f"{k} (per {unit})" for unit in ("year", "month", "week", "day") for k in (1, 2)][:7]], 1),
    ([], [["1 month", "3 months", "6 months", "1 year", "2 years", "5 years", "10 years"]], 1),
    (SCALE, [SCALE, NUMBERS, list(range(7))], 1),
    (ENDS, [ENDS, NUMBERS], 1),
    (FROM_ZERO, [FROM_ZERO, list(range(7))], 0),
    (UNEVEN, [UNEVEN], 1),
    (SHUFFLED, [SHUFFLED], 1),
    (dict(zip(SHUFFLED, NUMBERS, strict=True)), [SHUFFLED], 1),
    ({"Not at all": 1, "Completely": 7}, [ENDS, NUMBERS], 1),
]


class Export:
    """Files and a spec's data keys, with the rows that they hold."""

    def __init__(self, rng):
        self.rng = rng
        answers, spellings, self.lowest = rng.choice(WORDINGS) if rng.random() < 0.6 else WORDINGS[0]
        self.by_construct = rng.random() < 0.3
        self.data = {"answers": dict.fromkeys("XMY", answers) if answers and self.by_construct else answers}
        self.data |= {"missing_codes": ["Don't know"], "short_rows": rng.choice(["error", "error", "pad"])}
        self.expected = {"1": [], "2": []}
        if rng.random() < 0.35:
            self.data |= {"group": None, "files": {"1": "1.csv", "2": "2.csv"}}
            rows = {f"{g}.csv": [row for row in ROWS if row[0] == g] for g in (1, 2)}
        else:
            self.data["file"], rows = "data.csv", {"data.csv": ROWS}
        # The first file has the spec's own wording, and another may have a second one.
        chosen = [spellings[0] if answers else rng.choice(spellings), rng.choice(spellings)]
        self.files = {name: self._file(rows[name], spelling) for name, spelling in zip(rows, chosen, strict=False)}

    def _file(self, rows, spelling):
        rng, extras = self.rng, self.rng.sample(list(EXTRAS), self.rng.randint(0, 4))
        if rng.random() < 0.2:  # so that some columns lack the worded ends
            rows = [[g, *(min(6, max(2, a)) for a in answers[:4]), *answers[4:]] for g, *answers in rows]
        cells = [[g, *(spelling[a - 1] for a in answers)] for g, *answers in rows]
        values = [[g, *(a - 1 + self.lowest for a in answers)] for g, *answers in rows]
        if rng.random() < 0.15:
            cells.insert(0, [rows[0][0], *["Don't know"] * len(INDICATORS)])
        means = [round(sum(column) / len(rows), 3) for column in zip(*values, strict=True)][1:]
        are_numbers = spelling == NUMBERS and not self.data["answers"]
        has_id = are_numbers and rng.random() < 0.3
        if has_id:  # a respondent whose answers were filled in with the means
            cells.append([rows[-1][0], *means])
            values.append(cells[-1])
        for g, *answers in values:
            self.expected[str(g)].append(answers)
        columns = list(zip(["g", *INDICATORS], map(list, zip(*cells, strict=True)), strict=True))
        if rng.random() < 0.3:
            rng.shuffle(columns)
        for name in dict.fromkeys(["id"] * has_id + extras):
            extra = [EXTRAS[name](i, rng) for i in range(len(cells))]
            if not has_id and rng.random() < 0.2:
                extra[0] = ""
            is_unnamed = rng.random() < 0.35 and not (has_id and name == "id")
            place = rng.choice([0, len(columns), rng.randint(0, len(columns))])
            columns.insert(place, ("" if is_unnamed else name, extra))
        return self._laid_out(columns, dict(zip(INDICATORS, means, strict=True)) if are_numbers and not has_id else {})

    def _laid_out(self, columns, means):
        rng, header = self.rng, [name for name, _ in columns]
        rows = list(map(list, zip(*(cells for _, cells in columns), strict=True)))
        if rng.random() < 0.15:
            rows.insert(0, [f"How do you rate {name}?" if name else "" for name in header])
        if has_means := bool(means) and rng.random() < 0.4:
            rows.append([means.get(name, "") for name in header])
        style = rng.choice(["plain", "plain", "write.csv", "write.table", "short header", "trailing separator"])
        if style.startswith("write"):
            header = ["", *header] if style == "write.csv" else header
            rows = [["Mean" if has_means and i == len(rows) else str(i), *row] for i, row in enumerate(rows, 1)]
        while style == "short header" and not header[-1]:
            header.pop()
        rows = [[*row, ""] for row in rows] if style == "trailing separator" else rows
        width = len(rows[0])
        for row in rows if self.data["short_rows"] == "pad" and style == "plain" else ():
            while row[-1] == "":
                row.pop()

        def padded(*cells):
            return [*cells, *[""] * (width - len(cells))] if rng.random() < 0.5 else list(cells)

        title = [padded("Customer survey 2024"), padded("Exported", "today"), []][: rng.choice([0, 0, 1, 2, 3])]
        footer = [[], padded("Source: our own survey")] if rng.random() < 0.3 else []
        if style != "write.table" and rng.random() < 0.05:
            return as_workbook([*title, header, *rows, *footer])
        separator, text = rng.choice(",,;;\t| "), io.StringIO()
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
        writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"]))
        writer.writerows([*title, header, *rows, *footer])
        return text.getvalue().encode()


def outcome(seed, folder):
    export = Export(random.Random(seed))
    for name, content in export.files.items():
        (folder / name).write_bytes(content)
    loaded = open_spec(make_spec(data=export.data), [], None)
    try:
        groups = load_data(loaded.spec, loaded.parameters.model, loaded.source, folder).groups
        if {g.name: sorted(g.rows.tolist()) for g in groups} == {g: sorted(r) for g, r in export.expected.items()}:
            return "clean"
        ReadyRun.of(loaded, None)  # the run may still refuse these rows
    except InputError:
        return "refused"
    return "misread"


@pytest.mark.parametrize("first_seed", range(0, 600, 100))
def test_a_random_export(tmp_path, monkeypatch, first_seed):
    monkeypatch.chdir(tmp_path)
    outcomes = {seed: outcome(seed, tmp_path) for seed in range(first_seed, first_seed + 100)}
    assert [seed for seed, result in outcomes.items() if result == "misread"] == []
    assert list(outcomes.values()).count("clean") > 55, "refusing everything would pass too"
