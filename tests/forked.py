"""Runs `contest` in a real process of its own, forked from one that has imported the libraries.

Importing them takes a second, which would be a third of the suite's time.
"""

import atexit
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["pytest", "contest.cli.app", "contest.api.contest", "contest.checking.check"]
)


def _main(folder, environment, arguments, streams, prepare):
    from contest.cli.main import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), number)
    sys.argv = ["contest", *arguments]
    try:
        if prepare:
            prepare()
        main()
    finally:
        atexit._run_exitfuncs()


def run_forked(folder, arguments, timeout, prepare=None):
    with tempfile.TemporaryDirectory() as scratch:
        streams = [Path(scratch, name) for name in ("stdout", "stderr")]
        process = _CONTEXT.Process(
            target=_main, args=(folder, dict(os.environ), [*map(str, arguments)], streams, prepare)
        )
        process.start()
        process.join(timeout)
        if process.exitcode is None:
            process.kill()
            raise subprocess.TimeoutExpired(arguments, timeout)
        said = [stream.read_text() for stream in streams]
    return subprocess.CompletedProcess(arguments, process.exitcode, *said)
