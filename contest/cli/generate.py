from collections import Counter
from typing import Annotated

from typer import Option

from contest.base.words import counted
from contest.cli import options as shared
from contest.cli.output import resumable_progress
from contest.views.messages import say

_WAYS = {
    "model": "by a checked model",
    "proof": "by a checked proof",
    "solver": "on a solver's word",
    "table": "from a table",
}


def generate(
    sets: shared.Sets = None,
    seed: Annotated[
        int | None, Option(metavar="N", help="Draw a private set, which later runs use.")
    ] = None,
    confirm: Annotated[
        bool, Option("--confirm", help="Have a second solver confirm each unsatisfiable answer.")
    ] = False,
    jobs: shared.Jobs = None,
    config: shared.ConfigPath = None,
) -> None:
    """Write a set's formulas, answers and manifest. With no --set: the sets of `run`."""
    from contest.api.folder import Folder

    folder = Folder(config or ".")
    for name in sets or folder.config.default_sets:
        with resumable_progress() as progress:
            drawn = folder.generate(name, progress, seed, confirm, jobs)
        answers = Counter(entry.key.answer or "unknown" for entry in drawn.entries)
        counts = ", ".join(f"{count} {answer}" for answer, count in sorted(answers.items()))
        size = counted(len(drawn.entries), "formula")
        say(f"{name}: {size} ({counts}) in {drawn.formula_set.folder}")
        known = Counter(entry.key.known_by for entry in drawn.entries)
        ways = [f"{known[way]} {words}" for way, words in _WAYS.items() if known[way]]
        if ways:
            say(f"  answers: {', '.join(ways)}")
        if drawn.decoys:
            say(f"  mixed with {counted(len(drawn.decoys), 'decoy')}")
    if seed is not None:
        say("Keep the seed and the manifest secret until the contest is over.")
