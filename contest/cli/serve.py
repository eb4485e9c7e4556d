from pathlib import Path
from typing import Annotated

from typer import Option

from contest.base.errors import InputError
from contest.cli import options as shared


def serve(
    host: Annotated[str, Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(metavar="N", help="0 takes any free one.")] = 8000,
    certificate: Annotated[Path | None, Option(metavar="FILE", help="For TLS, in PEM.")] = None,
    key: Annotated[
        Path | None, Option(metavar="FILE", help="The certificate's private key.")
    ] = None,
    jobs: shared.Jobs = None,
    scheduler: shared.Scheduler = None,
    allow_mixed: shared.AllowMixed = False,
    config: shared.ConfigPath = None,
) -> None:
    """Take submissions, judge them and show the board, until Ctrl-C."""
    from contest.judging.competition import Options

    try:
        import python_multipart  # noqa: F401 (FastAPI misses it only at the first upload)

        from contest.server import serving
    except ModuleNotFoundError as error:
        hint = "install contest with its extra, as in: pip install '.[serve]'"
        raise InputError(f"serving needs {error.name}, which is not installed", hint) from None
    if key and not certificate:
        raise InputError("--key needs --certificate")
    options = Options(jobs=jobs, scheduler=scheduler, allow_mixed=allow_mixed)
    serving.serve(config or Path(), host, port, options, certificate, key)
