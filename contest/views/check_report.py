"""What `contest check` tells an author."""

from rich.console import Console
from rich.text import Text

from contest.checking.outcome import Counterexample, Outcome, PhaseCount
from contest.judging.verdicts import IN_WORDS
from contest.views.plain import printable
from contest.views.terminal import print_line, text

MAX_CALLS_SHOWN = 6
MAX_FORMULA_CHARACTERS = 240
MAX_OUTPUT_LINES = 20


def print_outcome(console: Console, file: str, outcome: Outcome, replay_command: str) -> None:
    for phase in outcome.phases:
        print_line(console, text("ok  ", "green"), f"{phase.name}: {_counts(phase)}")
    if outcome.counterexample:
        _print_counterexample(console, file, outcome.counterexample, replay_command)
        return
    answered = sum(phase.answered for phase in outcome.phases)
    how = "with and without sanitizers" if outcome.sanitized else "WITHOUT sanitizers"
    print_line(console, text(f"{file} passed", "bold green"), f": {answered} right answers, {how}")
    if any(phase.slow for phase in outcome.phases):
        print_line(console, text("Each formula gets only a moment here. Slow is not wrong.", "dim"))


def _counts(phase: PhaseCount) -> str:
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


def _print_counterexample(console: Console, file: str, found: Counterexample, replay: str) -> None:
    def field(label: str, content: str) -> None:
        print_line(console, text(f"  {label:<10}", "dim"), content, verbatim=True)

    print_line(console, text(f"{file} failed ({found.verdict})", "bold red"), f": {found.reason}")
    if found.source_line:
        field("at", f"{file}:{found.source_line[0]}: {found.source_line[1][:200].expandtabs(1)}")
    if len(found.calls) == 1:
        field("formula", _shortened(found.calls[0]))
    elif found.calls:
        field("state", f"it fails on the last of {len(found.calls)} calls: is everything reset?")
        for number, call in list(enumerate(found.calls, 1))[-MAX_CALLS_SHOWN:]:
            field(f"call {number}", _shortened(call))
    if found.calls:
        field("expected", IN_WORDS.get(found.expected or "", "not known"))
        field("answered", IN_WORDS.get(found.answer or "", "nothing"))
        field("replay", replay)
    if not found.minimal:
        field("note", "time ran out while shrinking, so a smaller case may exist")
    if lines := found.output.strip().splitlines():
        # A compiler says the most at the start; a program, just before it dies.
        kept = lines[-MAX_OUTPUT_LINES:] if found.calls else lines[:MAX_OUTPUT_LINES]
        field("output", "")
        for line in kept:
            print_line(console, Text(f"    {printable(line[:300].expandtabs())}"), verbatim=True)
