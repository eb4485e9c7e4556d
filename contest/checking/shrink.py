"""Cuts a fault down to the fewest calls, clauses and literals that still show it."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from contest.checking.cases import Case, Clauses
from contest.checking.trial import Fault, Subject, first_fault
from contest.judging.verdicts import Verdict

SECONDS_PER_CALL = 0.5
SECONDS_FOR_A_LOOP = 0.1
MAX_VARIABLES_TO_RENAME = 12

Item = TypeVar("Item")


class _OutOfTime(Exception):
    pass


def _thin_out(items: list[Item], still_fails: Callable[[list[Item]], bool], least: int) -> None:
    """Tries leaving out runs of items: halves first, single items last."""
    size = max(1, len(items) // 2)
    while size:
        start = 0
        while start < len(items):
            rest = items[:start] + items[start + size :]
            if len(rest) >= least and still_fails(rest):
                items = rest
            else:
                start += size
        size //= 2


class Shrinker:
    def __init__(self, subject: Subject, fault: Fault, seconds: float) -> None:
        self.fault, self.minimal = fault, False
        self._deadline = time.monotonic() + seconds
        # Many candidates may loop, so wait only as long as this entrant has been seen to need.
        patience = min(subject.patience_seconds, SECONDS_FOR_A_LOOP + 3 * fault.tiny_seconds)
        self._subject = replace(subject, patience_seconds=patience)
        self._refuted: set[tuple[bytes, ...]] = set()

    def run(self) -> None:
        """Leaves the smallest fault found in `fault`; `minimal` says that time did not run out."""
        with suppress(_OutOfTime):
            before = None
            while before is not self.fault:
                before = self.fault
                self._drop_calls()
                for place in reversed(range(len(self.fault.calls))):
                    self._shrink_call(place)
                self._rename_variables()
            self.minimal = True

    def _adopt(self, calls: list[Case]) -> bool:
        """Takes `calls` as the new fault if they fail in the same way, on the last one."""
        key = tuple(case.text for case in calls)
        if key in self._refuted or key == tuple(case.text for case in self.fault.calls):
            return False
        if time.monotonic() > self._deadline:
            raise _OutOfTime
        found = first_fault(self._subject, calls, SECONDS_PER_CALL)
        if not found or len(found.calls) != len(calls) or found.verdict != self.fault.verdict:
            self._refuted.add(key)
            return False
        # An endless loop keeps the words of the patient run that established it.
        self.fault = replace(self.fault, calls=calls) if found.verdict is Verdict.TIMEOUT else found
        return True

    def _drop_calls(self) -> None:
        *earlier, last = self.fault.calls
        if not self._adopt([last]):
            _thin_out(earlier, lambda rest: self._adopt([*rest, last]), least=1)

    def _shrink_call(self, place: int) -> None:
        def current() -> Clauses:
            return list(self.fault.calls[place].formula.clauses())

        def adopt(clauses: Clauses) -> bool:
            calls = self.fault.calls
            return self._adopt([*calls[:place], Case.of(clauses), *calls[place + 1 :]])

        _thin_out(current(), adopt, least=1)
        # Giving a variable a value keeps the answer where dropping any one clause would change it.
        for variable in sorted({abs(literal) for clause in current() for literal in clause}):
            for literal in (variable, -variable):
                rest = [[x for x in c if x != -literal] for c in current() if literal not in c]
                if rest and all(rest):
                    adopt(rest)
        for index in range(len(current())):
            self._shorten_clause(current(), index, adopt)

    @staticmethod
    def _shorten_clause(clauses: Clauses, index: int, adopt: Callable[[Clauses], bool]) -> None:
        before, after = clauses[:index], clauses[index + 1 :]
        _thin_out(clauses[index], lambda clause: adopt([*before, clause, *after]), least=1)

    def _rename_variables(self) -> None:
        """To 1, 2, 3 and so on: all at once, or else one by one."""
        used = sorted({abs(x) for c in self.fault.calls for x in c.formula.literals.tolist()} - {0})
        compact = {variable: rank for rank, variable in enumerate(used, 1)}
        if self._adopt_renamed(compact) or len(used) > MAX_VARIABLES_TO_RENAME:
            return
        for variable in used:
            if compact[variable] not in used and self._adopt_renamed({variable: compact[variable]}):
                return

    def _adopt_renamed(self, names: dict[int, int]) -> bool:
        signed = names | {-old: -new for old, new in names.items()}
        return self._adopt(
            [
                Case.of([signed.get(x, x) for x in clause] for clause in case.formula.clauses())
                for case in self.fault.calls
            ]
        )
