"""Every result that is not a solution, gathered by entrant and cause."""

from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd

from contest.judging.verdicts import FATAL, SOLVED
from contest.sandbox.endings import Ending
from contest.views.paths import without_paths
from contest.views.report_data import SetReport

# For one entrant on one set. A talkative solver that times out a thousand times leaves megabytes.
OUTPUT_BUDGET = 32_000


@dataclass(frozen=True)
class Cause:
    set_names: list[str]  # several, if it failed in just the same way on each
    verdict: str
    reason: str
    is_fatal: bool
    formulas: list[str]  # none if it never got to one
    outputs: list[tuple[str, list[str]]]  # each different text: its first formula, and its lines
    outputs_left_out: int


@dataclass(frozen=True)
class EntrantFailures:
    entrant: str
    causes: list[Cause]

    @property
    def is_fatal(self) -> bool:
        return any(cause.is_fatal for cause in self.causes)

    @property
    def counts(self) -> Counter[str]:
        """Formulas by verdict."""
        counts: Counter[str] = Counter()
        for cause in self.causes:
            counts[cause.verdict] += len(cause.formulas)
        return counts


def failures_of(reports: list[SetReport]) -> list[EntrantFailures]:
    """Those that ended a run come first."""
    causes: dict[str, list[Cause]] = {}
    for report in reports:
        failed = report.results[~report.results.verdict.isin(SOLVED)]
        if len(report.failed_decoys):
            failed = pd.concat([report.failed_decoys, failed])
        for entrant, rows in failed.groupby("entrant"):
            for cause in _causes(rows, report):
                _add(cause, causes.setdefault(str(entrant), []))
    found = [EntrantFailures(entrant, each) for entrant, each in causes.items()]
    return sorted(found, key=lambda each: (not each.is_fatal, each.entrant))


def _add(cause: Cause, known: list[Cause]) -> None:
    """A file that does not compile fails on every set, and is shown once."""
    for other in () if cause.formulas else known:
        if replace(cause, set_names=other.set_names) == other:
            other.set_names.extend(cause.set_names)
            return
    known.append(cause)


def _causes(failed: pd.DataFrame, report: SetReport) -> list[Cause]:
    place = (failed.group + "/" + failed.formula).where(failed.ending != Ending.NOT_COMPILED, "")
    fatal = failed.verdict.isin(list(FATAL[report.board.conditions.scoring]))
    # The failure that ended the run has the first call on the budget.
    failed = failed.assign(place=place, fatal=fatal)
    failed = failed.sort_values("fatal", ascending=False, kind="stable")
    causes, budget = [], OUTPUT_BUDGET
    for (verdict, reason), rows in failed.groupby(["verdict", "reason"], sort=False):
        printed, outputs = rows[rows.output.str.strip() != ""].drop_duplicates("output"), []
        for formula, output in zip(printed.place, printed.output, strict=True):
            if budget > 0:
                outputs.append((formula, _lines(output)))
                budget -= len(output)
        causes.append(
            Cause(
                set_names=[report.board.set_name],
                verdict=str(verdict),
                reason=without_paths(str(reason)),
                is_fatal=bool(rows.fatal.any()),
                formulas=[formula for formula in rows.place.unique() if formula],
                outputs=outputs,
                outputs_left_out=len(printed) - len(outputs),
            )
        )
    return causes


def _lines(output: str) -> list[str]:
    return without_paths(output).replace("\r\n", "\n").expandtabs().strip("\n").split("\n")
