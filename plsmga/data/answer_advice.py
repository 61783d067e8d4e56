"""The errors for answers that cannot be coded, each with a line to paste into the spec."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from plsmga.arrays import Floats
from plsmga.data.codes import looks_like_no_answer
from plsmga.data.codings import Coding, answer_key
from plsmga.data.nominal import nominal_advice
from plsmga.data.numbers import distinct_cells, is_word, read_number
from plsmga.data.scales import agreement_scale, in_natural_order, may_be_midpoint
from plsmga.data.table import Table
from plsmga.errors import Diagnostic, listing, quoted
from plsmga.spec.data_values import scales_by_name
from plsmga.spec.schema import Spec
from plsmga.spec.spelling import group_label, tidy, yaml_list, yaml_scalar
from plsmga.tables import grouped

# A column with more distinct answers is free text.
MOST_ANSWERS = 15


def describe_uncoded(
    table: Table, faulty: Mapping[str, Floats], decimal: str, spec: Spec, codings: Mapping[str, Coding]
) -> list[Diagnostic]:
    """An error for each column that cannot be coded; columns with the same words share one."""
    families: list[tuple[list[str], dict[str, str]]] = []
    for name, values in faulty.items():
        cells = distinct_cells(table.columns[name][np.isinf(values)])[1]
        words = {answer_key(cell): group_label(str(cell)) for cell in cells}
        if not (family := next((known for known in families if _same_scale(known[1], words)), None)):
            families.append(family := ([], {}))
        family[0].append(name)
        family[1].update(words | family[1])
    if scales_by_name(spec.data.answers):  # each entry of data.answers then needs its own line to paste
        families = [(columns, words) for names, words in families for columns in _entries(names, spec).values()]
    findings = []
    for (name, *others), words in families:
        rows, coding = np.flatnonzero(np.isinf(faulty[name])), codings.get(name, Coding())
        cell, line = table.columns[name][rows[0]], int(table.lines[rows[0]])
        what = "not in data.answers" if coding.answers else "not a number"
        message = f"In row {line}, the column {quoted(name)} holds {quoted(cell)}, which is {what}."
        message += f" Nor are {len(rows) - 1:,} more of its cells." if len(rows) > 1 else ""
        message += f" The same goes for {listing(others)}." if others else ""
        if not is_word(cell) and read_number(cell, decimal) is None:
            help = f"If '{',' if decimal == '.' else '.'}' is the decimal mark, set data.decimal to it."
        elif coding.codes and not is_word(cell) and not any(map(is_word, distinct_cells(table.columns[name])[1])):
            help = (
                f"The list codes its answers {min(coding.codes.values()):g} to {max(coding.codes.values()):g}. If this"
                " is a missing code, add it to data.missing_codes. Otherwise list it, or give each answer the number"
                " that this file has for it, as in answers: {Never: 0, Rarely: 1}."
            )
        else:
            help = " ".join(_remedies(table, [name, *others], list(words.values()), coding, spec, len(families) == 1))
        findings.append(Diagnostic(message, help, table.file, line))
    return findings


def _entries(columns: list[str], spec: Spec) -> dict[str, list[str]]:
    """The columns by their key in data.answers: their construct, if all of its items are among them."""
    free = set(columns) - scales_by_name(spec.data.answers).keys()
    covered = {name: c.indicators for name, c in spec.model.constructs.items() if free.issuperset(c.indicators)}
    keys = {item: name for name, items in covered.items() if name not in spec.columns for item in items}
    return grouped(columns, lambda column: keys.get(column, column))


def _same_scale(words: Iterable[str], others: Iterable[str]) -> bool:
    """Whether two sets of answers share most of their words, or make one agreement scale."""
    first, second = ({key for key in keys if not looks_like_no_answer(key)} or set(keys) for keys in (words, others))
    return len(first & second) > min(len(first), len(second)) / 2 or agreement_scale(first | second) is not None


def _remedies(
    table: Table, names: list[str], unread: list[str], coding: Coding, spec: Spec, alone: bool
) -> Iterator[str]:
    """Advice on answers that cannot be coded. The line to paste comes last, so that nothing follows it."""
    options = spec.data
    answers = [*unread, *coding.answers]
    missing = [w for w in unread if (looks_like_no_answer(w) and not may_be_midpoint(w, answers)) or w.startswith("#")]
    if missing:
        yield f"What stands for no answer goes in data.missing_codes: {yaml_list(missing[:MOST_ANSWERS])}."
    if len(missing) == len(unread):
        return
    # If most of a column's answers are not listed, it has a scale of its own.
    cells_of_first = distinct_cells(table.columns[names[0]])[1]
    coding = coding if 2 * sum(map(coding.lists, cells_of_first)) > len(cells_of_first) else Coding()
    present = {answer_key(answer): answer for answer in coding.answers}
    for name in names:
        cells = (cell for cell in distinct_cells(table.columns[name])[1] if cell is not None and tidy(str(cell)))
        no_answers = {*map(answer_key, [*missing, *options.codes_of(name)])}
        for cell in (cell for cell in cells if answer_key(cell) not in no_answers):
            if answer_key(cell) == "none" or (number := read_number(cell, ".")) is None or number == number:
                present.setdefault(answer_key(cell), group_label(str(cell)))
    words = [word for word in unread if word not in missing]
    if len(words) > MOST_ANSWERS:
        yield "It holds free text, which is no indicator."
        return
    if len(present) > MOST_ANSWERS or (not coding.answers and not all(map(is_word, set(present.values()) - {"None"}))):
        scale = "{" + ", ".join(f"{yaml_scalar(word)}: NUMBER" for word in words) + "}"
        advice = "Correct a typing error in the file, or give each answer its number"
    elif ordered := agreement_scale(present.values()):
        scale, advice = yaml_list(ordered), "Check this order"
    else:
        scale = yaml_list([*coding.answers, *in_natural_order(set(present.values()) - set(coding.answers))])
        nominal = None if coding.answers else nominal_advice(names, len(present), spec.model)
        advice = nominal or "Sort these from lowest to highest"
    keys = _entries(names, spec)
    entries = ", ".join(f"{yaml_scalar(key)}: {scale}" for key in keys)
    if scales := scales_by_name(options.answers):
        yield f"{advice}, and {'replace its line in' if keys.keys() & scales else 'add to'} data.answers: {entries}"
    elif alone and (coding.answers or not options.answers):
        yield f"{advice}, and put it under data: answers: {scale}"
    else:
        yield f"{advice}. As the scales differ, give each by column or construct under data: answers: {{{entries}}}"
