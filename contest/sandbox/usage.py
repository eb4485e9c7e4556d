"""What a running process tree uses, read from /proc."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

_TICKS_PER_SECOND = os.sysconf("SC_CLK_TCK")
_LISTS_CHILDREN = Path("/proc/thread-self/children").exists()

# What the file system spends on even an empty file.
BYTES_PER_FILE = 4096


@dataclass
class Usage:
    processes: list[int]  # the dead that nobody has waited for, too
    own_cpu_seconds: float = 0.0  # of the living
    reaped_cpu_seconds: float = 0.0  # of the dead: their own, and what their parents were told
    resident_bytes: int = 0
    wants_to_run: bool = False


def _read(path: str) -> bytes:
    """Nothing, if the process has gone meanwhile."""
    try:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123 (this is on a hot path)
            return file.readall()
    except OSError:
        return b""


def _listing(path: str) -> list[str]:
    try:
        return os.listdir(path)  # noqa: PTH208
    except OSError:
        return []


def _status(path: str) -> list[bytes]:
    """The fields of a stat file, from the third on."""
    return _read(f"{path}/stat").rpartition(b")")[2].split()


def _sum_of(path: str, *names: bytes) -> int:
    lines = (line.split() for line in _read(path).splitlines())
    return sum(int(words[1]) for words in lines if words and words[0] in names)


def _descendants(pid: int) -> list[int]:
    if not _LISTS_CHILDREN:
        with suppress(psutil.Error):
            return [child.pid for child in psutil.Process(pid).children(recursive=True)]
    found = [pid]
    for parent in found:
        for thread in _listing(f"/proc/{parent}/task"):
            found += map(int, _read(f"/proc/{parent}/task/{thread}/children").split())
    return found[1:]


def _live_thread(pid: int) -> str:
    """A process whose first thread has ended shows its memory and files only through another."""
    threads = [f"/proc/{pid}/task/{thread}" for thread in _listing(f"/proc/{pid}/task")]
    return next((path for path in threads if _status(path)[:1] != [b"Z"]), f"/proc/{pid}")


def usage_below(keeper: int) -> Usage:
    ticks = sum(map(int, _status(f"/proc/{keeper}")[13:15]))
    usage = Usage(_descendants(keeper), reaped_cpu_seconds=ticks / _TICKS_PER_SECOND)
    for pid in usage.processes:
        if not (fields := _status(f"/proc/{pid}")):
            continue
        own, reaped = (sum(map(int, fields[at : at + 2])) / _TICKS_PER_SECOND for at in (11, 13))
        is_dead = fields[0] == b"Z" and fields[17] == b"1"
        usage.own_cpu_seconds += 0 if is_dead else own
        usage.reaped_cpu_seconds += reaped + own * is_dead
        held = _sum_of(f"{_live_thread(pid)}/status", b"VmRSS:", b"VmPTE:", b"VmSwap:")
        usage.resident_bytes += 1024 * held
        usage.wants_to_run = usage.wants_to_run or any(
            _status(f"/proc/{pid}/task/{thread}")[:1] == [b"R"]
            for thread in _listing(f"/proc/{pid}/task")
        )
    return usage


def proportional_bytes(usage: Usage) -> int:
    """Slower than resident size, but it counts once what forked processes share."""
    total = 0
    for thread in map(_live_thread, usage.processes):
        shared_out = _sum_of(f"{thread}/smaps_rollup", b"Pss:", b"SwapPss:")
        total += _sum_of(f"{thread}/status", b"VmPTE:")
        total += shared_out or _sum_of(f"{thread}/status", b"VmRSS:")
    return 1024 * total


def _sizes_in(folder: Path) -> Iterator[int]:
    waiting = [str(folder)]
    while waiting:
        path = waiting.pop()
        with suppress(FileNotFoundError, NotADirectoryError):
            if not os.access(path, os.R_OK | os.X_OK):
                Path(path).lchmod(0o700)
            for entry in os.scandir(path):
                with suppress(FileNotFoundError):
                    yield BYTES_PER_FILE + 512 * entry.stat(follow_symlinks=False).st_blocks
                    waiting += [entry.path] * entry.is_dir(follow_symlinks=False)


def _deleted_bytes(pid: int) -> int:
    """Files that have no name, and take room all the same: open ones, or mapped ones."""
    thread, sizes = _live_thread(pid), {}
    for descriptor in _listing(f"{thread}/fd"):
        with suppress(OSError):
            status = os.stat(f"{thread}/fd/{descriptor}")  # noqa: PTH116
            sizes[status.st_ino] = 512 * status.st_blocks * (status.st_nlink == 0)
    if b"(deleted)" not in _read(f"{thread}/maps"):
        return sum(sizes.values())
    written = _sum_of(f"{thread}/io", b"write_bytes:")
    return max(sum(sizes.values()), written - _sum_of(f"{thread}/io", b"cancelled_write_bytes:"))


def fills(folder: Path, limit: int, processes: list[int]) -> bool:
    """Whether the folder takes more than `limit` bytes. So does one too deep to walk."""
    total = sum(map(_deleted_bytes, processes))
    try:
        for size in _sizes_in(folder):
            if (total := total + size) > limit:
                break
    except (OSError, NotImplementedError):
        return True
    return total > limit
