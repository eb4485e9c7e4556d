"""Says in plain words why a driver process died."""

import re
import signal
from typing import Any

from contest.base import native
from contest.base.words import describe_size
from contest.config.sets import Limits
from contest.sandbox.endings import Ending, describe_signal
from contest.solvers.reply import Reply, out_of_memory

NOT_LOADED = "cannot be loaded"


def explain_death(status: int, exchange: Any, limits: Limits) -> Reply:
    """`status` is an exit code or a negated signal.

    The entrant can forge its last words, but only to choose among ways of failing.
    """
    ffi, lib = native.library("supervisor")
    words, number = exchange.last_words, exchange.number
    message = ffi.string(exchange.message).decode(errors="replace")
    if words == lib.SAID_FORBIDDEN:
        return Reply(Ending.FORBIDDEN, f"tried to {message} (system call {number})")
    if words == lib.SAID_STOPPING:
        return Reply(Ending.FORBIDDEN, "stopped its own process without returning an answer")
    if status == -signal.SIGSYS:  # with signals blocked, the driver could not note which
        detail = "made a forbidden system call, most likely to start a process"
        return Reply(Ending.FORBIDDEN, detail)
    if words == lib.SAID_LOAD_FAILED:
        if any(sign in message for sign in ("cannot map", "failed to map", "cannot allocate")):
            return out_of_memory(limits.memory, "its static arrays do not fit")
        cause = re.sub(r"^/.*/[0-9a-f]{32}\.so: ", "", message)
        return Reply(Ending.CRASHED, f"{NOT_LOADED}: {cause}")
    if words == lib.SAID_STACK_OVERFLOW:
        stack = describe_size(min(limits.stack, limits.memory))
        detail = f"stack overflow past {stack}: endless recursion, or a huge local array"
        return Reply(Ending.CRASHED, detail)
    if exchange.refused_bytes:
        size = describe_size(exchange.refused_bytes)
        return out_of_memory(limits.memory, f"an allocation of {size} failed, and it then died")
    if words == lib.SAID_NULL_POINTER:
        return Reply(Ending.CRASHED, "segmentation fault (SIGSEGV): it used a null pointer")
    if words == lib.SAID_SIGNAL or status < 0:
        return Reply(Ending.CRASHED, describe_signal(-status if status < 0 else number))
    return Reply(Ending.CRASHED, f"called exit({status}) instead of returning")
