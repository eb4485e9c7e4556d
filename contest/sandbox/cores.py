"""Gives each running entrant a physical core to itself."""

import os
import platform
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.base.files import cache_folder, try_lock

RETRY_SECONDS = 0.02


def physical_cores() -> dict[str, int]:
    """For each physical core that this process may use, its name and one of its logical CPUs."""
    cores: dict[str, int] = {}
    for cpu in sorted(os.sched_getaffinity(os.getpid())):
        siblings = Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
        cores.setdefault(siblings.read_text().strip() if siblings.exists() else str(cpu), cpu)
    return cores


@contextmanager
def own_core(
    cancellation: Cancellation, on_wait: Callable[[], None] | None = None
) -> Iterator[int]:
    """Pins the calling thread, and so all that it starts, to a core that no other run holds.

    The locks are files, so they also keep apart other contests and cluster workers of this user.
    """
    folder, cores = cache_folder("cores"), physical_cores()
    # The scheduler has put this thread where there is most room, so that core is tried first.
    here = int(Path("/proc/thread-self/stat").read_text().rpartition(")")[2].split()[36])
    while True:
        for name, cpu in sorted(cores.items(), key=lambda core: core[1] != here):
            with try_lock(folder / f"{platform.node()}-{name}") as locked:
                if not locked:
                    continue
                before = os.sched_getaffinity(0)
                os.sched_setaffinity(0, {cpu})
                try:
                    yield cpu
                finally:
                    os.sched_setaffinity(0, before)
                return
        cancellation.check()
        if on_wait:
            on_wait()
            on_wait = None
        time.sleep(RETRY_SECONDS)
