"""How long work reports on itself. Messages go to the `contest` logger instead."""

from collections.abc import Callable
from typing import NamedTuple


class Step(NamedTuple):
    """Where one piece of work stands."""

    label: str
    done: int
    total: int
    status: str = ""
    finished: bool = False


# May be called from any thread.
Progress = Callable[[Step], None]


def silent(step: Step) -> None:
    """Shows no progress."""
