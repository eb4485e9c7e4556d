"""Brings a set's folder into line with its configuration: text, answers and manifest."""

import logging
import os
from contextlib import closing, suppress
from pathlib import Path

from contest.base.errors import InputError, as_one_error
from contest.base.files import BUNDLED, write_atomically
from contest.base.progress import Progress, Step
from contest.base.words import counted, describe_size
from contest.config.sets import SetConfig
from contest.formula.formula import false_clause
from contest.sets import keys
from contest.sets.checkpoint import Checkpoint
from contest.sets.decoys import decoy_source, find_decoys
from contest.sets.draw import Draw, FormulaSet
from contest.sets.manifest import (
    DAMAGE_HINT,
    MANIFEST_NAME,
    TABLE,
    Entry,
    Key,
    Manifest,
    Seeds,
    decode_model,
    read_manifest,
    write_manifest,
)
from contest.sets.sources import FormulaSource, SetSources, UserFile, find_sources
from contest.sets.text import verified_text

log = logging.getLogger(__name__)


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
    folder, checkpoint = formula_set.folder, Checkpoint(formula_set.folder)
    stored = read_manifest(folder)
    seeds = _choose_seeds(formula_set.config, checkpoint.seeds() or stored, seed)
    sources = find_sources(formula_set.config, seeds.seed, formula_set.contest_folder)
    _refuse_to_overwrite(sources, folder)
    if stored and _describes(stored, seeds.seed, sources):
        entries = stored.formulas
        for entry in entries:
            _restore_text(folder, entry, sources.formulas[entry.group, entry.name], audit)
    else:
        if stored and seed is None and not checkpoint.seeds():
            log.info("%s: its definition changed; drawing it again", formula_set.name)
        checkpoint.begin(seeds)
        entries = _draw_text(formula_set, sources, progress)
    entries = _with_known_keys(entries, formula_set, stored, checkpoint)
    entries = _with_listed_answers(entries, sources)
    entries = _with_solved_keys(entries, formula_set, sources, checkpoint, progress, confirm, jobs)
    earlier = [*filter(None, [stored])]
    if formula_set.config.decoys:
        earlier += filter(None, [read_manifest(BUNDLED / "formulas" / formula_set.name)])
    decoys = find_decoys(
        formula_set.name, formula_set.config, seeds.seed, earlier, checkpoint, progress, jobs
    )
    for entry in decoys:
        source = decoy_source(formula_set.config, seeds.seed, entry)
        sources.formulas[entry.group, entry.name] = source
        _restore_text(
            folder, entry, source, audit, redrawn=not stored or entry not in stored.decoys
        )
    manifest = Manifest(
        **seeds.model_dump(),
        groups=sources.groups,
        formulas=entries,
        decoys_per_group=formula_set.config.decoys,
        decoys=decoys,
    )
    if manifest != stored:
        write_manifest(folder, manifest)
        _remove_outdated_text(folder, stored, sources)
    checkpoint.clear()
    if formula_set.satisfiable_only:
        entries = [entry for entry in entries if entry.key.answer != "unsat"]
        if not entries:
            log.warning("%s is left out: none of its formulas is satisfiable", formula_set.name)
    return Draw(formula_set, seeds.seed, entries, decoys, sources.formulas)


def _choose_seeds(config: SetConfig, earlier: Seeds | None, private: int | None) -> Seeds:
    if private is None and earlier and earlier.configured_seed == config.seed:
        private = earlier.seed
    return Seeds(seed=config.seed if private is None else private, configured_seed=config.seed)


def _describes(manifest: Manifest, seed: int, sources: SetSources) -> bool:
    listed = [(entry.group, entry.name) for entry in manifest.formulas]
    return (manifest.seed, manifest.groups, listed) == (seed, sources.groups, [*sources.formulas])


def _refuse_to_overwrite(sources: SetSources, folder: Path) -> None:
    for source in sources.formulas.values():
        if isinstance(source, UserFile) and source.path.resolve().is_relative_to(folder.resolve()):
            raise InputError(
                f"{source.path} lies in the folder that contest writes for this set",
                "keep your own files elsewhere, such as in cnf/",
            )


def _restore_text(
    folder: Path, entry: Entry, source: FormulaSource, audit: bool, redrawn: bool = False
) -> None:
    path = f"{folder}/{entry.relative_path}"
    if redrawn:  # an earlier draw may have had a formula of this name
        Path(path).unlink(missing_ok=True)
    if not audit and os.access(path, os.F_OK):
        return  # its hash is checked whenever it is read
    text = verified_text(path, entry.sha256, source)
    if entry.key.model and false_clause(text, decode_model(entry.key.model)):
        raise InputError(
            f"{folder / MANIFEST_NAME}: the model of {entry.relative_path} does not satisfy it",
            DAMAGE_HINT,
        )


