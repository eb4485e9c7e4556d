"""How long work reports on itself. Messages go to the `contest` logger instead."""

from collections.abc import Callable
from typing import NamedTuple


class Step(NamedTuple):
    """Where one piece of work stands."""

    label: str
    done: int
    total: int
    status: str = ""  # of finished work, what to say of it, if anything
    finished: bool = False

    @classmethod
    def counting(cls, label: str, done: int, total: int) -> "Step":
        return cls(label, done, total, "done" * (done == total), done == total)


# May be called from any thread.
Progress = Callable[[Step], None]


def silent(step: Step) -> None:
    """Shows no progress."""
