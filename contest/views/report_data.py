"""All that the HTML report shows, already read from the store."""

from dataclasses import dataclass

import pandas as pd

from contest.store.database import Board
from contest.studies.findings import Findings


@dataclass(frozen=True)
class SetReport:
    board: Board  # the set's name, hash and conditions
    leaderboard: pd.DataFrame
    by_group: pd.DataFrame
    group_sizes: dict[str, int]
    results: pd.DataFrame
    decoys: int
    failed_decoys: pd.DataFrame  # the results on them that count against an entrant
    comparison: pd.DataFrame | None  # with 1992, for easy and hard
    warnings: list[str]  # an overturned key, or results that the configuration has outdated


@dataclass(frozen=True)
class ReportData:
    title: str
    overall: pd.DataFrame | None  # where easy or hard has been held
    sets: list[SetReport]
    studies: list[Findings]
