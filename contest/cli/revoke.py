from typing import Annotated

from typer import Argument

from contest.cli import options as shared
from contest.views.messages import say


def revoke(
    names: Annotated[list[str], Argument(metavar="NAME...", help="Each author's.")],
    config: shared.ConfigPath = None,
) -> None:
    """Make an author's links stop working."""
    from contest.api.folder import Folder
    from contest.server import invitations

    invitations.revoke(Folder(config or "."), names)
    say("Revoked. Their submissions and entries stay; `contest invite` gives a new link.")
