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


# Cores of one kind differ by a few percent in their top speed; the kinds, by much more.
SAME_KIND = 0.85
_SPEED_FILES = ("cpu_capacity", "cpufreq/cpuinfo_max_freq")


def _text(path: Path) -> str:
    try:
        return path.read_text().strip()
    except OSError:
        return ""


def _cpu_list(text: str) -> set[int]:
    """As in "0-3,8"."""
    ranges = [[int(end) for end in part.split("-")] for part in text.split(",") if part]
    return {cpu for ends in ranges for cpu in range(ends[0], ends[-1] + 1)}


def fastest_kind(cpus: set[int], devices: Path = Path("/sys/devices")) -> set[int]:
    """Of performance and efficiency cores, only the first: entrants must get equal ones."""
    if performance := cpus & _cpu_list(_text(devices / "cpu_core/cpus")):
        return performance
    for name in _SPEED_FILES:
        speeds = {cpu: int(_text(devices / f"system/cpu/cpu{cpu}" / name) or 0) for cpu in cpus}
        if all(speeds.values()):
            cpus = {cpu for cpu in cpus if speeds[cpu] >= SAME_KIND * max(speeds.values())}
    return cpus


def allowed_cpus() -> set[int]:
    return os.sched_getaffinity(os.getpid())


def physical_cores() -> dict[str, int]:
    """For each physical core that entrants may get, its name and one of its logical CPUs."""
    cores: dict[str, int] = {}
    for cpu in sorted(fastest_kind(allowed_cpus())):
        siblings = Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
        cores.setdefault(_text(siblings) or str(cpu), cpu)
    return cores


def cpu_quota(root: Path = Path("/")) -> float | None:
    """How many cores' worth of time this process's cgroup, or one above it, allows."""
    quotas = []
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controllers, name = line.split(":", 2)
        if controllers and "cpu" not in controllers.split(","):
            continue
        for group in [Path(name), *Path(name).parents]:
            folder = (
                root / "sys/fs/cgroup" / ("cpu" if controllers else "") / group.relative_to("/")
            )
            old = [_text(folder / f"cpu.cfs_{part}_us") for part in ("quota", "period")]
            quota, period = _text(folder / "cpu.max").split() or old
            quotas += [int(quota) / int(period)] if quota.isdigit() else []
    return min(quotas, default=None)


def usable_cores() -> int:
    """How many entrants can run at once at full speed."""
    cores = len(physical_cores())
    return max(1, min(cores, int(cpu_quota() or cores)))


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


def untimed_cpu() -> int:
    """Where a server does all but judge. Every server takes the same, so the rest stay free."""
    return next(iter(physical_cores().values()))


@contextmanager
def reserved_core(cancellation: Cancellation) -> Iterator[None]:
    """Keeps every entrant off the core of untimed_cpu(), if there is another."""
    name, *others = physical_cores()
    while others:
        with try_lock(cache_folder("cores") / f"{platform.node()}-{name}", shared=True) as locked:
            if locked:
                yield
                return
        cancellation.check()
        time.sleep(RETRY_SECONDS)
    yield
