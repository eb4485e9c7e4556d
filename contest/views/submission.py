"""What a server says of a submission, in the terminal."""

from typing import Any

from rich.console import Console

from contest.views.plain import figure
from contest.views.terminal import print_details, print_line, text


def state_of(submission: Any) -> str:
    return f"{submission['state']}" + f", place {submission['place']}" * bool(submission["place"])


def print_submission(console: Console, submission: Any) -> None:
    for name, counts in submission["check"]["phases"]:
        print_line(console, text("ok  ", "green"), f"{name}: {counts}")
    for found in submission["check"]["findings"]:
        style = "bold yellow" if found["label"] == "warning" else "bold red"
        print_line(console, text(found["label"], style), f": {found['reason']}")
        print_details(console, found["details"], found["output"])
    for row in submission["practice"]:
        facts = [row["status"], row["formulas"] and f"{row['solved']}/{row['formulas']} solved"]
        facts += [row["score"] and f"{figure(row['score'])} s", row["reason"], row["output"]]
        print_line(console, text(row["set"], "bold"), f": {', '.join(filter(None, facts))}")
    title = f"{submission['file']} {submission['state']}"
    if submission["state"] == "passed":
        print_line(
            console, text(title, "bold green"), ", and is your entry" * submission["is_entry"]
        )
    else:
        print_line(console, text(title, "bold red"), ", so it does not replace your entry")
