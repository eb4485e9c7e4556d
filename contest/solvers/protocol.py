"""Reads what a program says: the SAT Competition's lines, a result file, or a course's format."""

import re
import signal
from contextlib import suppress

import numpy as np

from contest.base.errors import InputError
from contest.config.entrants import OutputConfig
from contest.formula.formula import Answer, Model, false_clause
from contest.formula.reader import parse_formula
from contest.sandbox.endings import Ending, describe_signal
from contest.solvers.formats import claim_in, read_output, what_is_missing
from contest.solvers.reply import GAVE_UP, Reply

_EXIT_CODES = {10: "sat", 20: "unsat"}
_FAULTS = (signal.SIGSEGV, signal.SIGABRT, signal.SIGFPE, signal.SIGBUS, signal.SIGILL)
_STATEMENT = re.compile(
    rb"(?m)^(?:([sv])[ \t](.*)|((?i:(?:UN)?SAT(?:ISFIABLE)?)|UNKNOWN|INDET\w*)\s*?$)"
)
_BARE_LITERALS = re.compile(rb"(?m)^[ \t]*(?=[-\d])")
_BELOW_BARE_SAT = re.compile(rb"(?im)^(?:s )?SAT(?:ISFIABLE)?[ \t\r]*\n([-\d\s]*)")
_STANDARD = OutputConfig()


class _Nonsense(Exception):
    pass


def _describe_exit(status: int, has_answered: bool) -> str:
    """A script passes on what its shell made of the program's end."""
    ended = f"ended with exit code {status}"
    if status - 128 in _FAULTS:
        return f"{ended}, a script's sign of this: {describe_signal(status - 128)}"
    if status == 127:
        return f"{ended}: it calls a program that is neither handed in nor installed here"
    if has_answered:
        return f"answered, but {ended}; it must end with 0, or 10 for sat and 20 for unsat"
    return f"{ended} and no answer"


class Statement:
    """Keeps the `s` and `v` lines and the end of a stream of any length."""

    def __init__(self, text: bytes, variables: int, config: OutputConfig = _STANDARD) -> None:
        self._text, self._variables, self._config = text, variables, config
        self.max_bytes = 32 * variables + 2**16  # far more than one model needs
        # Some solvers print their statistics before the model.
        self._tail_bytes = self.max_bytes + (0 if config == _STANDARD else 2**20)
        self._partial, self._tail, self._literals = bytearray(), bytearray(), bytearray()
        self._claims: set[str] = set()
        self._bare_claim: str | None = None
        self._overflowed = False

    def feed(self, chunk: bytes) -> None:
        """An empty chunk is the end."""
        self._tail += chunk
        del self._tail[: -self._tail_bytes]
        whole, line_end, rest = (chunk or b"\n").rpartition(b"\n")
        if line_end:
            self._partial += whole
            self._take_lines(self._partial)
            self._partial.clear()
        self._partial += rest
        del self._partial[self.max_bytes + 3 if self._partial.startswith(b"v") else 64 :]

    def _take_lines(self, lines: bytes | bytearray) -> None:
        for found in _STATEMENT.finditer(lines):
            if found[1] == b"v":
                self._overflowed |= len(self._literals) + len(found[2]) > self.max_bytes
                if not self._overflowed:
                    self._literals += b" "
                    self._literals += found[2]
            elif found[1] and len(self._claims) < 9:
                self._claims.add(claim_in(found[2][:64].decode(errors="replace")))
            elif found[3]:
                self._bare_claim = claim_in(found[3].decode())

    def feed_file(self, content: bytes) -> None:
        """MiniSat writes a bare word and bare literals, and Glucose only the literals."""
        if self._config.file:
            self._tail += b"\n" + content
        if not (self._config.file and self._config.model):
            content = _BARE_LITERALS.sub(b"v ", content)
        self._take_lines(content)

    def reply(self, status: int) -> Reply:
        if status < 0:
            return Reply(Ending.CRASHED, describe_signal(-status))
        said = read_output(self._tail.decode(errors="replace").replace("\r", ""), self._config)
        if said.claim:
            self._claims, status = {said.claim}, 0
        if said.literals:
            self._literals = bytearray(said.literals) if said.claim != "unsat" else bytearray()
        try:
            claim = self._claim(status)
            model = self._model_or_bare_one() if claim == "sat" else None
        except _Nonsense as nonsense:
            return Reply(Ending.CRASHED, str(nonsense))
        if claim in ("sat", "unsat"):
            answer: Answer = "sat" if claim == "sat" else "unsat"
            return Reply(Ending.ANSWERED, answer=answer, model=model, steps=said.steps)
        gave_up = claim or re.search(rb"(?i)UNKNOWN|INDET", self._tail)
        no_answer = f"ended with no answer: {said.mistake or what_is_missing(self._config)}"
        return Reply(Ending.GAVE_UP, GAVE_UP if gave_up else no_answer, steps=said.steps)

    def _claim(self, status: int) -> str | None:
        if self._overflowed:
            raise _Nonsense("printed far more 'v' lines than one answer needs")
        claims = self._claims or set(filter(None, [self._bare_claim]))
        if strange := claims - {"sat", "unsat", "unknown"}:
            hint = "it should be SATISFIABLE or UNSATISFIABLE, with nothing after it"
            raise _Nonsense(f"gave the answer '{min(strange)}', which is none; {hint}")
        has_model = bool(re.search(rb"[1-9]", self._literals))
        if claims and self._config.reads_answers:
            status = 0
        if status and status not in _EXIT_CODES and claims != {"unknown"}:
            raise _Nonsense(_describe_exit(status, has_answered=bool(claims)))
        claims = claims | set(filter(None, [_EXIT_CODES.get(status)]))
        if len(claims) > 1:
            both = " and ".join(sorted(claims))
            raise _Nonsense(f"contradictory output: its lines and exit code {status} say {both}")
        if has_model and claims == {"unsat"}:
            raise _Nonsense("contradictory output: it says unsat, and gives a model")
        return next(iter(claims), "sat" if has_model else None)

    def _model_or_bare_one(self) -> Model | None:
        """Numbers below a bare SAT may be anything, so they count only if they are a model."""
        if self._literals.strip() or not (below := _BELOW_BARE_SAT.search(self._tail)):
            return self._model()
        self._literals = bytearray(below[1])
        with suppress(_Nonsense):
            if (model := self._model()) is not None and not false_clause(self._text, model):
                return model
        return None

    def _model(self) -> Model | None:
        """A model that satisfies the formula is good, however untidy."""
        if not self._literals.strip():
            return None
        is_ended = self._literals[-40:].split()[-1] == b"0"
        try:
            literals = parse_formula(bytes(self._literals), "", lenient=True).literals
        except InputError:
            raise _Nonsense("a 'v' line holds something that is no literal") from None
        known = literals[(literals <= self._variables) & (literals >= -self._variables)]
        model = np.zeros(self._variables + 1, np.int8)
        model[known[known > 0]] = 1
        negated = -known[known < 0]
        if model[negated].any():
            raise _Nonsense("contradictory output: its model gives a variable both values")
        model[negated] = -1
        is_untidy = len(known) < len(literals) or not is_ended
        if is_untidy and not model[1:].all() and false_clause(self._text, model):
            if is_ended:
                raise _Nonsense(f"its model names a variable above the formula's {self._variables}")
            raise _Nonsense("its model is cut short: the 'v' lines do not end in 0")
        return model
