"""Tables as JSON, CSV and Markdown."""

import csv
import io
import json
from collections.abc import Callable
from typing import Any

import pandas as pd

from contest.views.plain import figure, for_markdown, for_spreadsheet

# What a reader of a published table has no use for.
_FOR_PROGRAMS_ONLY = ["noise", "repeats", "attempted"]
_OFTEN_EMPTY = """verdict formula_path output unsolved too_close_to wrong_on startup_seconds
    marginal_contribution""".split()


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    rows: list[list[Any]] = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return rows


def to_json(table: pd.DataFrame) -> str:
    lines = [json.dumps(dict(zip(table.columns, row, strict=True))) for row in _rows(table)]
    return "[" + ",\n ".join(lines) + "]\n"


def to_csv(table: pd.DataFrame) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.columns)
    for row in _rows(table):
        writer.writerow(for_spreadsheet(cell) if isinstance(cell, str) else cell for cell in row)
    return text.getvalue()


def to_markdown(table: pd.DataFrame) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, float):
            return figure(value)
        return "" if value is None else for_markdown(str(value))

    table = table.drop(columns=_FOR_PROGRAMS_ONLY, errors="ignore")
    table = table[[name for name in table.columns if not _says_nothing(table, name)]]
    rule = ["---:" if pd.api.types.is_numeric_dtype(kind) else "---" for kind in table.dtypes]
    lines = [list(table.columns), rule, *([cell(value) for value in row] for row in _rows(table))]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _says_nothing(table: pd.DataFrame, name: str) -> bool:
    column = table[name]
    if name == "score":
        return bool((column.isna() | (column == table.cpu_seconds)).all())
    usual = {"confined": True, "provisional": False, "unconfirmed": 0, "reason": ""}
    if name in usual:
        return bool((column == usual[name]).all())
    return name in _OFTEN_EMPTY and bool(column.isna().all())


EXPORTERS: dict[str, Callable[[pd.DataFrame], str]] = {
    "json": to_json,
    "csv": to_csv,
    "markdown": to_markdown,
}
