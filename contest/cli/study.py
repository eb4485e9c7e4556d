from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from contest.base.files import write_atomically
from contest.cli import options as shared
from contest.cli.output import resumable_progress
from contest.views.messages import say
from contest.views.terminal import make_console, new_table, text


def study(
    name: Annotated[
        str | None, Argument(metavar="NAME", help="A study of contest.yaml. None lists them.")
    ] = None,
    full: Annotated[bool, Option("--full", help="At the paper's sizes: hours or days.")] = False,
    output: Annotated[
        Path | None, Option(metavar="DIR", help="For the plot and the CSV. Default: studies/.")
    ] = None,
    jobs: shared.Jobs = None,
    time_limit: shared.TimeLimit = None,
    fresh: shared.Fresh = False,
    unconfined: shared.Unconfined = False,
    scheduler: shared.Scheduler = None,
    allow_mixed: shared.AllowMixed = False,
    config: shared.ConfigPath = None,
) -> None:
    """Run a sweep over one parameter, and write its plot and CSV."""
    from contest.api.folder import Folder
    from contest.api.results import StoredResults
    from contest.judging.competition import Options
    from contest.views.export import to_csv
    from contest.views.study_table import print_findings

    folder = Folder(config or ".")
    if name is None:
        table = new_table(("study", "claim"), left=("study", "claim"))
        for known, declared in folder.config.studies.items():
            table.add_row(text(known), text(declared.claim))
        make_console().print(table)
        return
    options = Options(
        jobs=jobs,
        time_limit=time_limit,
        fresh=fresh,
        unconfined=unconfined,
        scheduler=scheduler,
        allow_mixed=allow_mixed,
    )
    with resumable_progress() as progress:
        sweep = folder.run_study(name, full, options, progress)
    findings = StoredResults(folder).findings(sweep)
    print_findings(make_console(), findings)

    from contest.views.study_plot import plot_findings

    stem = (output or folder.path / "studies") / findings.name
    write_atomically(Path(f"{stem}.csv"), to_csv(findings.points).encode())
    write_atomically(Path(f"{stem}.svg"), plot_findings(findings).encode())
    say(f"Wrote {stem}.csv and {stem}.svg")
