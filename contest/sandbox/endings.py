"""Why a process ended, which is kept apart from what it answered."""

import re
import signal
from enum import StrEnum


class Ending(StrEnum):
    """Stored with each result: add values, but never rename one."""

    ANSWERED = "answered"
    GAVE_UP = "gave-up"
    TOO_LARGE = "too-large"
    SAT_OUT = "sat-out"
    NOT_STARTED = "not-started"  # not its own fault
    CPU_LIMIT = "cpu-limit"
    WALL_LIMIT = "wall-limit"
    MEMORY_LIMIT = "memory-limit"
    DISK_LIMIT = "disk-limit"
    CRASHED = "crashed"
    FORBIDDEN = "forbidden"
    NOT_COMPILED = "not-compiled"


_SIGNAL_MEANINGS: dict[int, str] = {
    signal.SIGSEGV: "segmentation fault (SIGSEGV): it used memory that is not its own",
    signal.SIGBUS: "bus error (SIGBUS): it used memory that is not its own",
    signal.SIGFPE: "arithmetic fault (SIGFPE), such as a division by zero",
    signal.SIGILL: "illegal instruction (SIGILL)",
    signal.SIGABRT: "aborted (SIGABRT): a failed assert(), abort(), or a damaged heap",
}


def describe_signal(number: int) -> str:
    known = 0 < number < signal.NSIG and signal.strsignal(number)
    return _SIGNAL_MEANINGS.get(number) or f"ended by signal {number} ({known or 'unknown'})"


def head_and_tail(head: bytes, tail: bytes, total: int) -> str:
    """Output of `total` bytes, of which only the start and the end were kept."""
    left_out = total - len(head) - len(tail)
    gap = f"\n[{left_out:,} bytes left out]\n".encode() if left_out > 0 else b""
    return (head + gap + tail[max(0, -left_out) :]).decode(errors="replace")


_COMPLAINT = re.compile(
    r"(?i)error|exception|assert|panic|fatal|fail|cannot|can't|denied|not found|no such|usage|abort"
)
_NOISE = re.compile(
    r"Picked up JAVA_TOOL_OPTIONS|ERROR: ld\.so: object"
    r"|\[[\d,]+ bytes left out\]|at \S+\(|note: run with"
)


def telling_line(output: str) -> str:
    """The last line that complains, or else the last that is no comment."""
    lines = [line.strip() for line in output.splitlines()]
    lines = [line for line in lines if line and not _NOISE.match(line)]
    plain = [line for line in lines if not re.match(r"[cv]( |$)", line)]
    complaints = [line for line in plain or lines if _COMPLAINT.search(line[:300])]
    return (complaints or plain or [""])[-1][:200]
