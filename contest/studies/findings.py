"""What a study found, from stored results."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from contest.config.studies import StudyConfig
from contest.field.entrants import Entrant
from contest.judging.verdicts import Status
from contest.ranking.standings import Standings
from contest.sandbox.endings import Ending
from contest.store.database import Store
from contest.studies.statistics import summarise_point, with_fits
from contest.studies.sweep import Sweep


@dataclass(frozen=True)
class Findings:
    name: str
    study: StudyConfig  # its `parameter` is the column `x`
    points: pd.DataFrame  # a row per entrant, family and x
    failures: list[str]  # entrants that were stopped at a point, which is then left out
    confined: bool = True


def read_findings(sweep: Sweep, store: Store, entrants: Mapping[str, Entrant]) -> Findings:
    standings = Standings(store, {each.name: each.config for _, each in sweep.sets}, entrants)
    rows, failures = [], []
    for point, formula_set in sweep.sets:
        if formula_set.name not in standings.boards:
            continue
        results = standings.results([formula_set.name])
        for standing in standings.leaderboard(formula_set.name).to_dict("records"):
            name = standing["entrant"]
            own = results[results.entrant == name]
            too_large = own.reason[own.ending == Ending.TOO_LARGE]  # which is not being slow
            if standing["status"] == Status.FINISHED and too_large.empty:
                # A family that is sized by another parameter, such as a side, goes by variables.
                own_axis = point.parameter != sweep.config.parameter == "variables"
                x = int(results.variables.max()) if own_axis else point.value
                place = {"entrant": name, "family": point.series, "x": x}
                rows.append(place | summarise_point(own))
            elif standing["status"] != Status.PENDING:
                where = f"{point.series} at {point.parameter} {point.value}"
                failures.append(f"{name}, {where}: {next(iter(too_large), standing['reason'])}")
    config = sweep.config
    rows.sort(key=lambda row: config.entrants.index(row["entrant"]))
    table = pd.DataFrame(rows, columns=None if rows else ["entrant", "family", "x"])
    confined = all(board.conditions.confined for board in standings.boards.values())
    points = with_fits(table, config.growth).assign(confined=confined)
    return Findings(sweep.name, config, points, failures, confined)
