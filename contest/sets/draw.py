"""Brings a set's folder into line with its configuration: text, answers and manifest."""

import logging
import os
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from contest.config.sets import SetConfig
from contest.errors import InputError, RunnerError
from contest.files import BUNDLED, sha256, write_atomically
from contest.formula.formula import false_clause
from contest.progress import Progress, Step
from contest.sets import keys
from contest.sets.journal import Journal
from contest.sets.manifest import (
    DAMAGE_HINT,
    MANIFEST_NAME,
    Entry,
    Key,
    Manifest,
    Seeds,
    decode_model,
    encode_model,
    read_manifest,
    write_manifest,
)
from contest.sets.origins import Origin, Origins, UserFile, find_origins
from contest.sets.text import verified_text

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FormulaSet:
    """A set as configured, and where it lives."""

    name: str
    config: SetConfig
    contest_folder: Path
    satisfiable_only: bool = False  # leaves out what the key calls unsatisfiable

    @cached_property
    def folder(self) -> Path:
        return self.contest_folder / "formulas" / self.name


@dataclass(frozen=True)
class Draw:
    """A set whose text is on disk. Its hashes are checked as it is read."""

    formula_set: FormulaSet
    seed: int
    entries: list[Entry]
    origins: dict[tuple[str, str], Origin]

    @cached_property
    def group_numbers(self) -> list[int]:
        """For each entry, the place of its group among the groups."""
        numbers: dict[str, int] = {}
        return [numbers.setdefault(entry.group, len(numbers)) for entry in self.entries]


def prepare(
    formula_set: FormulaSet,
    progress: Progress,
    *,
    seed: int | None = None,
    confirm: bool = False,
    audit: bool = False,
    jobs: int | None = None,
) -> Draw:
    """Does only what is missing. `seed` starts a private draw, which later calls keep.

    `audit` checks every existing file and model now.
    """
    folder, journal = formula_set.folder, Journal(formula_set.folder)
    stored = read_manifest(folder)
    seeds = _choose_seeds(formula_set.config, journal.seeds() or stored, seed)
    origins = find_origins(formula_set.config, seeds.seed, formula_set.contest_folder)
    _refuse_to_overwrite(origins, folder)
    if stored and _describes(stored, seeds.seed, origins):
        entries = stored.formulas
        for entry in entries:
            _restore_text(folder, entry, origins.formulas[entry.group, entry.name], audit)
    else:
        if stored and seed is None and not journal.seeds():
            log.info("%s: its definition changed; drawing it again", formula_set.name)
        journal.begin(seeds)
        entries = _draw_text(formula_set, origins, progress)
    entries = _with_known_keys(entries, formula_set, stored, journal)
    entries = _with_solved_keys(entries, formula_set, origins, journal, progress, confirm, jobs)
    manifest = Manifest(**seeds.model_dump(), groups=origins.groups, formulas=entries)
    if manifest != stored:
        write_manifest(folder, manifest)
        _remove_outdated_text(folder, stored, origins)
    journal.clear()
    if formula_set.satisfiable_only:
        entries = [entry for entry in entries if entry.key.answer != "unsat"]
        if not entries:
            log.warning("%s is left out: none of its formulas is satisfiable", formula_set.name)
    return Draw(formula_set, seeds.seed, entries, origins.formulas)


def _choose_seeds(config: SetConfig, earlier: Seeds | None, private: int | None) -> Seeds:
    if private is None and earlier and earlier.configured_seed == config.seed:
        private = earlier.seed
    return Seeds(seed=config.seed if private is None else private, configured_seed=config.seed)


def _describes(manifest: Manifest, seed: int, origins: Origins) -> bool:
    listed = [(entry.group, entry.name) for entry in manifest.formulas]
    return (manifest.seed, manifest.groups, listed) == (seed, origins.groups, [*origins.formulas])


def _refuse_to_overwrite(origins: Origins, folder: Path) -> None:
    for origin in origins.formulas.values():
        if isinstance(origin, UserFile) and origin.path.resolve().is_relative_to(folder.resolve()):
            raise InputError(
                f"{origin.path} lies in the folder that contest writes for this set",
                "keep your own files elsewhere, such as in cnf/",
            )


