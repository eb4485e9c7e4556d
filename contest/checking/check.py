"""Qualifies one entrant in two builds at once: with sanitizers, and as a contest builds it."""

import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace

from contest.base.cancellation import Cancellation
from contest.base.errors import ContestError
from contest.building.compiler import BuildSetup, CompileFailure, compile_entrant
from contest.building.dialect import translation_unit
from contest.checking.cases import Case, Phase, all_phases
from contest.checking.outcome import Counterexample, Outcome, PhaseCount
from contest.checking.sanitizer import diagnose
from contest.checking.shrink import Shrinker
from contest.checking.trial import Fault, Subject, Trial
from contest.config.schema import CompilerConfig
from contest.field.entrants import SourceEntrant
from contest.judging.verdicts import UNANSWERED, Verdict
from contest.sandbox.confinement import Sandbox
from contest.solvers.session import driver_program

log = logging.getLogger(__name__)

SHRINK_SECONDS = 5.0
REPLAY_SECONDS = 60.0
SANITIZED_COMPILE_FACTOR = 4


@dataclass
class _Search:
    subject: Subject
    fault: Fault | None = None
    counts: list[PhaseCount] = field(default_factory=list)
    writes_proofs: bool = False


def check_entrant(
    entrant: SourceEntrant,
    compiler: CompilerConfig,
    sandbox: Sandbox,
    *,
    seed: int,
    patience_seconds: float,
    replay: list[Case],
) -> Outcome:
    """With `replay`, makes exactly those calls and shrinks nothing."""
    sandbox.require_layers()
    plain = Subject(entrant, BuildSetup(compiler, sandbox), Cancellation(), patience_seconds)
    slower = compiler.model_copy(update={"cpu": compiler.cpu * SANITIZED_COMPILE_FACTOR})
    sanitized = Subject(
        entrant, BuildSetup(slower, sandbox, True), Cancellation(), patience_seconds
    )
    # All work is on other threads, which leaves this one free to hear Ctrl-C.
    with ThreadPoolExecutor(3) as pool:
        try:
            return _check(pool, plain, sanitized, seed, replay)
        finally:
            plain.cancellation.request()
            sanitized.cancellation.request()


def _check(
    pool: ThreadPoolExecutor, plain: Subject, sanitized: Subject, seed: int, replay: list[Case]
) -> Outcome:
    sanitizers_work = pool.submit(_build_with_sanitizers, sanitized)
    built = pool.submit(compile_entrant, plain.entrant, plain.setup, plain.cancellation)
    phases = [] if replay else all_phases(seed)
    try:
        built.result()
    except CompileFailure as failure:
        found = Counterexample(UNANSWERED[failure.ending], failure.detail, output=failure.output)
        return Outcome([], False, found)
    as_in_contest = pool.submit(_search, plain, phases, replay)
    with_sanitizers = sanitizers_work.result()
    search = pool.submit(_search, sanitized, phases, replay).result() if with_sanitizers else None
    if search and search.fault:
        plain.cancellation.request()
    else:
        search = as_in_contest.result()
    if not search.fault and search.writes_proofs:
        # Apart, because an entrant that was once asked for a proof expects to be asked always.
        proving = replace(sanitized if with_sanitizers else plain, with_proofs=True)
        counts = search.counts
        proof_phases = [phase for phase in phases if phase.shows_proofs]
        search = pool.submit(_search, proving, proof_phases, replay).result()
        search.counts = counts + [replace(c, name=f"{c.name}, with proofs") for c in search.counts]
    if not search.fault:
        return Outcome(search.counts, with_sanitizers, None)
    found = pool.submit(_counterexample, search.subject, search.fault, shrink=not replay).result()
    return Outcome(search.counts, with_sanitizers, found)


def _build_with_sanitizers(subject: Subject) -> bool:
    try:
        compile_entrant(subject.entrant, subject.setup, subject.cancellation)
        driver_program(subject.setup)
    except CompileFailure:
        return False
    except ContestError as error:
        hint = "install the compiler's sanitizer runtime (libasan and libubsan, or compiler-rt)"
        log.warning("sanitizers do not work here; %s\n%s", hint, error)
        return False
    return True


def _search(subject: Subject, phases: list[Phase], replay: list[Case]) -> _Search:
    search = _Search(subject)
    with closing(Trial(subject, replay)) as trial:
        if replay:
            search.fault = trial.put_all(replay, REPLAY_SECONDS)
            if search.fault:
                return search
            search.counts.append(trial.take_count("the given formulas", len(replay)))
        for number, phase in enumerate(phases):
            deadline, unsatisfiable = trial.clock() + phase.seconds, 0
            for place, case in enumerate(phase.cases):
                if place >= phase.at_least and trial.clock() > deadline:
                    break
                if trial.incomplete and number > 0 and case.expected != "sat":
                    unsatisfiable += 1  # it could only search until it is stopped
                    continue
                if fault := trial.put_after_warm_up(case, phase.seconds_each):
                    search.fault = fault
                    return search
            count = trial.take_count(phase.name, len(phase.cases))
            search.counts.append(replace(count, unsatisfiable=unsatisfiable))
        search.writes_proofs = trial.writes_proofs
    return search


def _counterexample(subject: Subject, fault: Fault, *, shrink: bool) -> Counterexample:
    tired = fault.calls[-1].is_decoy and fault.attempt.answer == "unsat"
    shrinker = Shrinker(subject, fault, SHRINK_SECONDS)
    if shrink:
        shrinker.run()
    fault = shrinker.fault
    found = Counterexample(
        fault.verdict,
        fault.reason,
        calls=[case.text.decode() for case in fault.calls],
        expected=fault.calls[-1].expected,
        answer=fault.attempt.answer,
        minimal=shrinker.minimal or not shrink,
        output=fault.attempt.output,
    )
    if tired:
        advice = "a search that stops early must say so, through sat_gave_up()"
        return replace(found, reason=f"{fault.reason}; {advice}")
    if fault.verdict is Verdict.TIMEOUT:
        return replace(found, reason=f"{fault.reason}, on a tiny formula: probably an endless loop")
    diagnosis = diagnose(subject, fault.attempt.output) if fault.verdict is Verdict.CRASH else None
    if not diagnosis:
        return found
    lines = translation_unit(subject.entrant.source).decode(errors="replace").split("\n")
    known = diagnosis.line and diagnosis.line <= len(lines)
    source = (
        (diagnosis.line, lines[diagnosis.line - 1].strip()) if diagnosis.line and known else None
    )
    return replace(found, reason=diagnosis.cause, source_line=source, output="")
