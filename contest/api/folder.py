"""A contest folder as it is now, and the work that can be done in it."""

import copy
import logging
import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from contest.base.errors import InputError, suggest
from contest.base.progress import Progress
from contest.config.loader import CONFIG_NAME, config_file, load_config
from contest.field.downloads import Imported, import_download, possible_doubles
from contest.field.entrants import Entrant
from contest.field.finding import find_entrants, pick_entrant, read_entrant, with_inputs
from contest.judging.competition import Options, exclusive_use, hold
from contest.sets.draw import Draw, FormulaSet
from contest.sets.preparation import prepare
from contest.studies.solvers import with_study_solvers
from contest.studies.sweep import Sweep, plan_sweep

log = logging.getLogger(__name__)


class Folder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        config_path = config_file(path)
        self.config = load_config(config_path)
        self.path = config_path.absolute().parent.resolve()

    @cached_property
    def entrants(self) -> dict[str, Entrant]:
        return find_entrants(self.path, self.config)

    def entrant_at(self, path: Path) -> Entrant:
        """What the file would be, if it lay in entrants/."""
        return with_inputs(read_entrant(path, self.config.submissions), self.path, self.config)

    def narrowed(self, sets: Iterable[str], entrants: Iterable[Entrant] | None = None) -> "Folder":
        """The same folder, as if it had only these sets, no study, and only these entrants."""
        other, wanted = copy.copy(self), set(sets)
        kept = {name: config for name, config in self.config.sets.items() if name in wanted}
        other.config = self.config.model_copy(update={"sets": kept, "studies": {}})
        if entrants is not None:
            other.entrants = {entrant.name: entrant for entrant in entrants}
        return other

    def import_download(self, download: Path) -> Imported:
        if self.config.submissions is None:
            hint = f"add the line `submissions: {{}}` to {CONFIG_NAME}"
            raise InputError("this contest takes only single C files", hint)
        return import_download(download, self.path, self.config)

    def formula_set(self, name: str) -> FormulaSet:
        return FormulaSet(name, self.config.set_named(name), self.path)

    def generate(
        self, name: str, progress: Progress, seed: int | None, confirm: bool, jobs: int | None
    ) -> Draw:
        formula_set = self.formula_set(name)
        with exclusive_use(self.path):
            return prepare(formula_set, progress, seed=seed, confirm=confirm, audit=True, jobs=jobs)

    def run(
        self, sets: Sequence[str], entrants: Sequence[str], options: Options, progress: Progress
    ) -> tuple[list[str], InputError | None]:
        """Returns the sets that were held, and an error to raise if an entrant could not start."""
        names = list(dict.fromkeys(sets)) or self.config.default_sets
        if not names:
            raise InputError(f"{CONFIG_NAME} defines no set")
        formula_sets = [self.formula_set(name) for name in names]
        field = self._pick(entrants or [*self.entrants])
        for imported, other in possible_doubles(self.path, [each.name for each in field]):
            log.warning(
                "'%s' was imported, and '%s' may be the same author; both take part, unless you "
                "remove one from entrants/",
                imported,
                other,
            )
        for each in formula_sets:
            self._check_field(each, entrants)
        field = [e for e in field if any(each.config.admits(e.name) for each in formula_sets)]
        return names, hold(self.path, self.config, formula_sets, field, options, progress)

    def run_study(self, name: str, full: bool, options: Options, progress: Progress) -> Sweep:
        sweep = plan_sweep(self.config, name, self.path, full)
        available = with_study_solvers(self.entrants, self.path)
        field = [pick_entrant(available, each) for each in dict.fromkeys(sweep.config.entrants)]
        sets = [each for _, each in sweep.sets]
        if unstarted := hold(self.path, self.config, sets, field, options, progress):
            raise unstarted
        return sweep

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
