"""A contest folder, from Python. Each method does what the command of its name does."""

import os
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from contest.api.folder import Folder
from contest.api.init import create_folder
from contest.api.results import StoredResults
from contest.base.errors import InputError
from contest.base.files import write_atomically
from contest.base.progress import silent
from contest.judging.competition import Options
from contest.store.conditions import Split

Names = str | Iterable[str] | None


def _listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


class Contest:
    """A contest folder, or its configuration file. Each call reads the folder afresh."""

    def __init__(self, path: str | os.PathLike[str] = ".") -> None:
        self._path = Path(path).absolute()
        Folder(self._path)  # a mistake shows now, not at the first use

    def __repr__(self) -> str:
        return f"Contest({str(self._path)!r})"

    def _stored(self) -> StoredResults:
        return StoredResults(Folder(self._path))

    def run(
        self,
        sets: Names = None,
        entrants: Names = None,
        *,
        jobs: int | None = None,
        time_limit: float | None = None,
        fresh: bool = False,
        repeat: int = 1,
        split: Split = "set",
        unconfined: bool = False,
        scheduler: str | None = None,
        allow_mixed: bool = False,
    ) -> pd.DataFrame:
        """Runs what has no stored result, and returns the leaderboard."""
        options = Options(
            jobs=jobs,
            time_limit=time_limit,
            fresh=fresh,
            repeat=repeat,
            split=split,
            unconfined=unconfined,
            scheduler=scheduler,
            allow_mixed=allow_mixed,
        )
        folder = Folder(self._path)
        held, unstarted = folder.run(_listed(sets), _listed(entrants), options, silent)
        if unstarted:
            raise unstarted
        return StoredResults(folder).leaderboard(held, by_group=False, compare=False)

    def leaderboard(
        self, sets: Names = None, *, by_group: bool = False, compare: int | None = None
    ) -> pd.DataFrame:
        """With no set, the overall ranking. `compare=1992` sets the published times beside ours."""
        if compare not in (None, 1992):
            raise InputError(f"there are published times of 1992, and none of {compare!r}")
        return self._stored().leaderboard(_listed(sets), by_group, compare is not None)

    def results(
        self,
        sets: Names = None,
        entrants: Names = None,
        *,
        history: bool = False,
        decoys: bool = False,
    ) -> pd.DataFrame:
        """A row per entrant and formula. `history` adds those that no longer count."""
        return self._stored().results(_listed(sets), _listed(entrants), history, decoys)

    def generate(
        self, name: str, *, seed: int | None = None, confirm: bool = False, jobs: int | None = None
    ) -> pd.DataFrame:
        """Writes a set's formulas and manifest, and returns a row per formula."""
        drawn = Folder(self._path).generate(name, silent, seed, confirm, jobs)
        root = drawn.formula_set.folder
        rows = [
            (
                entry.group,
                entry.name,
                entry.key.answer,
                entry.sha256,
                root / entry.relative_path,
                entry.key.known_by,
            )
            for entry in drawn.entries
        ]
        return pd.DataFrame(
            rows, columns=["group", "formula", "expected", "sha256", "path", "known_by"]
        )

    def study(
        self,
        name: str,
        *,
        full: bool = False,
        jobs: int | None = None,
        time_limit: float | None = None,
        fresh: bool = False,
        unconfined: bool = False,
        scheduler: str | None = None,
        allow_mixed: bool = False,
    ) -> pd.DataFrame:
        """Runs what is missing of a study, and returns a row per entrant, family and point."""
        options = Options(
            jobs=jobs,
            time_limit=time_limit,
            fresh=fresh,
            unconfined=unconfined,
            scheduler=scheduler,
            allow_mixed=allow_mixed,
        )
        folder = Folder(self._path)
        return StoredResults(folder).findings(folder.run_study(name, full, options, silent)).points

    def report(
        self, output: str | os.PathLike[str] = "report.html", *, title: str | None = None
    ) -> Path:
        """Writes the self-contained results page."""
        from contest.views.report import render_report  # the plotting library is slow to import

        page = render_report(self._stored().report_data(title))
        write_atomically(Path(output), page.encode())
        return Path(output)


def init(folder: str | os.PathLike[str], *, entrants: bool = True) -> Contest:
    """Makes a new contest folder, with or without the bundled entrants."""
    create_folder(Path(folder), entrants=entrants)
    return Contest(folder)
