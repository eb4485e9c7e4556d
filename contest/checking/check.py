"""Qualifies one entrant: as a contest builds it, and beside that with sanitizers."""

import logging
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace

from contest.base.cancellation import Cancellation
from contest.base.errors import ContestError
from contest.building.compiler import compile_entrant
from contest.building.setup import ALL_SANITIZERS, BuildSetup, CompileFailure
from contest.checking.cases import Case, Phase, all_phases
from contest.checking.explain import REPLAY_SECONDS, explain
from contest.checking.leaks import find_leak
from contest.checking.outcome import Counterexample, Outcome, PhaseCount
from contest.checking.trial import Fault, Subject, Trial
from contest.config.schema import CompilerConfig
from contest.config.sets import LimitsConfig, SetConfig
from contest.field.entrants import Entrant, SourceEntrant
from contest.judging.verdicts import UNANSWERED, Verdict
from contest.sandbox.confinement import Sandbox
from contest.sandbox.endings import Ending
from contest.solvers.session import driver_program

log = logging.getLogger(__name__)

SANITIZED_COMPILE_FACTOR = 4
# A program starts anew for each formula, so each phase gets this many starts on top of its time.
STARTS_PER_PHASE = 30


@dataclass
class _Search:
    subject: Subject
    fault: Fault | None = None
    counts: list[PhaseCount] = field(default_factory=list)
    writes_proofs: bool = False


def check_entrant(
    entrant: Entrant,
    compiler: CompilerConfig,
    sandbox: Sandbox,
    *,
    seed: int,
    patience_seconds: float,
    replay: list[Case],
    sets: Mapping[str, SetConfig] | None = None,
    cancellation: Cancellation | None = None,
) -> Outcome:
    """`sets` are those that it is to run on. With `replay`, it makes exactly those calls."""
    sandbox.require_layers()
    every = [config.limits for config in (sets or {}).values()] or [LimitsConfig()]
    strictest = {key: min(getattr(limits, key) for limits in every) for key in ("memory", "stack")}
    limits = LimitsConfig().model_copy(update=strictest)
    cancellation = cancellation or Cancellation()
    plain = Subject(entrant, BuildSetup(compiler, sandbox), cancellation, patience_seconds, limits)
    # All work is on other threads, which leaves this one free to hear Ctrl-C.
    with ThreadPoolExecutor(3) as pool:
        try:
            return pool.submit(_Check(pool, plain, seed, replay, sets or {}).run).result()
        except BaseException:
            cancellation.request()
            raise


