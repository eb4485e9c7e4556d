"""The entry point, and the one place where errors become messages and exit codes."""

import atexit
import gc
import os
import signal
import sys

from contest.base.errors import ContestError, InputError
from contest.views.plain import printable, wrapped

RUNNER_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def _fail(code: int, message: str, hint: str = "") -> None:
    lines = [
        f"error: {printable(message, keep=chr(10))}",
        *[f"hint: {printable(hint)}"] * bool(hint),
    ]
    print(wrapped("\n".join(lines), sys.stderr), file=sys.stderr)
    sys.exit(code)


def main() -> None:
    # numpy's idle worker threads would compete with the entrants for their cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # imports make many objects and no garbage
    atexit.register(gc.freeze)  # or Python searches them all once more as it ends
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's & leaves it ignored
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        from contest.cli.app import run_command

        run_command()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except ContestError as error:
        _fail(BAD_INPUT if isinstance(error, InputError) else RUNNER_FAILED, str(error), error.hint)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        bad_path = isinstance(error, IsADirectoryError | NotADirectoryError | FileExistsError)
        _fail(BAD_INPUT if bad_path else RUNNER_FAILED, f"{where}{error.strerror or error}")
