"""Who takes part: the C files of a folder, and the commands of contest.yaml."""

import logging
import os
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from contest.config.schema import Config
from contest.errors import InputError, suggest
from contest.files import fingerprint, reading, sha256

log = logging.getLogger(__name__)

MAX_SOURCE_BYTES = 16 * 2**20


@dataclass(frozen=True)
class SourceEntrant:
    name: str
    source: bytes

    @classmethod
    def read(cls, path: Path) -> "SourceEntrant":
        with reading(path), path.open("rb") as handle:
            source = handle.read(MAX_SOURCE_BYTES + 1)  # one over is enough to be refused
        return cls(os.fsencode(path.stem).decode(errors="backslashreplace"), source)

    @cached_property
    def source_hash(self) -> str:
        return sha256(self.source)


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
