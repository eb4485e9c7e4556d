from pathlib import Path
from typing import Annotated

from typer import Option

from contest.cli import options as shared
from contest.views.messages import say


def report(
    output: Annotated[Path, Option(metavar="FILE.html", help="Where to write it.")] = Path(
        "report.html"
    ),
    title: Annotated[str | None, Option(metavar="TEXT", help="The page's heading.")] = None,
    config: shared.ConfigPath = None,
) -> None:
    """Write the results as one HTML page that works offline."""
    from contest.api.contest import Contest

    say(f"Wrote {Contest(config or '.').report(output, title=title)}")
