"""Keeps the organiser's folders out of text that compilers and entrants wrote."""

import os
import re

_WORD = r"""[^\s/\x00-\x1f:;,'"`<>()\[\]*|]+"""
# A folder's name may hold spaces. Hiding a few words too many is the smaller harm.
_FOLDER = rf"{_WORD}(?: (?!-){_WORD}){{0,3}}/+"
# What a path can follow: no part of a relative path, but an option such as -I, or a colour code.
_LEAD = r"^|[^\w./)\]…]|(?<![\w-])-[A-Za-z]{1,12}|\x1b\[[\d;]{0,20}[mK]|file://"
_ABSOLUTE_PATH = re.compile(rf"({_LEAD})/(?:{_FOLDER})+({_WORD})?")


def without_paths(text: str) -> str:
    """Of an absolute path, only a file's name is left: /home/ada/x.c becomes …/x.c."""
    return _ABSOLUTE_PATH.sub(_shortened, text)


def _shortened(path: re.Match[str]) -> str:
    lead, last = path[1], path[2] or ""
    # A last part with no extension may be a folder, and a home folder names its owner.
    is_file = "." in last.strip(".") and not path[0].endswith(os.environ.get("HOME") or "\0")
    return f"{lead}…/{last}" if is_file else f"{lead}…"
