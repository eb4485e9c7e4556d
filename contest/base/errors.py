"""The failures that a user is told about. An entrant's failure is a result, never one of these."""

import difflib
from collections.abc import Iterable


class ContestError(Exception):
    """Something that can be said in a sentence, with an optional hint on what to do."""

    def __init__(self, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.hint = hint


class InputError(ContestError):
    """A bad call, configuration or file."""


class CannotStart(InputError):
    """One entrant cannot be started, through no fault of its own. The others still run."""


class RunnerError(ContestError):
    """The runner or its machine failed. Nothing is recorded against an entrant."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A hint that names the choice nearest to a mistyped word, or else all of them."""
    names = list(choices)
    if nearest := difflib.get_close_matches(word.lower(), names, n=1, cutoff=0.5):
        return f"did you mean '{nearest[0]}'?"
    return f"choose from: {', '.join(names)}" if names else "there are none"


def as_one_error(mistakes: list[InputError]) -> InputError | None:
    """So that the user need not find them one run at a time."""
    hints = {mistake.hint for mistake in mistakes}
    if len(hints) == 1:
        return InputError("\n".join(map(str, mistakes)), *hints)
    lines = [
        f"{mistake}" + f"\n  hint: {mistake.hint}" * bool(mistake.hint) for mistake in mistakes
    ]
    return InputError("\n".join(lines)) if lines else None
