from collections import Counter
from typing import Annotated

from typer import Option

from contest.cli import options as shared
from contest.cli.output import resumable_progress, say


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
    """Write a set's formulas, answers and manifest. With no --set: easy and hard."""
    from contest.api.folder import Folder

    folder = Folder(config or ".")
    for name in sets or folder.config.default_sets:
        with resumable_progress() as progress:
            drawn = folder.generate(name, progress, seed, confirm, jobs)
        answers = Counter(entry.key.answer or "unknown" for entry in drawn.entries)
        counts = ", ".join(f"{count} {answer}" for answer, count in sorted(answers.items()))
        say(f"{name}: {len(drawn.entries)} formulas ({counts}) in {drawn.formula_set.folder}")
    if seed is not None:
        say("Keep the seed and the manifest secret until the contest is over.")
