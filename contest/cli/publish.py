from typing import Annotated

from typer import Option

from contest.cli import options as shared
from contest.views.messages import say


def publish(
    undo: Annotated[bool, Option("--undo", help="Hide the final again.")] = False,
    config: shared.ConfigPath = None,
) -> None:
    """Show the final's results on the server."""
    from contest.api.folder import Folder
    from contest.server import publishing
    from contest.server.files import published_path

    folder = Folder(config or ".")
    if undo:
        published_path(folder.path).unlink(missing_ok=True)
        say("The final is hidden again.")
    else:
        say(f"Published. The server shows {publishing.publish(folder)} at /results.")
