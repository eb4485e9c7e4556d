"""Each entrant's score on each group, graded against the group's best."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

from contest.views.report.times import contenders
from contest.views.report_data import SetReport

# A cell's level is how many of these multiples of the best score it exceeds.
HEAT_STEPS = (1, 2, 4, 10, 30, 100)


@dataclass(frozen=True)
class HeatCell:
    solved: int
    formulas: int
    score: float | None  # None unless the group was finished
    level: int | None  # None with no score, or with one made of penalties alone


@dataclass(frozen=True)
class HeatRow:
    entrant: str
    cells: list[HeatCell | None]  # None for a group that it never reached


def heat_map(report: SetReport) -> list[HeatRow]:
    names = contenders(report)
    groups = report.by_group[report.by_group.entrant.isin(names)]
    # Under PAR-2 a group counts once it was attempted in full; otherwise once it was solved.
    done = groups.attempted if report.board.conditions.penalty else groups.solved
    scores = groups.score.where(done == groups.formulas)
    groups = groups.assign(done=scores.notna(), best=scores.groupby(groups.group).transform("min"))
    cells = {(row["entrant"], row["group"]): _cell(row) for row in groups.to_dict("records")}
    return [
        HeatRow(name, [cells.get((name, group)) for group in report.group_sizes]) for name in names
    ]


def _cell(row: dict[Any, Any]) -> HeatCell:
    level = bisect_left([step * row["best"] for step in HEAT_STEPS], row["score"])
    return HeatCell(
        solved=row["solved"],
        formulas=row["formulas"],
        score=row["score"] if row["done"] else None,
        level=level if row["done"] and row["solved"] else None,
    )
