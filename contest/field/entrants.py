"""Who takes part: the C files of a folder, and the commands of contest.yaml."""

import logging
import os
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from contest.base.errors import InputError, suggest
from contest.base.files import BUNDLED, as_utf8, fingerprint, reading, sha256
from contest.config.schema import Config

log = logging.getLogger(__name__)

MAX_SOURCE_BYTES = 16 * 2**20

_FOLDER_INCLUDE = re.compile(rb'#[ \t]{0,8}include[ \t]{0,8}"([\w-]{1,80})/')


@dataclass(frozen=True)
class SourceEntrant:
    name: str
    source: bytes
    headers: tuple[tuple[str, bytes], ...] = ()  # each with the path that includes it

    @classmethod
    def read(cls, path: Path) -> "SourceEntrant":
        source = _read_source(path)
        headers = tuple(
            (f"{folder.name}/{header.name}", _read_source(header))
            for folder in _header_folders(path, source)
            for header in sorted(folder.glob("*.h"))
        )
        return cls(os.fsencode(path.stem).decode(errors="backslashreplace"), source, headers)

    @cached_property
    def source_hash(self) -> str:
        if not self.headers:
            return sha256(self.source)
        return fingerprint(sha256(self.source), [(n, sha256(data)) for n, data in self.headers])


def _read_source(path: Path) -> bytes:
    with reading(path), path.open("rb") as handle:
        return handle.read(MAX_SOURCE_BYTES + 1)  # one over is enough to be refused


def _header_folders(path: Path, source: bytes) -> Iterator[Path]:
    """NAME.c may include from NAME/. A copy of a bundled entrant still finds that one's parts."""
    for name in dict.fromkeys(map(bytes.decode, _FOLDER_INCLUDE.findall(as_utf8(source)))):
        beside, bundled = path.parent / name, BUNDLED / "entrants" / name
        if name == path.stem or bundled.is_dir():
            yield beside if beside.is_dir() else bundled


@dataclass(frozen=True)
class CommandEntrant:
    name: str
    command: tuple[str, ...]
    folder: Path  # what relative paths in the command start from

    def locate(self) -> tuple[list[str], list[Path]]:
        """The command with absolute paths, and the files it names, the program first."""
        program, *arguments = self.command
        found = shutil.which(self.folder / program if "/" in program else program)
        if not found:
            raise InputError(
                f"entrant '{self.name}': there is no executable '{program}'",
                "install it, or give its path from the contest folder, such as ./solvers/name",
            )
        words, files = [str(Path(found).absolute())], [Path(found).absolute()]
        for word in arguments:
            is_file = os.path.isfile(self.folder / word)  # noqa: PTH113 (any text must be safe)
            words.append(str(self.folder / word) if is_file else word)
            files += [self.folder / word] * is_file
        return words, files

    def hash_installed_files(self) -> str:
        try:
            contents = [sha256(path.read_bytes()) for path in self.locate()[1]]
        except (InputError, OSError):
            contents = []
        return fingerprint(self.command, contents)

    @cached_property
    def source_hash(self) -> str:
        """Upgrading the solver, or editing a script that the command names, is a new entry."""
        return self.hash_installed_files()


Entrant = SourceEntrant | CommandEntrant


def find_entrants(folder: Path, config: Config) -> dict[str, Entrant]:
    entrants: dict[str, Entrant] = {
        name: CommandEntrant(name, entry.command, folder) for name, entry in config.entrants.items()
    }
    for path in sorted((folder / "entrants").glob("[!.]*")):
        if path.suffix.lower() in (".cpp", ".cc", ".cxx"):
            log.warning("%s is not entered: an entrant is a C file ending in .c", path.name)
        if path.suffix.lower() != ".c" or not path.is_file():
            continue
        entrant = SourceEntrant.read(path)
        if entrant.name in entrants:
            raise InputError(f"{path}: a second entrant is named '{entrant.name}'", "rename one")
        entrants[entrant.name] = entrant
    return dict(sorted(entrants.items()))


def pick_entrant(entrants: dict[str, Entrant], name: str) -> Entrant:
    if name not in entrants:
        raise InputError(f"there is no entrant '{name}'", suggest(name, entrants))
    return entrants[name]
