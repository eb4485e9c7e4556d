"""Keeps users' text as text, wherever it is shown."""

import re
import shutil
import textwrap
from typing import IO

# Control characters, and those that reorder or break a line invisibly.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str, keep: str = "") -> str:
    """Spells out what a terminal would act on, except for the characters in `keep`."""
    return _UNPRINTABLE.sub(lambda hit: hit[0] if hit[0] in keep else ascii(hit[0])[1:-1], text)


def for_spreadsheet(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the cell as a formula."""
    text = printable(text, keep="\n")
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def for_markdown(text: str) -> str:
    escaped = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", printable(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def figure(value: float) -> str:
    """Three significant digits, never an exponent, and blank for no value."""
    if value != value:
        return ""
    if value == 0 or abs(value) >= 99.95:
        return f"{value:,.0f}"
    exponent = int(f"{value:.2e}".partition("e")[2])
    return f"{value:.{2 - exponent}f}"


def factor(value: float) -> str:
    """A ratio whose small excess over 1 is the point."""
    return f"{value:.3f}" if value < 2 else figure(value)


def ratio_range(low: float, high: float, dash: str = "\N{EN DASH}") -> str:
    return dash.join(f"{bound:.2f}" if bound < 1 else figure(bound) for bound in (low, high))


def wrapped(message: str, stream: IO[str]) -> str:
    """On a terminal, broken between words. A path or a `command` stays whole, to be copied."""
    if not stream.isatty():
        return message
    width = shutil.get_terminal_size().columns
    glued = re.sub(r"`[^`\n]*`", lambda command: command[0].replace(" ", "\0"), message)
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, glued.split("\n"))).replace("\0", " ")
