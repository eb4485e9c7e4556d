"""The judge's or the scorer's process: python -m contest.server.worker ROLE SETTINGS"""

import ctypes
import json
import logging
import os
import signal
import sys
import threading
from dataclasses import replace
from pathlib import Path

from contest.base.errors import ContestError
from contest.judging.competition import Options
from contest.sandbox.cores import untimed_cpu, usable_cores
from contest.server.judge import Judge
from contest.server.scorer import keep_score
from contest.views.messages import show_messages

log = logging.getLogger("contest.server")

PR_SET_PDEATHSIG = 1


def _work(role: str, path: Path, options: Options) -> None:
    """Only the threads that hold a core of their own leave the server's."""
    at_once = max(1, min(options.jobs or usable_cores(), usable_cores() - 1))
    os.sched_setaffinity(0, {untimed_cpu()})
    try:
        if role == "scorer":
            os.nice(5)
            keep_score(path)
        Judge(
            path, options if options.scheduler else replace(options, jobs=at_once), at_once
        ).work()
    except (ContestError, OSError) as error:
        log.warning("the %s stopped: %s", role, error)


def main(role: str, given: str) -> None:
    settings = json.loads(given)
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != settings["parent"]:
        return
    os.sched_setaffinity(0, settings["cpus"])  # the first thread's set says which cores there are
    show_messages()
    if role == "scorer":
        logging.getLogger("contest.api").setLevel(logging.ERROR)
    logging.getLogger("contest.judging").setLevel(logging.WARNING)
    thread = threading.Thread(
        target=_work, args=(role, Path(settings["path"]), Options(**settings["options"]))
    )
    thread.start()
    thread.join()


if __name__ == "__main__":
    main(*sys.argv[1:])
