"""Progress and messages go to stderr, so that stdout holds only data."""

import functools
import logging
import sys

from rich.console import Console
from rich.text import Text

from contest.views.plain import printable, wrapped
from contest.views.terminal import make_console


@functools.cache
def messages() -> Console:
    return make_console(stderr=True)


def say(message: str, style: str = "") -> None:
    lines = wrapped(printable(message, keep="\n"), sys.stderr)
    messages().print(Text(lines, style), soft_wrap=True)


class MessageHandler(logging.Handler):
    """Gives each warning once, however often the folder is read."""

    def __init__(self) -> None:
        super().__init__()
        self._warned: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if record.levelno < logging.WARNING:
            say(message)
        elif message not in self._warned:
            self._warned.add(message)
            say(f"warning: {message}", "bold yellow")


def show_messages() -> None:
    logger = logging.getLogger("contest")
    logger.setLevel(logging.INFO)
    logger.addHandler(MessageHandler())
    logger.propagate = False
