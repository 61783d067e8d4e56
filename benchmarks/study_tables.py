"""Reads rates from the result folders of simulation studies, and prints them as Markdown tables."""

from collections.abc import Iterable, Sequence

import pandas as pd

from benchmarks.measure import ROOT
from plsmga.store.catalogue import key_columns


def read(study: str, table: str = "rejections") -> pd.DataFrame:
    """Where the study's `_long` version has a row too, that one counts."""
    files = [ROOT / "results" / name / f"{table}.csv" for name in (f"{study}_long", study)]
    rows = pd.concat(pd.read_csv(file, dtype={"size": str}, keep_default_na=False) for file in files if file.exists())
    return rows.drop_duplicates([column for column in rows if column in key_columns(table)]).reset_index(drop=True)


def percent(table: pd.DataFrame, column: str = "rate", **where: str) -> str:
    """The worst of the rows with these values: the lowest coverage, or the highest rate. A mean would hide it."""
    for key, value in where.items():
        table = table[table[key] == value]
    values = pd.to_numeric(table[column]).dropna()
    return f"{100 * (values.min() if column == 'coverage' else values.max()):.1f}" if len(values) else ""


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |")
