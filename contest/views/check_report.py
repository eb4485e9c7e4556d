"""What `contest check` tells an author."""

from collections.abc import Callable

from rich.console import Console

from contest.checking.outcome import Counterexample, Outcome, PhaseCount
from contest.judging.verdicts import IN_WORDS
from contest.views.plain import printable
from contest.views.terminal import print_details, print_line, text

MAX_CALLS_SHOWN = 6
MAX_FORMULA_CHARACTERS = 240
MAX_OUTPUT_LINES = 20


def print_outcome(
    console: Console, file: str, outcome: Outcome, replay_command: Callable[[list[str]], str]
) -> None:
    for phase in outcome.phases:
        print_line(console, text("ok  ", "green"), f"{phase.name}: {counts_of(phase)}")
    for found in outcome.warnings:
        print_line(console, text("warning", "bold yellow"), f": {found.reason}")
        _print_details(console, file, found, replay_command)
    for number, found in enumerate(outcome.findings):
        heading = f"{file} {'also ' * bool(number)}failed ({label_of(found)})"
        print_line(console, text(heading, "bold red"), f": {found.reason}")
        _print_details(console, file, found, replay_command)
    if outcome.findings:
        return
    answered = sum(phase.answered for phase in outcome.phases)
    how = {True: ", with and without sanitizers", False: ", WITHOUT sanitizers", None: ""}
    summary = f": {answered} right answers{how[outcome.sanitized]}"
    print_line(console, text(f"{file} passed", "bold green"), summary)
    if any(phase.slow for phase in outcome.phases):
        print_line(console, text("Each formula gets only a moment here. Slow is not wrong.", "dim"))


def label_of(found: Counterexample) -> str:
    return "under sanitizers only" if found.only_sanitized else found.verdict


def counts_of(phase: PhaseCount) -> str:
    tried = phase.answered + phase.slow + phase.declined
    others = {
        "not waited for": phase.slow,
        "declined": phase.declined,
        "left out as unsatisfiable (it may give up)": phase.unsatisfiable,
        "left out to keep the check short": phase.total - tried - phase.unsatisfiable,
    }
    return ", ".join([f"{phase.answered} right", *(f"{n} {w}" for w, n in others.items() if n > 0)])


def _shortened(formula: str) -> str:
    if len(formula) <= MAX_FORMULA_CHARACTERS:
        return formula
    return f"{formula[:MAX_FORMULA_CHARACTERS]}... (clauses: {formula.count('(')})"


def details_of(file: str, found: Counterexample) -> list[tuple[str, str]]:
    details = []
    if line := found.source_line:
        place = f"{line.file or file}:{line.number}: {line.text[:200].expandtabs(1)}"
        details.append(("at" if found.calls else "allocated", place))
    if len(found.calls) == 1:
        details.append(("formula", _shortened(found.calls[0])))
    elif found.calls:
        count = len(found.calls)
        details.append(("state", f"it fails on the last of {count} calls: is everything reset?"))
        calls = list(enumerate(found.calls, 1))[-MAX_CALLS_SHOWN:]
        details += [(f"call {number}", _shortened(call)) for number, call in calls]
    if found.calls:
        details.append(("expected", IN_WORDS.get(found.expected or "", "not known")))
    if found.calls and (found.answer or not found.in_contest):
        details.append(("answered", IN_WORDS.get(found.answer or "", "nothing")))
    if found.in_contest:
        did = "gave that answer" if found.answer else "stopped there"
        details.append(("sanitized", f"the build with sanitizers {did}"))
        details.append(("contest", f"the contest's build {found.in_contest}"))
    if not found.minimal:
        details.append(("note", "time ran out while shrinking, so a smaller case may exist"))
    return details


def output_lines(found: Counterexample) -> list[str]:
    """A compiler says the most at the start; a program, just before it dies."""
    lines = found.output.strip().splitlines()
    kept = lines[-MAX_OUTPUT_LINES:] if found.calls else lines[:MAX_OUTPUT_LINES]
    return [printable(line[:300].expandtabs()) for line in kept]


def _print_details(
    console: Console, file: str, found: Counterexample, replay_command: Callable[[list[str]], str]
) -> None:
    details = details_of(file, found)
    details += [("replay", replay_command(found.calls))] if found.calls else []
    print_details(console, details, output_lines(found))
