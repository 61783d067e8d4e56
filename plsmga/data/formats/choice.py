"""Which of a file's several tables is meant."""

from collections.abc import Callable, Sequence
from pathlib import PurePosixPath
from typing import Literal

from plsmga.data.request import Request
from plsmga.errors import InputError, listing, quoted, suggestion
from plsmga.spec.spelling import group_label


def choose_table(
    what: Literal["sheet", "data frame", "file"],
    titles: Sequence[str],
    score: Callable[[str], tuple[int, int]],
    request: Request,
    file: str,
) -> str:
    """The title that the spec names, else that of the table with the model's columns. `score` rates a header."""
    key, name = ("member", request.options.member) if what == "file" else ("sheet", request.options.sheet)
    if name is not None:
        name = name.replace("\\", "/") if what == "file" else name
        by_number = {str(number): title for number, title in enumerate(titles, 1)}
        if (title := (by_number | {title.strip(): title for title in titles}).get(name)) is None:
            raise InputError.of(f"There is no {what} {quoted(name)}.", suggestion(name, titles), file=file)
        return title
    if not titles:
        raise InputError.of(f"This holds no {what} with data.", "Save the data as CSV.", file=file)
    if len(titles) == 1:
        return titles[0]
    scores = {title: score(title) for title in titles}
    complete = [title for title in titles if request.names and scores[title][0] == len(request.telling_names)]
    stems = {title: PurePosixPath(title).stem if what == "file" else title for title in complete}
    if named_as_group := [title for title in complete if group_label(stems[title]) == request.group]:
        return named_as_group[0]
    if len(complete) > 1:
        message = f"The model's columns are {'on' if what == 'sheet' else 'in'} several {what}s: {listing(complete)}."
        help = f"Choose one with data.{key}. If each is a group, write data.files as {{ITS NAME: this file, ...}}."
        raise InputError.of(message, help, file=file)
    return max(titles, key=scores.__getitem__)
