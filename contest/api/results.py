"""What the stored results of a contest folder say. The command line and the API both ask here."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

import pandas as pd

from contest.api.folder import Folder
from contest.base.errors import InputError
from contest.config.sets import EASY, HARD
from contest.field.finding import pick_entrant
from contest.judging.verdicts import FATAL_ANYWHERE
from contest.ranking.standings import Standings
from contest.sets.manifest import read_manifest, set_hash
from contest.store.conditions import declaration_hash
from contest.store.database import STORE_NAME, Store
from contest.studies.findings import Findings, read_findings
from contest.studies.solvers import with_study_solvers
from contest.studies.sweep import Sweep, plan_sweep
from contest.views.report_data import ReportData, SetReport

log = logging.getLogger(__name__)


class StoredResults:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    @contextmanager
    def _store(self) -> Iterator[Store]:
        with (
            closing(Store(self._folder.path / STORE_NAME, create=False)) as store,
            store.transaction(),
        ):
            yield store

    @contextmanager
    def standings(self) -> Iterator[Standings]:
        with self._store() as store:
            yield Standings(store, self._folder.config.sets, self._folder.entrants, statistics=True)

    def sets_to_show(self, standings: Standings, asked_for: Sequence[str]) -> list[str]:
        """The sets asked for, or else all that have results. Warns of what a reader must know."""
        for name in asked_for:
            self._folder.config.set_named(name)
        names = list(dict.fromkeys(asked_for or standings.boards))
        for name in names:
            for warning in self._warnings(standings, name):
                log.warning("%s", warning)
        if not names:
            log.warning("there are no results yet; `contest run` makes them")
        return [name for name in names if name in standings.boards]

    def _warnings(self, standings: Standings, name: str) -> list[str]:
        if name not in standings.boards:
            return [f"{name} has no results yet; `contest run --set {name}` makes them"]
        warnings = [
            f"THE ANSWER KEY IS WRONG for {path}: {entrant} gave a checked model or proof"
            for path, entrant in standings.overturned_keys(name)
        ]
        if self._has_changed(standings, name):
            warnings.append(f"{name} or the compiler settings have changed since these results")
        return warnings

    def outdated(self, sets: Sequence[str], names: Sequence[str]) -> list[str]:
        """Those of the entrants that lack results on one of the sets, as it is now."""
        present = [name for name in names if name in self._folder.entrants]
        with self.standings() as standings:
            if any(
                name not in standings.boards or self._has_changed(standings, name) for name in sets
            ):
                return present
            return [name for name in present if any(standings.awaits(s, name) for s in sets)]

    def _has_changed(self, standings: Standings, name: str) -> bool:
        formula_set, board = self._folder.formula_set(name), standings.boards[name]
        manifest = read_manifest(formula_set.folder)
        redrawn = manifest and set_hash(manifest.formulas + manifest.decoys) != board.set_hash
        declared = declaration_hash(formula_set.config, self._folder.config.compiler)
        return bool(redrawn) or declared != board.declaration_hash

    def findings(self, sweep: Sweep) -> Findings:
        entrants = with_study_solvers(self._folder.entrants, self._folder.path)
        with self._store() as store:
            return read_findings(sweep, store, entrants)

    def report_data(self, title: str | None) -> ReportData:
        sweeps = [
            plan_sweep(self._folder.config, name, self._folder.path, full)
            for name, study in self._folder.config.studies.items()
            for full in ([False, True] if study.full else [False])
        ]
        studies = [each for each in map(self.findings, sweeps) if len(each.points) or each.failures]
        with self.standings() as standings:
            sets = [self._set_report(standings, name) for name in standings.boards]
            overall = standings.overall() if {EASY, HARD} & standings.boards.keys() else None
        if not sets and not studies:
            raise InputError("there are no results to report", "`contest run` makes them")
        return ReportData(title or "SAT competition", overall, sets, studies)

    def _set_report(self, standings: Standings, name: str) -> SetReport:
        comparison = standings.compared_with_1992(name) if name in (EASY, HARD) else None
        results = standings.results([name])
        return SetReport(
            board=standings.boards[name],
            leaderboard=standings.leaderboard(name),
            by_group=standings.by_group(name),
            group_sizes=standings.group_sizes(name),
            results=results[~results.decoy],
            decoys=standings.decoy_count(name),
            failed_decoys=results[results.decoy & results.verdict.isin([*FATAL_ANYWHERE])],
            comparison=comparison,
            warnings=self._warnings(standings, name),
        )

    def leaderboard(self, sets: Sequence[str], by_group: bool, compare: bool) -> pd.DataFrame:
        with self.standings() as standings:
            if not (compare or by_group):
                return self.ranking(standings, sets)
            names = self.sets_to_show(standings, sets)
            if compare:
                tables = [standings.compared_with_1992(n) for n in self._to_compare(sets, names)]
            else:
                tables = [standings.by_group(name) for name in names or [EASY]]
        return pd.concat(tables, ignore_index=True)

    def ranking(self, standings: Standings, sets: Sequence[str]) -> pd.DataFrame:
        """Easy and hard together make the overall ranking; any other set follows with its own."""
        names = self.sets_to_show(standings, sets)
        of_1992 = [name for name in names if name in (EASY, HARD)]
        if len(of_1992) == 2 or (of_1992 and not sets):
            tables = [standings.overall()]
            tables += [standings.leaderboard(name) for name in sets if name not in of_1992]
        else:
            tables = [standings.leaderboard(name) for name in names or sets or [EASY]]
        return pd.concat(tables, ignore_index=True)

    @staticmethod
    def _to_compare(asked_for: Sequence[str], held: Sequence[str]) -> list[str]:
        """The sets to compare with the report."""
        if set(asked_for) - {EASY, HARD}:
            raise InputError("only the sets easy and hard were run in 1992")
        return [name for name in (HARD, EASY) if name in (asked_for or held)] or [HARD, EASY]

    def results(
        self, sets: Sequence[str], entrants: Sequence[str], history: bool, decoys: bool
    ) -> pd.DataFrame:
        with self.standings() as standings:
            if history:
                table = standings.history()
                table = table[table.set.isin(sets)] if sets else table
            else:
                for name in entrants:
                    pick_entrant(self._folder.entrants, name)
                table = standings.results(self.sets_to_show(standings, sets))
        table = table if decoys else table[~table.decoy]
        return (table[table.entrant.isin(entrants)] if entrants else table).reset_index(drop=True)
