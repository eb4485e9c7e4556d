"""Where each formula of a set comes from: a family and a seed, or a user's file."""

import glob
import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from contest.base.errors import InputError
from contest.base.files import reading, sha256
from contest.config.sets import FilesGroup, GeneratedGroup, SetConfig
from contest.families.family import Family
from contest.families.stream import Stream
from contest.formula.formula import Formula
from contest.formula.reader import read_formula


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

    def formula(self) -> Formula:
        return read_formula(self.path, lenient=self.lenient)


FormulaSource = Recipe | UserFile


@dataclass(frozen=True)
class SetSources:
    groups: dict[str, dict[str, Any]]  # all that the formulas depend on, the seed aside
    formulas: dict[tuple[str, str], FormulaSource]  # by group and name, in running order


def find_sources(config: SetConfig, seed: int, contest_folder: Path) -> SetSources:
    sources = SetSources({}, {})
    for name, group in config.groups.items():
        if isinstance(group, GeneratedGroup):
            sources.groups[name] = group.recipe()
            for number in range(1, group.count + 1):
                recipe = Recipe(group.family, f"{seed}/{name}/{number}")
                sources.formulas[name, f"{number:02d}"] = recipe
            continue
        files = _matching_files(name, group, contest_folder)
        hashes = {stem: _hash_of(path) for stem, path in files.items()}
        sources.groups[name] = group.recipe() | {"sha256": hashes}
        for stem, path in files.items():
            sources.formulas[name, stem] = UserFile(
                path, group.lenient, _as_text(path, contest_folder)
            )
    return sources


def _as_text(path: Path, folder: Path) -> str:
    shown = path.relative_to(folder) if path.is_relative_to(folder) else path
    return os.fsencode(shown).decode(errors="backslashreplace")


def _hash_of(path: Path) -> str:
    with reading(path):
        return sha256(path.read_bytes())


def _matching_files(name: str, group: FilesGroup, folder: Path) -> dict[str, Path]:
    pattern = os.path.expanduser(group.files)  # noqa: PTH111 (Path drops a pattern's final slash)
    matches = sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
    paths = [folder / match for match in matches if (folder / match).is_file()]
    if not paths:
        hint = f"the pattern starts from {folder}"
        raise InputError(f"group '{name}': no file matches '{group.files}'", hint)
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
    name = os.fsencode(path.name).decode(errors="backslashreplace").lstrip(".")
    for suffix in (".gz", ".xz", ".bz2", ".cnf", ".txt"):
        name = name.removesuffix(suffix) or name
    return name
