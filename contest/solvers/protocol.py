"""Reads what an existing solver says: the SAT Competition's lines, or MiniSat's result file."""

import numpy as np

from contest.formula.formula import Model
from contest.sandbox.endings import Ending, describe_signal
from contest.solvers.reply import Reply

_CLAIMS = {
    **dict.fromkeys((b"SATISFIABLE", b"SAT"), "sat"),
    **dict.fromkeys((b"UNSATISFIABLE", b"UNSAT"), "unsat"),
    **dict.fromkeys((b"UNKNOWN", b"INDETERMINATE", b"INDET"), "unknown"),
}
_EXIT_CODES = {10: "sat", 20: "unsat"}


class _Nonsense(Exception):
    pass


class Statement:
    """Keeps the `s` and `v` lines of a stream of any length."""

    def __init__(self, variables: int) -> None:
        self._variables = variables
        self.max_bytes = 64 * variables + 2**16  # far more than one model needs
        self._partial = b""
        self._kept: list[bytes] = []
        self._kept_bytes = 0

    def feed(self, chunk: bytes) -> None:
        """An empty chunk is the end."""
        *lines, partial = (self._partial + (chunk or b"\n")).split(b"\n")
        self._partial = partial[: self.max_bytes + 1 if partial.startswith(b"v") else 64]
        for line in lines:
            if line.startswith((b"s ", b"v ", b"s\t", b"v\t")):
                self._kept_bytes += len(line)
                self._kept += [line] * (self._kept_bytes <= self.max_bytes)

    def feed_result_file(self, content: bytes) -> None:
        if content.startswith((b"SAT", b"UNSAT", b"INDET")):
            claim, _, values = content.partition(b"\n")
            content = b"s " + claim + b"\nv " + values.replace(b"\n", b" ")
        self.feed(content + b"\n")

    def reply(self, status: int) -> Reply:
        if status < 0:
            return Reply(Ending.CRASHED, describe_signal(-status))
        try:
            claim, model = self._claim(status), self._model()
            if model is not None and claim != "sat":
                raise _Nonsense(f"contradictory output: it says {claim}, and gives a model")
        except _Nonsense as nonsense:
            return Reply(Ending.CRASHED, str(nonsense))
        if claim == "unknown":
            return Reply(Ending.GAVE_UP, "gave up")
        return Reply(Ending.ANSWERED, answer="sat" if claim == "sat" else "unsat", model=model)

    def _claim(self, status: int) -> str:
        if self._kept_bytes > self.max_bytes:
            raise _Nonsense("printed far more 's' and 'v' lines than one answer needs")
        if status and status not in _EXIT_CODES:
            raise _Nonsense(f"ended with exit code {status}; the protocol has 0, 10 and 20")
        said = {line[1:].strip() for line in self._kept if line.startswith(b"s")}
        if strange := said - _CLAIMS.keys():
            raise _Nonsense(f"printed 's {min(strange)[:40].decode(errors='replace')}'")
        claims = {_CLAIMS[word] for word in said} | ({_EXIT_CODES[status]} if status else set())
        if not claims:
            raise _Nonsense("gave no answer: no 's' line, and exit code 0")
        if len(claims) > 1:
            both = " and ".join(sorted(claims))
            raise _Nonsense(f"contradictory output: its lines and exit code {status} say {both}")
        return claims.pop()

    def _model(self) -> Model | None:
        words = [word for line in self._kept if line.startswith(b"v") for word in line[1:].split()]
        if not words:
            return None
        try:
            literals = np.array(list(map(int, words)), np.int64)
        except (ValueError, OverflowError):
            raise _Nonsense("a 'v' line holds something that is no literal") from None
        if literals[-1] != 0:
            raise _Nonsense("its model is cut short: the 'v' lines do not end in 0")
        if literals.max() > self._variables or literals.min() < -self._variables:
            raise _Nonsense(f"its model names a variable above the formula's {self._variables}")
        model = np.zeros(self._variables + 1, np.int8)
        model[literals[literals > 0]] = 1
        negated = -literals[literals < 0]
        if model[negated].any():
            raise _Nonsense("contradictory output: its model gives a variable both values")
        model[negated] = -1
        return model
