"""A contest folder as it is now. The command line and the Python API both work through it."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cached_property

import pandas as pd

from contest.config.loader import CONFIG_NAME, config_file, load_config
from contest.config.sets import EASY, HARD
from contest.errors import InputError, suggest
from contest.field import Entrant, find_entrants, pick_entrant
from contest.holding import Options, exclusive_use, hold
from contest.progress import Progress
from contest.results.conditions import declaration_hash
from contest.results.standings import Standings
from contest.results.store import STORE_NAME, Store
from contest.sets.draw import Draw, FormulaSet, prepare
from contest.sets.manifest import read_manifest, set_hash
from contest.studies.findings import Findings, read_findings
from contest.studies.sweep import Sweep, plan_sweep
from contest.views.report_data import ReportData, SetReport

log = logging.getLogger(__name__)


class Folder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        config_path = config_file(path)
        self.config = load_config(config_path)
        self.path = config_path.absolute().parent.resolve()

    @cached_property
    def entrants(self) -> dict[str, Entrant]:
        return find_entrants(self.path, self.config)

    def formula_set(self, name: str) -> FormulaSet:
        return FormulaSet(name, self.config.set_named(name), self.path)

    def generate(
        self, name: str, progress: Progress, seed: int | None, confirm: bool, jobs: int | None
    ) -> Draw:
        formula_set = self.formula_set(name)
        with exclusive_use(self.path):
            return prepare(formula_set, progress, seed=seed, confirm=confirm, jobs=jobs)

    def run(
        self, sets: Sequence[str], entrants: Sequence[str], options: Options, progress: Progress
    ) -> list[str]:
        """Returns the names of the sets that were held."""
        names = list(dict.fromkeys(sets)) or self.config.default_sets
        if not names:
            raise InputError(f"{CONFIG_NAME} defines no set")
        formula_sets = [self.formula_set(name) for name in names]
        field = self._pick(entrants or [*self.entrants])
        for each in formula_sets:
            self._check_field(each, entrants)
        field = [e for e in field if any(each.config.admits(e.name) for each in formula_sets)]
        hold(self.path, self.config.compiler, formula_sets, field, options, progress)
        return names

    def run_study(self, name: str, full: bool, options: Options, progress: Progress) -> Findings:
        sweep = plan_sweep(self.config, name, self.path, full)
        sets, field = [each for _, each in sweep.sets], self._pick(sweep.config.entrants)
        hold(self.path, self.config.compiler, sets, field, options, progress)
        return self._findings(sweep)

    def _pick(self, names: Sequence[str]) -> list[Entrant]:
        if not names:
            raise InputError("there are no entrants", f"put C files in {self.path / 'entrants'}")
        return [pick_entrant(self.entrants, name) for name in dict.fromkeys(names)]

    def _check_field(self, formula_set: FormulaSet, asked_for: Sequence[str]) -> None:
        for name in formula_set.config.field or ():
            if name not in self.entrants:
                hint = suggest(name, self.entrants)
                log.warning(
                    "%s: its field names '%s', no entrant; %s", formula_set.name, name, hint
                )
        for name in asked_for:
            if not formula_set.config.admits(name):
                log.warning("%s: %s is not in its field, and is left out", formula_set.name, name)

    @contextmanager
    def _store(self) -> Iterator[Store]:
        with closing(Store(self.path / STORE_NAME, create=False)) as store, store.transaction():
            yield store

    @contextmanager
    def standings(self) -> Iterator[Standings]:
        with self._store() as store:
            yield Standings(store, self.config.sets, self.entrants)

    def sets_to_show(self, standings: Standings, asked_for: Sequence[str]) -> list[str]:
        """The sets asked for, or else all that have results. Warns of what a reader must know."""
        for name in asked_for:
            self.config.set_named(name)
        names = list(dict.fromkeys(asked_for or standings.boards))
        for name in names:
            for warning in self._warnings(standings, name):
                log.warning("%s", warning)
        if not names:
            log.warning("there are no results yet; `contest run` makes them")
        return [name for name in names if name in standings.boards]

    def _warnings(self, standings: Standings, name: str) -> list[str]:
        if not (board := standings.boards.get(name)):
            return [f"{name} has no results yet; `contest run --set {name}` makes them"]
        warnings = [
            f"THE ANSWER KEY IS WRONG for {path}: {entrant} gave a checked model, which counts"
            for path, entrant in standings.overturned_keys(name)
        ]
        formula_set = self.formula_set(name)
        manifest = read_manifest(formula_set.folder)
        redrawn = manifest and set_hash(manifest.formulas) != board.set_hash
        edited = (
            declaration_hash(formula_set.config, self.config.compiler) != board.declaration_hash
        )
        if redrawn or edited:
            warnings.append(f"{name} or the compiler settings have changed since these results")
        return warnings

    def _findings(self, sweep: Sweep) -> Findings:
        with self._store() as store:
            return read_findings(sweep, store, self.entrants)

    def report_data(self, title: str | None) -> ReportData:
        sweeps = [
            plan_sweep(self.config, name, self.path, full)
            for name, study in self.config.studies.items()
            for full in ([False, True] if study.full else [False])
        ]
        studies = [found for found in map(self._findings, sweeps) if not found.points.empty]
        with self.standings() as standings:
            sets = [self._set_report(standings, name) for name in standings.boards]
            overall = standings.overall() if {EASY, HARD} & standings.boards.keys() else None
        if not sets and not studies:
            raise InputError("there are no results to report", "`contest run` makes them")
        return ReportData(title or "SAT competition", overall, sets, studies)

    def _set_report(self, standings: Standings, name: str) -> SetReport:
        comparison = standings.compared_with_1992(name) if name in (EASY, HARD) else None
        return SetReport(
            board=standings.boards[name],
            leaderboard=standings.leaderboard(name),
            by_group=standings.by_group(name),
            group_sizes=standings.group_sizes(name),
            results=standings.results([name]),
            comparison=comparison,
            warnings=self._warnings(standings, name),
        )

    def leaderboard(self, sets: Sequence[str], by_group: bool, compare: bool) -> pd.DataFrame:
        """Easy and hard together make the overall ranking; any other set follows with its own."""
        with self.standings() as standings:
            names = self.sets_to_show(standings, sets)
            of_1992 = [name for name in names if name in (EASY, HARD)]
            if compare:
                tables = [standings.compared_with_1992(name) for name in self.of_1992(sets, names)]
            elif by_group:
                tables = [standings.by_group(name) for name in names or [EASY]]
            elif len(of_1992) == 2 or (of_1992 and not sets):
                tables = [standings.overall()]
                tables += [standings.leaderboard(name) for name in sets if name not in of_1992]
            else:
                tables = [standings.leaderboard(name) for name in names or sets or [EASY]]
        return pd.concat(tables, ignore_index=True)

    @staticmethod
    def of_1992(asked_for: Sequence[str], held: Sequence[str]) -> list[str]:
        """The sets to compare with the report."""
        if set(asked_for) - {EASY, HARD}:
            raise InputError("only the sets easy and hard were run in 1992")
        return [name for name in (HARD, EASY) if name in (asked_for or held)] or [HARD, EASY]

    def results(self, sets: Sequence[str], entrants: Sequence[str], history: bool) -> pd.DataFrame:
        with self.standings() as standings:
            if history:
                table = standings.history()
                table = table[table.set.isin(sets)] if sets else table
            else:
                for name in entrants:
                    pick_entrant(self.entrants, name)
                table = standings.results(self.sets_to_show(standings, sets))
        return (table[table.entrant.isin(entrants)] if entrants else table).reset_index(drop=True)
