from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from contest.cli import options as shared
from contest.views.plain import printable


def verify(
    formula: Annotated[Path, Argument(metavar="FORMULA", help="DIMACS or parenthesized text.")],
    proof: Annotated[Path, Argument(metavar="PROOF", help="DRAT, RUP or LRAT; text or binary.")],
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="CPU time for checking. Default: no limit.")
    ] = None,
    lenient: shared.Lenient = False,
    unconfined: shared.Unconfined = False,
) -> None:
    """Check a proof. Exit 0 only if it refutes the formula."""
    from contest.api import verify as api

    found = api.verify(
        formula, proof, lenient=lenient, time_limit=time_limit, unconfined=unconfined
    )
    print("s VERIFIED" if found else f"c {printable(found.reason)}\ns NOT VERIFIED")
    raise Exit(0 if found else 1)
