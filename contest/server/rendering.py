"""Fills the server's templates, in the look of the results page."""

import functools
import time
from pathlib import Path
from typing import Any

from jinja2 import Environment

from contest.base.words import describe_size
from contest.server.desk import Desk
from contest.views.templating import STATIC, new_environment

_HERE = Path(__file__).parent


@functools.cache
def _environment() -> Environment:
    environment = new_environment(_HERE / "templates")
    environment.filters["size"] = describe_size
    environment.auto_reload = False
    return environment


@functools.cache
def style_sheet() -> str:
    files = [STATIC / "page.css", STATIC / "tables.css", _HERE / "static/server.css"]
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


@functools.cache
def script() -> str:
    return (_HERE / "static/refresh.js").read_text(encoding="utf-8")


def render(name: str, desk: Desk, **values: Any) -> str:
    config = desk.config
    deadline = config.serve.deadline
    return (
        _environment()
        .get_template(f"{name}.html")
        .render(
            page=name,
            config=config,
            deadline=deadline and desk.in_words(deadline.timestamp()),
            closed=desk.why_closed(time.time()),
            published=desk.is_published,
            **values,
        )
    )
