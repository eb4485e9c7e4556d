"""What every table in the terminal shares. Users' text enters only as Text, never as markup."""

import os
import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from contest.views.plain import printable


def make_console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    plain = bool(os.environ.get("NO_COLOR")) or not stream.isatty()
    return Console(
        stderr=stderr,
        color_system=None if plain else "auto",
        force_terminal=False if plain else None,
        markup=False,
        emoji=False,
        highlight=False,
    )


def text(content: object, style: str = "") -> Text:
    return Text(printable(str(content)), style)


def new_table(headers: Iterable[str], left: Iterable[str] = ()) -> Table:
    """Columns are right-aligned, except those named in `left`, which fold when space is short."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.padding, table.header_style = (0, 1, 0, 0), "dim"
    for header in headers:
        if header in left:
            table.add_column(text(header), overflow="fold")
        else:
            table.add_column(text(header), justify="right", no_wrap=True)
    return table


def print_heading(console: Console, title: str, detail: str = "") -> None:
    console.print(
        Text.assemble("\n", text(title, "bold"), text(f"  {detail}" * bool(detail), "dim"))
    )


def print_line(console: Console, *parts: Text | str, verbatim: bool = False) -> None:
    """Wrapped at words on a terminal, unless it is a path or a command to be copied whole."""
    pieces = [text(part) if isinstance(part, str) else part for part in parts]
    console.print(Text.assemble(*pieces), soft_wrap=verbatim or not console.file.isatty())


def print_unconfined_stamp(console: Console) -> None:
    print_line(console, text("UNCONFINED: entrants could have read the answers", "bold red"))


def print_details(console: Console, details: Iterable[tuple[str, str]], output: list[str]) -> None:
    for label, content in [*details, *[("output", "")] * bool(output)]:
        print_line(console, text(f"  {label:<10}", "dim"), content, verbatim=True)
    for line in output:
        print_line(console, f"    {line}", verbatim=True)
