from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from contest.base.errors import RunnerError
from contest.views.messages import say
from contest.views.terminal import make_console


def submit(
    path: Annotated[Path, Argument(metavar="PATH", help="A file, an archive or a folder.")],
    server: Annotated[
        str, Option(metavar="URL", envvar="CONTEST_SERVER", help="The contest's address.")
    ],
    token: Annotated[
        str, Option(metavar="T", envvar="CONTEST_TOKEN", help="The end of your private link.")
    ],
    no_wait: Annotated[bool, Option("--no-wait", help="End once it is accepted.")] = False,
) -> None:
    """Send a solver to a server, and print the outcome. Exit 0 or 1."""
    from contest.server.client import Client, packed
    from contest.views.submission import print_submission, state_of

    client = Client(server, token)
    number = int(client.submit(*packed(path))["number"])
    print(f"submission {number} accepted", flush=True)
    if no_wait:
        return
    said = ""
    for submission in client.follow(number):
        if not submission["done"] and state_of(submission) != said:
            say(said := state_of(submission))
    if not submission["done"]:
        hint = "it will be tried again, keeps its time of arrival, and uses none of your quota"
        raise RunnerError("the server failed to judge it, through no fault of yours", hint)
    print_submission(make_console(), submission)
    raise Exit(0 if submission["state"] == "passed" else 1)
