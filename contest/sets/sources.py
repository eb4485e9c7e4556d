"""Where each formula of a set comes from: a family and a seed, or a user's file."""

import glob
import logging
import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from contest.base.errors import InputError, as_one_error
from contest.config.sets import FilesGroup, GeneratedGroup, SetConfig
from contest.families.family import Family
from contest.families.stream import Stream
from contest.field.entrants import name_as_text
from contest.field.inputs import file_hash
from contest.formula.formula import Answer, Formula
from contest.formula.reader import read_formula
from contest.sets.known_answers import bare_name, read_answers

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Recipe:
    family: Family
    label: str

    def formula(self) -> Formula:
        return self.family.draw(Stream(self.label))


@dataclass(frozen=True)
class UserFile:
    path: Path
    lenient: bool
    shown: str  # its path as contest.yaml leads to it
    listed_answer: Answer | None = None  # from the group's `answers`

    def formula(self) -> Formula:
        return read_formula(self.path, lenient=self.lenient)


FormulaSource = Recipe | UserFile


@dataclass(frozen=True)
class SetSources:
    groups: dict[str, dict[str, Any]]  # all that the formulas depend on, the seed aside
    formulas: dict[tuple[str, str], FormulaSource]  # by group and name, in running order


def find_sources(config: SetConfig, seed: int, contest_folder: Path) -> SetSources:
    sources = SetSources({}, {})
    mistakes: list[InputError] = []
    for name, group in config.groups.items():
        if isinstance(group, GeneratedGroup):
            sources.groups[name] = group.recipe()
            for number in range(1, group.count + 1):
                recipe = Recipe(group.family, f"{seed}/{name}/{number}")
                sources.formulas[name, f"{number:02d}"] = recipe
            continue
        files = _named(_matching_files(name, group, contest_folder, mistakes))
        hashes = {stem: file_hash(path) for stem, path in files.items()}
        sources.groups[name] = group.recipe() | {"sha256": hashes}
        known = {}
        if group.answers and files:
            known = read_answers(
                contest_folder / os.path.expanduser(group.answers), [*files.values()]
            )
        for stem, path in files.items():
            shown = _as_text(path, contest_folder)
            sources.formulas[name, stem] = UserFile(path, group.lenient, shown, known.get(path))
    if error := as_one_error(mistakes):
        raise error
    return sources


def _as_text(path: Path, folder: Path) -> str:
    return name_as_text(str(path.relative_to(folder) if path.is_relative_to(folder) else path))


def _matching_files(
    name: str, group: FilesGroup, folder: Path, mistakes: list[InputError]
) -> list[Path]:
    paths: dict[Path, None] = {}
    for given in group.files:
        pattern = os.path.expanduser(given)
        matches = sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
        found = [
            folder / match for match in matches or [pattern] * os.path.isfile(folder / pattern)
        ]
        files = [path for path in found if path.is_file()]
        if not files:
            hint = (
                f"for a folder's files, write '{given.rstrip('/')}/*'"
                if found
                else f"patterns start from {folder}"
            )
            mistakes.append(InputError(f"group '{name}': no file matches '{given}'", hint))
            continue
        entered = {parent for path in files for parent in path.parents}
        for path in found:
            if not path.is_file() and path not in entered:
                what = "a folder" if path.is_dir() else "no file, or a link that leads nowhere"
                log.warning(
                    "group '%s': %s is left out: it is %s", name, _as_text(path, folder), what
                )
        paths |= dict.fromkeys(files)
    paths.pop(folder / (group.answers or ""), None)
    mistakes += [
        InputError(f"cannot read {path}: Permission denied")
        for path in paths
        if not os.access(path, os.R_OK)
    ]
    return [path for path in paths if os.access(path, os.R_OK)]


def _named(paths: list[Path]) -> dict[str, Path]:
    uses = Counter(map(_stem, paths))
    named: dict[str, Path] = {}
    for path in paths:
        stem, twin = _stem(path), 0
        while stem in named or (twin == 0 and uses[stem] > 1):
            twin += 1
            stem = f"{_stem(path)}~{twin}"
        named[stem] = path
    return named


def _stem(path: Path) -> str:
    return bare_name(name_as_text(path.name).lstrip("."))
