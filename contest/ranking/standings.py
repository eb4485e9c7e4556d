"""Picks the runs that count for today's entrants, and feeds the ranking. It runs nothing."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

import pandas as pd

from contest.base.words import listed
from contest.config.sets import EASY, HARD, SetConfig
from contest.field.entrants import Entrant
from contest.judging.verdicts import FATAL, Status, Verdict
from contest.ranking import published, rules
from contest.ranking.contributions import with_contributions
from contest.ranking.failures import read_failures, read_unsolved
from contest.ranking.intervals import with_intervals
from contest.ranking.result_rows import read_results
from contest.ranking.sql import FORMULA_PATH
from contest.ranking.tallies import read_tallies, read_timings
from contest.ranking.timings import Timings
from contest.store.database import EXPECTED, Board, Run, Store, current_run, has_sat_out


class Standings:
    """Intervals and contributions need every single time, so they are null unless asked for."""

    def __init__(
        self,
        store: Store,
        sets: Mapping[str, SetConfig],
        entrants: Mapping[str, Entrant],
        *,
        statistics: bool = False,
    ) -> None:
        self._store, self._sets, self._entrants = store, sets, entrants
        self._has_statistics = statistics
        self.boards: dict[str, Board] = {
            name: board for name in sets if (board := store.board(name))
        }
        self._fields: dict[str, dict[str, Run | None]] = {}
        self._tallied: dict[str, pd.DataFrame] = {}
        self._timed: dict[str, Timings] = {}
        self._ranked: dict[str, pd.DataFrame] = {}
        self._leaderboards: dict[str, pd.DataFrame] = {}

    def leaderboard(self, name: str) -> pd.DataFrame:
        if name not in self._leaderboards:
            self._leaderboards[name] = self._with_statistics(self._ranking(name))
        return self._leaderboards[name].copy()

    def _with_statistics(self, table: pd.DataFrame) -> pd.DataFrame:
        if not self._has_statistics:
            return table
        timings = {name: self._timings(name) for name in table.set[table["rank"].notna()].unique()}
        return with_contributions(with_intervals(table, timings), timings)

    def _ranking(self, name: str) -> pd.DataFrame:
        """Ranked once: the view by group, the overall ranking and the comparison all need it."""
        if name not in self._ranked:
            self._ranked[name] = self._rank(name)
        return self._ranked[name].copy()

    def _rank(self, name: str) -> pd.DataFrame:
        failures = self._failures(name)
        if name in (EASY, HARD):  # a wrong answer or a crash on either disqualifies on both
            other = self._failures(HARD if name == EASY else EASY)
            failures = pd.concat([failures, other[other.status == Status.DISQUALIFIED]])
        size, board = self._size(name), self.boards.get(name)
        totals = rules.totals(self._tallies(name), size, self._penalty(name))
        table = rules.rank_set([*self._field(name)], totals, failures.reset_index(drop=True), size)
        table = table.assign(set=name, confined=not board or board.conditions.confined)
        return rules.with_doubts(self._with_stories(table, name), self._wrong_on)

    def _with_stories(self, table: pd.DataFrame, name: str) -> pd.DataFrame:
        """Adds how the unsolved formulas ended, what kept a run from starting, and its start-up."""
        runs = {entrant: run for entrant, run in self._field(name).items() if run}
        counts, firsts = read_unsolved(self._store, self._run_ids(name))
        needs_reason = table.verdict.isna() & (table.status == Status.FINISHED)
        for column in firsts:
            table[column] = table[column].mask(needs_reason, table.entrant.map(firsts[column]))
        obstacles = table.entrant.map(
            {e: f"cannot start: {r.obstacle}" for e, r in runs.items() if r.obstacle}
        )
        is_stopped = obstacles.notna() & (table.status == Status.PENDING)
        startup = table.entrant.map({e: r.startup_seconds for e, r in runs.items()}).astype(float)
        return table.assign(
            reason=table.reason.astype(object).mask(is_stopped, obstacles).fillna(""),
            unsolved=table.entrant.map(counts).astype(object),
            # Measured apart, so noise could make it seem more than the whole.
            startup_seconds=startup.clip(upper=table.cpu_seconds / table.solved.clip(lower=1)),
        )

    def overall(self) -> pd.DataFrame:
        table = rules.rank_overall(self._ranking(HARD), self._ranking(EASY))
        return self._with_statistics(rules.with_doubts(table, self._wrong_on))

    @cached_property
    def _wrong_on(self) -> dict[str, str]:
        """For each entrant that answered wrongly, the sets on which it did."""
        sets = defaultdict(list)
        for name in self.boards:
            failures = self._failures(name)
            for entrant in set(failures.entrant[failures.verdict == Verdict.WRONG]):
                sets[entrant].append(name)
        return {entrant: listed(names) for entrant, names in sets.items()}

    def by_group(self, name: str) -> pd.DataFrame:
        """A row per entrant and group that it reached, in the leaderboard's order."""
        penalty = self._penalty(name)
        groups = rules.group_totals(self._tallies(name), self._size(name), penalty)
        groups["formulas"] = groups.group.map(self.group_sizes(name))
        standing = self._ranking(name)[["rank", "entrant", "status", "set", "confined"]]
        return standing.merge(groups, on="entrant")

    def compared_with_1992(self, name: str) -> pd.DataFrame:
        return published.compare(published.published_times(), self._ranking(name), name)

    def results(self, names: Iterable[str]) -> pd.DataFrame:
        """The results that the leaderboards of these sets rest on, and those on their decoys."""
        return read_results(self._store, [run for name in names for run in self._run_ids(name)])

    def history(self) -> pd.DataFrame:
        """Every result ever stored, with whether it still counts."""
        table = read_results(
            self._store, [run for (run,) in self._store.query("SELECT id FROM runs")]
        )
        current = [run for name in self.boards for run in self._run_ids(name)]
        return table.assign(current=table.run.isin(current))

    def group_sizes(self, name: str) -> dict[str, int]:
        board = self.boards.get(name)
        statement = """SELECT group_name, count(*) FROM formulas
            WHERE draw_id = ? AND position >= 0 GROUP BY group_number ORDER BY group_number"""
        return dict(self._store.query(statement, [board and board.draw_id]))

    def overturned_keys(self, name: str) -> list[tuple[str, str]]:
        """The path of each formula on which the key is wrong, and who showed it."""
        board = self.boards.get(name)
        return self._store.query(
            f"""SELECT {FORMULA_PATH}, coalesce(proved_by, refuted_by)
            FROM formulas JOIN draws ON draws.id = draw_id
            WHERE draw_id = ? AND key_answer != {EXPECTED}""",
            [board and board.draw_id],
        )

    def awaits(self, name: str, entrant: str) -> bool:
        """Whether `contest run` has anything to do for the entrant on a set that has been held."""
        if entrant in self._field(name):
            board = self._ranking(name)
            return bool((board.status[board.entrant == entrant] == Status.PENDING).any())
        return self._sets[name].admits(entrant) and entrant not in self._store.runs(name)

    def decoy_count(self, name: str) -> int:
        statement = "SELECT count(*) FROM formulas WHERE draw_id = ? AND position < 0"
        return int(self._store.query(statement, [self.boards[name].draw_id])[0][0])

    def _penalty(self, name: str) -> float | None:
        return self.boards[name].conditions.penalty if name in self.boards else None

    def _size(self, name: str) -> int:
        return sum(self.group_sizes(name).values())

    def _field(self, name: str) -> dict[str, Run | None]:
        """Today's entrants that have ever been run on the set, with the run that counts."""
        if name in self.boards and name not in self._fields:
            config, history = self._sets[name], self._store.runs(name)
            self._fields[name] = {}
            for entrant in self._entrants.values():
                runs = history.get(entrant.name, [])
                sits_out = config.complete_solvers_only and has_sat_out(runs, entrant)
                if runs and config.admits(entrant.name) and not sits_out:
                    self._fields[name][entrant.name] = current_run(runs, self.boards[name], entrant)
        return self._fields.get(name, {})

    def _run_ids(self, name: str) -> dict[int, str]:
        return {run.id: entrant for entrant, run in self._field(name).items() if run}

    def _tallies(self, name: str) -> pd.DataFrame:
        if name not in self._tallied:
            runs, sizes = self._run_ids(name), self.group_sizes(name)
            self._tallied[name] = read_tallies(self._store, runs, sizes)
        return self._tallied[name]

    def _timings(self, name: str) -> Timings:
        """Of the entrants that have a rank on the set."""
        if name not in self._timed:
            ranked = set(self._ranking(name).dropna(subset="rank").entrant)
            runs = {run: who for run, who in self._run_ids(name).items() if who in ranked}
            sizes, penalty = self.group_sizes(name), self._penalty(name)
            self._timed[name] = read_timings(self._store, runs, sizes, penalty)
        return self._timed[name]

    def _failures(self, name: str) -> pd.DataFrame:
        fatal = FATAL[self.boards[name].conditions.scoring] if name in self.boards else {}
        return read_failures(self._store, self._run_ids(name), fatal)