def _draw_text(formula_set: FormulaSet, sources: SetSources, progress: Progress) -> list[Entry]:
    entries: list[Entry] = []
    label, total = f"{formula_set.name}: formulas", len(sources.formulas)
    mistakes = []
    for done, ((group, name), source) in enumerate(sources.formulas.items(), 1):
        try:
            entries.append(_write_text(formula_set.folder, group, name, source))
        except InputError as error:
            mistakes.append(error)
        progress(Step.counting(label, done, total))
    if all_of_them := as_one_error(mistakes):
        raise all_of_them
    return entries


def _write_text(folder: Path, group: str, name: str, source: FormulaSource) -> Entry:
    formula = source.formula()
    text, key = formula.to_parenthesized(), Key()
    if formula.planted is not None:
        key = keys.key_of_model(text, formula.planted, "planted")
    entry = Entry.of(group, name, text, formula.highest_variable, key)
    write_atomically(folder / entry.relative_path, text)
    return entry


def _with_listed_answers(entries: list[Entry], sources: SetSources) -> list[Entry]:
    """A table is read anew each time. Only a checked model or proof overrules it."""
    found = {e.sha256: Key() for e in entries if e.key.known_by == "table"}
    for entry in entries:
        source = sources.formulas[entry.group, entry.name]
        if not (isinstance(source, UserFile) and (answer := source.listed_answer)):
            continue
        if entry.key.answer == answer:
            found.pop(entry.sha256, None)
        elif entry.key.known_by in ("model", "proof"):
            message = "%s is listed as %s, but a checked %s shows otherwise, and counts"
            log.warning(message, source.shown, answer, entry.key.known_by)
        else:
            found[entry.sha256] = Key(answer=answer, solvers=(TABLE,))
    return _with_keys(entries, found)


def _with_known_keys(
    entries: list[Entry], formula_set: FormulaSet, stored: Manifest | None, checkpoint: Checkpoint
) -> list[Entry]:
    """Keys are found by the hash of the text, so none can be stale."""
    known: dict[str, Key] = {}
    if not all(entry.key.answer for entry in entries):
        for manifest in (read_manifest(BUNDLED / "formulas" / formula_set.name), stored):
            known |= {entry.sha256: entry.key for entry in manifest.formulas} if manifest else {}
    return _with_keys(entries, known | checkpoint.keys())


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
    sources: SetSources,
    checkpoint: Checkpoint,
    progress: Progress,
    confirm: bool,
    jobs: int | None,
) -> list[Entry]:
    limits = formula_set.config.limits
    missing = [entry for entry in entries if keys.needs_solving(entry.key, limits, confirm)]
    if not missing:
        return entries
    for entry in missing:  # python-sat reads the file itself
        source = sources.formulas[entry.group, entry.name]
        _restore_text(formula_set.folder, entry, source, audit=True)
    found: dict[str, Key] = {}
    label, known = f"{formula_set.name}: answers", len(entries) - len(missing)
    progress(Step(label, known, len(entries)))

    def find(finder: keys.KeyFinder, entry: Entry) -> Key:
        return finder.find(entry, formula_set.folder / entry.relative_path, confirm)

    with closing(keys.on_all_cores(find, missing, limits, jobs=jobs, certify=True)) as solved:
        for done, (entry, key) in enumerate(solved, known + 1):
            checkpoint.add(entry.sha256, key)
            found[entry.sha256] = key
            progress(Step.counting(label, done, len(entries)))
    if unknown := sum(key.answer is None for key in found.values()):
        log.warning(
            "%s: no answer within %g s and %s for %s; such a formula stays in, and a checked "
            "model or proof can settle it",
            formula_set.name,
            limits.key_cpu,
            describe_size(limits.memory),
            counted(unknown, "formula"),
        )
    return _with_keys(entries, found)


def _remove_outdated_text(folder: Path, stored: Manifest | None, sources: SetSources) -> None:
    for entry in [*stored.formulas, *stored.decoys] if stored else []:
        if (entry.group, entry.name) not in sources.formulas:
            (folder / entry.relative_path).unlink(missing_ok=True)
            with suppress(OSError):
                (folder / entry.group).rmdir()