class _Check:
    def __init__(
        self,
        pool: ThreadPoolExecutor,
        plain: Subject,
        seed: int,
        replay: list[Case],
        sets: Mapping[str, SetConfig],
    ) -> None:
        self._pool, self._plain, self._replay, self._sets = pool, plain, replay, sets
        self._seed = seed
        self._findings: list[Counterexample] = []

    def run(self) -> Outcome:
        is_hosted = isinstance(self._plain.entrant, SourceEntrant)
        building = self._pool.submit(self._with_sanitizers, ALL_SANITIZERS)
        self._phases = [] if self._replay else all_phases(self._seed)
        if failure := self._start():
            return Outcome([], False, [failure])
        as_in_contest = self._pool.submit(self._search, self._plain, self._phases)
        sanitized = building.result()
        counts = self._look(sanitized, self._phases).counts if sanitized else []
        search = as_in_contest.result()
        self._note(search)
        if self._findings and (past_the_first := self._past_undefined_behaviour()):
            self._look(past_the_first, self._phases)
        counts = search.counts if search.fault or not self._is_failing else counts
        if search.writes_proofs and not self._is_failing:
            # Apart, because an entrant that was once asked for a proof expects to be asked always.
            proving = replace(
                sanitized if sanitized and not self._findings else self._plain, with_proofs=True
            )
            proved = self._look(proving, [phase for phase in self._phases if phase.shows_proofs])
            counts += [replace(each, name=f"{each.name}, with proofs") for each in proved.counts]
        warnings: list[Counterexample] = []
        if is_hosted and not self._is_failing and not self._replay:
            leak, is_fatal = find_leak(self._plain, sanitized, self._sets)
            (self._findings if is_fatal else warnings).extend(filter(None, [leak]))
        findings = sorted(self._findings, key=lambda found: found.only_sanitized)
        counts = [] if self._replay and findings else counts
        return Outcome(counts, bool(sanitized) if is_hosted else None, findings, warnings)

    @property
    def _is_failing(self) -> bool:
        """Whether something has been found that would fail it in a contest."""
        return any(not found.only_sanitized for found in self._findings)

    def _start(self) -> Counterexample | None:
        """Builds it. Of a program, also finds what starting costs, and whether it ever refutes."""
        plain = self._plain
        try:
            if isinstance(plain.entrant, SourceEntrant):
                compile_entrant(plain.entrant, plain.setup, plain.cancellation)
                return None
        except CompileFailure as failure:
            return Counterexample(UNANSWERED[failure.ending], failure.detail, output=failure.output)
        seconds = plain.patience_seconds
        with closing(plain.open()) as solver:
            reply = solver.solve(b"(1,2,3)(-1,2,-3)", 3, plain.budget(seconds, 2 * seconds))
        if reply.ending is Ending.NOT_COMPILED:
            return Counterexample(Verdict.COMPILE_ERROR, reply.detail, output=reply.output)
        # Where every formula has a model, a search that never ends without one is no fault.
        only_models = bool(self._sets) and all(s.asks_only_for_models for s in self._sets.values())
        startup = reply.cpu_seconds if reply.answer else 0.0
        self._plain = replace(plain, startup_seconds=startup, is_local_search=only_models)
        return None

    def _with_sanitizers(self, sanitizers: str) -> Subject | None:
        plain, config = self._plain, self._plain.setup.config
        if not isinstance(plain.entrant, SourceEntrant):
            return None
        slower = config.model_copy(update={"cpu": config.cpu * SANITIZED_COMPILE_FACTOR})
        setup = replace(plain.setup, config=slower, sanitizers=sanitizers)
        try:
            compile_entrant(plain.entrant, setup, plain.cancellation)
            driver_program(setup)
        except CompileFailure:
            return None
        except ContestError as error:
            hint = "install the compiler's sanitizer runtime (libasan and libubsan, or compiler-rt)"
            log.warning("sanitizers do not work here; %s\n%s", hint, error)
            return None
        return replace(plain, setup=setup)

    def _past_undefined_behaviour(self) -> Subject | None:
        """A build that does not stop at it may show a fault of memory further on."""
        is_undefined = self._findings[0].reason.startswith("undefined behaviour")
        return self._with_sanitizers("address") if is_undefined and not self._is_failing else None

    def _look(self, subject: Subject, phases: list[Phase]) -> _Search:
        search = self._search(subject, phases)
        self._note(search)
        return search

    def _note(self, search: _Search) -> None:
        if not search.fault or self._is_failing:
            return
        found = explain(search.fault, search.subject, self._plain, shrink=not self._replay)
        lines = [known.source_line for known in self._findings]
        if not (found.only_sanitized and found.source_line in lines):
            self._findings.append(found)

    def _search(self, subject: Subject, phases: list[Phase]) -> _Search:
        search, replay = _Search(subject), self._replay
        with closing(Trial(subject, replay)) as trial:
            if replay:
                search.fault = trial.put_all(replay, REPLAY_SECONDS)
                search.counts.append(trial.take_count("the given formulas", len(replay)))
            for number, phase in enumerate(phases):
                deadline = (
                    trial.clock()
                    + phase.seconds
                    + STARTS_PER_PHASE * subject.startup_seconds * phase.shows_proofs
                )
                unsatisfiable = 0
                for place, case in enumerate(phase.cases):
                    if self._is_failing or (place >= phase.at_least and trial.clock() > deadline):
                        break
                    if (
                        trial.incomplete
                        and (number > 0 or subject.is_local_search)
                        and case.expected != "sat"
                    ):
                        unsatisfiable += 1  # it could only search until it is stopped
                    elif fault := trial.put_after_warm_up(case, phase.seconds_each):
                        search.fault = fault
                        return search
                count = trial.take_count(phase.name, len(phase.cases))
                search.counts.append(replace(count, unsatisfiable=unsatisfiable))
            search.writes_proofs = trial.writes_proofs
        return search
