"""Runs `contest` in a real process of its own, forked from one that has imported the libraries.

Importing them takes a second, which would be a third of the suite's time.
"""

import atexit
import importlib
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["tests.preloaded"])


def _main(module, folder, environment, arguments, streams, prepare):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND), number)
    sys.argv = [module.partition(".")[0], *arguments]
    try:
        if prepare:
            prepare()
        importlib.import_module(module).main()
    finally:
        atexit._run_exitfuncs()


class Forked:
    """Much like Popen. Leaving its `with` block kills it."""

    def __init__(self, folder, *arguments, module="contest.cli.main", prepare=None, **environment):
        self._scratch, self._arguments = tempfile.TemporaryDirectory(), [*map(str, arguments)]
        self._streams = [Path(self._scratch.name, name) for name in ("stdout", "stderr")]
        for stream in self._streams:
            stream.touch()
        settings = module, folder, os.environ | environment, self._arguments, self._streams, prepare
        self._process = _CONTEXT.Process(target=_main, args=settings)
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self._process.join()
        self._scratch.cleanup()

    def send_signal(self, number):
        os.kill(self.pid, number)

    def wait(self, timeout=120):
        self._process.join(timeout)
        if self._process.exitcode is None:
            raise subprocess.TimeoutExpired(self._arguments, timeout)
        return self._process.exitcode

    @property
    def stdout(self):
        return self._streams[0].read_text()

    @property
    def stderr(self):
        return self._streams[1].read_text()


def run_forked(folder, arguments, prepare=None):
    with Forked(folder, *arguments, prepare=prepare) as process:
        status = process.wait()
        return subprocess.CompletedProcess(arguments, status, process.stdout, process.stderr)