def _restore_text(folder: Path, entry: Entry, origin: Origin, audit: bool) -> None:
    path = f"{folder}/{entry.relative_path}"
    if not audit and os.access(path, os.F_OK):
        return  # its hash is checked whenever it is read
    text = verified_text(path, entry.sha256, origin)
    if entry.key.model and false_clause(text, decode_model(entry.key.model)):
        raise InputError(
            f"{folder / MANIFEST_NAME}: the model of {entry.relative_path} does not satisfy it",
            DAMAGE_HINT,
        )


def _draw_text(formula_set: FormulaSet, origins: Origins, progress: Progress) -> list[Entry]:
    entries: list[Entry] = []
    label, total = f"{formula_set.name}: formulas", len(origins.formulas)
    for (group, name), origin in origins.formulas.items():
        formula = origin.formula()
        text, key = formula.to_parenthesized(), Key()
        if formula.planted is not None:
            if clause := false_clause(text, formula.planted):
                raise RunnerError(f"{group}/{name}: the planted model makes {clause} false")
            key = Key(answer="sat", model=encode_model(formula.planted), solvers=("planted",))
        entry = Entry(
            group=group,
            name=name,
            sha256=sha256(text),
            size=len(text),
            variables=formula.highest_variable,
            key=key,
        )
        write_atomically(formula_set.folder / entry.relative_path, text)
        entries.append(entry)
        progress(Step(label, len(entries), total, finished=len(entries) == total))
    return entries


def _with_known_keys(
    entries: list[Entry], formula_set: FormulaSet, stored: Manifest | None, journal: Journal
) -> list[Entry]:
    """Keys are found by the hash of the text, so none can be stale."""
    known: dict[str, Key] = {}
    if not all(entry.key.answer for entry in entries):
        for manifest in (read_manifest(BUNDLED / "formulas" / formula_set.name), stored):
            known |= {entry.sha256: entry.key for entry in manifest.formulas} if manifest else {}
    return _with_keys(entries, known | journal.keys())


def _with_keys(entries: list[Entry], found: dict[str, Key]) -> list[Entry]:
    return [
        entry
        if (key := found.get(entry.sha256, entry.key)) is entry.key
        else entry.model_copy(update={"key": key})
        for entry in entries
    ]


def _with_solved_keys(
    entries: list[Entry],
    formula_set: FormulaSet,
    origins: Origins,
    journal: Journal,
    progress: Progress,
    confirm: bool,
    jobs: int | None,
) -> list[Entry]:
    seconds = formula_set.config.limits.key_cpu
    missing = [entry for entry in entries if keys.needs_solving(entry.key, seconds, confirm)]
    if not missing:
        return entries
    for entry in missing:  # python-sat reads the file itself
        origin = origins.formulas[entry.group, entry.name]
        _restore_text(formula_set.folder, entry, origin, audit=True)
    found: dict[str, Key] = {}
    label, known = f"{formula_set.name}: answers", len(entries) - len(missing)
    progress(Step(label, known, len(entries)))
    with closing(keys.solve_all(missing, formula_set.folder, seconds, confirm, jobs)) as solved:
        for done, (entry, key) in enumerate(solved, known + 1):
            journal.add(entry.sha256, key)
            found[entry.sha256] = key
            progress(Step(label, done, len(entries), finished=done == len(entries)))
    if unknown := sum(key.answer is None for key in found.values()):
        log.warning(
            "%s: no answer within %g s for %d formulas; they stay in, and a checked model can "
            "settle them",
            *(formula_set.name, seconds, unknown),
        )
    return _with_keys(entries, found)


def _remove_outdated_text(folder: Path, stored: Manifest | None, origins: Origins) -> None:
    for entry in stored.formulas if stored else []:
        if (entry.group, entry.name) not in origins.formulas:
            (folder / entry.relative_path).unlink(missing_ok=True)
            with suppress(OSError):
                (folder / entry.group).rmdir()
