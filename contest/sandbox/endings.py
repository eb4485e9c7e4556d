"""Why a process ended, which is kept apart from what it answered."""

import signal
from enum import StrEnum


class Ending(StrEnum):
    """Stored with each result: add values, but never rename one."""

    ANSWERED = "answered"
    GAVE_UP = "gave-up"
    TOO_LARGE = "too-large"
    SAT_OUT = "sat-out"
    CPU_LIMIT = "cpu-limit"
    WALL_LIMIT = "wall-limit"
    MEMORY_LIMIT = "memory-limit"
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
