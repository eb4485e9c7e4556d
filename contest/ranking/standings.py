"""Reads the store for today's entrants, and feeds the ranking. It runs nothing."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import cached_property

import pandas as pd

from contest.base.words import listed
from contest.config.sets import EASY, HARD, SetConfig
from contest.field.entrants import Entrant
from contest.judging.verdicts import FATAL, Status, Verdict
from contest.ranking import published, rules
from contest.sandbox.endings import Ending, telling_line
from contest.store.conditions import Conditions
from contest.store.database import COUNTS, EXPECTED, Board, Run, Store, current_run, has_sat_out

_IS_SOLVED = "verdict IN ('correct', 'unconfirmed')"
_PATH = "'formulas/' || set_name || '/' || group_name || '/' || formulas.name || '.txt'"
_REASON = """CASE WHEN results.position < 0 AND verdict = 'wrong' THEN reason || ' (a decoy)'
    ELSE reason END"""
_JOINED = """results JOIN runs ON runs.id = run_id JOIN draws ON draws.id = runs.draw_id
    JOIN formulas ON formulas.draw_id = draws.id AND formulas.position = results.position"""

_FAILURE_COLUMNS = ["entrant", "verdict", "reason", "formula_path", "output"]

_RESULT_COLUMNS = {
    "set": "set_name",
    "group": "group_name",
    "formula": "formulas.name",
    "entrant": "entrant",
    "verdict": "verdict",
    "answer": "answer",
    "expected": EXPECTED,
    "cpu_seconds": "cpu_seconds",
    "steps": "steps",
    "repeat": "repeat + 1",
    "init_seconds": "init_seconds",
    "wall_seconds": "wall_seconds",
    "variables": "variables",
    "model": "model",
    "ending": "ending",
    "reason": "reason",
    "output": "output",
    "host": "hosts.name",
    "cpu": "hosts.cpu",
    "compiler": "hosts.compiler",
    "run": "run_id",
    "started_at": "started_at",
    "source_hash": "source_hash",
    "set_hash": "set_hash",
    "conditions": "conditions",
    "proof": "proof",
    "source": "source",
    "decoy": "formulas.position < 0",
}


def _telling(ending: str, output: str) -> str | None:
    """What a program printed says little about a limit or a wrong answer."""
    return telling_line(output) or None if ending in (Ending.CRASHED, Ending.GAVE_UP) else None


def _among(run_ids: Iterable[int]) -> str:
    return f"run_id IN ({', '.join(str(int(run_id)) for run_id in run_ids)})"


class Standings:
    def __init__(
        self, store: Store, sets: Mapping[str, SetConfig], entrants: Mapping[str, Entrant]
    ) -> None:
        self._store, self._sets, self._entrants = store, sets, entrants
        self.boards: dict[str, Board] = {
            name: board for name in sets if (board := store.board(name))
        }
        self._fields: dict[str, dict[str, Run | None]] = {}
        self._tallied: dict[str, pd.DataFrame] = {}
        self._ranked: dict[str, pd.DataFrame] = {}

    def leaderboard(self, name: str) -> pd.DataFrame:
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
        counts, firsts = self._unsolved(name)
        needs_reason = table.verdict.isna() & (table.status == Status.FINISHED)
        for column in firsts:
            table[column] = table[column].mask(needs_reason, table.entrant.map(firsts[column]))
        obstacles = table.entrant.map(
            {e: f"cannot start: {r.obstacle}" for e, r in runs.items() if r.obstacle}
        )
        is_stopped = obstacles.notna() & (table.status == Status.PENDING)
        return table.assign(
            reason=table.reason.astype(object).mask(is_stopped, obstacles).fillna(""),
            unsolved=table.entrant.map(counts).astype(object),
            startup_seconds=table.entrant.map(
                {e: r.startup_seconds for e, r in runs.items()}
            ).astype(float),
        )

    def _unsolved(self, name: str) -> tuple[dict[str, str], pd.DataFrame]:
        """Counts by verdict, and the first failure. Any other cause says more than a timeout."""
        runs, counts = self._run_ids(name), defaultdict(list)
        firsts: dict[int, str] = {}
        for run_id, verdict, count, first in self._store.query(
            f"""SELECT run_id, verdict, count(DISTINCT position), min(position) FROM results
            WHERE {_among(runs)} AND verdict != 'correct' AND NOT {_IS_SOLVED} AND position >= 0
            GROUP BY run_id, verdict ORDER BY verdict = 'timeout', 4"""
        ):
            counts[runs[run_id]].append(f"{count} {verdict}")
            firsts.setdefault(
                run_id,
                f"run_id = {run_id} AND results.position = {first} AND verdict = '{verdict}'",
            )
        rows = [
            self._failure_rows(f"verdict != 'correct' AND {first}")[0] for first in firsts.values()
        ]
        table = pd.DataFrame(rows, columns=_FAILURE_COLUMNS, dtype=object).set_index("entrant")
        return {entrant: ", ".join(parts) for entrant, parts in counts.items()}, table

    def overall(self) -> pd.DataFrame:
        table = rules.rank_overall(self.leaderboard(HARD), self.leaderboard(EASY))
        return rules.with_doubts(table, self._wrong_on)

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
        standing = self.leaderboard(name)[["rank", "entrant", "status", "set", "confined"]]
        return standing.merge(groups, on="entrant")

    def compared_with_1992(self, name: str) -> pd.DataFrame:
        return published.compare(published.published_times(), self.leaderboard(name), name)

    def results(self, names: Iterable[str]) -> pd.DataFrame:
        """The results that the leaderboards of these sets rest on, and those on their decoys."""
        return self._results([run for name in names for run in self._run_ids(name)])

    def history(self) -> pd.DataFrame:
        """Every result ever stored, with whether it still counts."""
        table = self._results([run for (run,) in self._store.query("SELECT id FROM runs")])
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
            f"""SELECT {_PATH}, coalesce(proved_by, refuted_by)
            FROM formulas JOIN draws ON draws.id = draw_id
            WHERE draw_id = ? AND key_answer != {EXPECTED}""",
            [board and board.draw_id],
        )

    def awaits(self, name: str, entrant: str) -> bool:
        """Whether `contest run` has anything to do for the entrant on a set that has been held."""
        if entrant in self._field(name):
            board = self.leaderboard(name)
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
        """Added up in SQL, so that a million results never become Python objects."""
        if name not in self._tallied:
            runs = self._run_ids(name)
            rows = self._store.query(
                f"""SELECT run_id, repeat, group_number, count(*), sum({_IS_SOLVED}),
                    sum(verdict = 'unconfirmed'), total(cpu_seconds),
                    total(cpu_seconds * ({_IS_SOLVED}))
                FROM results WHERE {_among(runs)} AND position >= 0
                GROUP BY run_id, repeat, group_number"""
            )
            counts = ["entrant", "repeat", "group", "attempted", "solved", "unconfirmed"]
            types = dict.fromkeys(counts, int) | {"cpu_seconds": float, "solved_seconds": float}
            table = pd.DataFrame(rows, columns=[*types]).astype(types)
            table["entrant"] = table.entrant.map(runs).astype("str")
            table["group"] = table.group.map(dict(enumerate(self.group_sizes(name)))).astype("str")
            self._tallied[name] = table
        return self._tallied[name]

    def _failures(self, name: str) -> pd.DataFrame:
        fatal = FATAL[self.boards[name].conditions.scoring] if name in self.boards else {}
        verdicts = ", ".join(f"'{verdict}'" for verdict in fatal)
        among = f"{_among(self._run_ids(name))} AND verdict != 'correct' AND {COUNTS}"
        rows = self._failure_rows(f"{among} AND verdict IN ({verdicts})")
        table = pd.DataFrame(rows, columns=_FAILURE_COLUMNS, dtype=object)
        return table.assign(status=[fatal[verdict].value for verdict in table.verdict])

    def _failure_rows(self, condition: str) -> list[tuple[str | None, ...]]:
        rows = self._store.query(
            f"""SELECT entrant, verdict, {_REASON}, {_PATH}, ending, output FROM {_JOINED}
            WHERE {condition} ORDER BY repeat, results.position"""
        )
        return [
            (*story, None, None)
            if ending == Ending.NOT_COMPILED
            else (*story, path, _telling(ending, output))
            for *story, path, ending, output in rows
        ]

    def _results(self, run_ids: list[int]) -> pd.DataFrame:
        rows = self._store.query(
            f"""SELECT {", ".join(_RESULT_COLUMNS.values())}
            FROM {_JOINED} JOIN hosts ON hosts.id = host_id WHERE {_among(run_ids)}
            ORDER BY draws.id, entrant, run_id, repeat, results.position"""
        )
        table = pd.DataFrame(rows, columns=[*_RESULT_COLUMNS], dtype=object)
        table = table.astype(
            {"steps": "Int64", "cpu_seconds": float, "decoy": bool}
        ).infer_objects()
        stored = table.pop("conditions")
        settings = {text: Conditions.from_json(text) for text in stored.unique()}
        return table.assign(
            flags=stored.map({text: each.flags for text, each in settings.items()}),
            limits=stored.map({t: json.dumps(asdict(each.limits)) for t, each in settings.items()}),
            confined=stored.map({text: each.confined for text, each in settings.items()}),
        )
