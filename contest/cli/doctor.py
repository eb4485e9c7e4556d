from typer import Exit

from contest.cli import options as shared
from contest.views.terminal import make_console, new_table, text

_STYLES = {"ok": "green", "warning": "yellow", "FAILED": "bold red"}


def doctor(config: shared.ConfigPath = None) -> None:
    """Test this machine with a real confined run. Exit 1 if it cannot hold a contest."""
    from contest.api.doctor import examine

    findings = list(examine(shared.optional_config(config)[1].compiler))
    headers = ("check", "state", "detail")
    table = new_table(headers, left=headers)
    for found in findings:
        table.add_row(found.topic, text(found.state, _STYLES[found.state]), text(found.detail))
    make_console().print(table)
    raise Exit(int(any(found.state == "FAILED" for found in findings)))
