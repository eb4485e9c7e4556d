"""The kinds of entrant: sources that we host, an organiser's command, a submitted program."""

import os
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from contest.base.errors import CannotStart, InputError
from contest.base.files import BUNDLED, as_utf8, fingerprint, reading, sha256
from contest.config.entrants import OutputConfig, SubmissionsConfig
from contest.field.inputs import Inputs, file_hash, hash_inputs, mentioned_paths

MAX_SOURCE_BYTES = 16 * 2**20
PROGRAM = "{program}"  # as a command's first word: whatever the submission builds

_FOLDER_INCLUDE = re.compile(rb'#[ \t]{0,8}include[ \t]{0,8}"([\w-]{1,80})/')
_SHELL_SYNTAX = re.compile(r"\d?[<>]{1,2}(&\d|\{\w+\}|/dev/null)?|\|\|?|&&")

# By path within a submission. An empty folder's path ends in a slash.
Files = dict[str, bytes]


def hash_of_files(files: Files) -> str:
    return fingerprint({path: sha256(content) for path, content in files.items()})


def name_as_text(name: str) -> str:
    return os.fsencode(name).decode(errors="backslashreplace")


def shell_mistake(words: tuple[str, ...]) -> tuple[str, str] | None:
    """The cause and a hint, if a command expects a shell to run it."""
    if not (word := next(filter(_SHELL_SYNTAX.fullmatch, words), None)):
        return None
    hint = "write `stdin: true` beside `command`" if "<" in word else "put it in a script"
    return f"no shell runs a command, so '{word}' would be passed to it as a word", hint


@dataclass(frozen=True)
class SourceEntrant:
    """C or C++ that defines init_sat() and sat(), and runs inside the driver."""

    name: str
    files: Files
    units: tuple[str, ...]  # the files to compile
    refusal: str = ""  # why it is not even compiled
    inputs: Inputs = field(default_factory=dict)  # those of compiler.readable

    @classmethod
    def of(cls, name: str, source: bytes, headers: Files | None = None) -> "SourceEntrant":
        """One C file, as in 1992."""
        unit = re.sub(r"[^\w.]|^\.", "_", name[:60]) + ".c"
        return cls(name, {unit: source, **(headers or {})}, (unit,))

    @classmethod
    def read(cls, path: Path) -> "SourceEntrant":
        source = _read_source(path)
        headers = {
            f"{folder.name}/{header.name}": _read_source(header)
            for folder in header_folders(path, source)
            for header in sorted(folder.glob("*.[ch]"))
        }
        return cls.of(name_as_text(path.stem), source, headers)

    @cached_property
    def source_hash(self) -> str:
        if len(self.files) == 1 and not self.refusal and self.units[0].endswith(".c"):
            return sha256(*self.files.values())
        return fingerprint(hash_of_files(self.files), self.refusal)

    def is_unchanged(self, stored: Inputs) -> bool:
        """A file that has only become readable since cannot have been used."""
        return all(self.inputs.get(path, digest) == digest for path, digest in stored.items())


def _read_source(path: Path) -> bytes:
    with reading(path), path.open("rb") as handle:
        return handle.read(MAX_SOURCE_BYTES + 1)  # one over is enough to be refused


def header_folders(path: Path, source: bytes) -> Iterator[Path]:
    """NAME.c may include from NAME/. A copy of a bundled entrant still finds that one's parts."""
    for name in dict.fromkeys(map(bytes.decode, _FOLDER_INCLUDE.findall(as_utf8(source)))):
        beside, bundled = path.parent / name, BUNDLED / "entrants" / name
        if name == path.stem or bundled.is_dir():
            yield beside if beside.is_dir() else bundled


@dataclass(frozen=True)
class CommandEntrant:
    """An existing solver, which the organiser has installed."""

    name: str
    command: tuple[str, ...]
    folder: Path  # what relative paths in the command start from
    stdin: bool = False
    output: OutputConfig = field(default_factory=OutputConfig)

    def locate(self) -> tuple[list[str], list[Path]]:
        """The command with absolute paths, and the files it names, the program first."""
        program, *arguments = self.command
        found = shutil.which(self.folder / program if "/" in program else program)
        if not found:
            raise CannotStart(*self._why_missing(program))
        words, files = [str(Path(found).absolute())], [Path(found).absolute()]
        for word in arguments:
            is_file = os.path.isfile(self.folder / word)
            words.append(str(self.folder / word) if is_file else word)
            files += [self.folder / word] * is_file
        return words, files

    def _why_missing(self, program: str) -> tuple[str, str]:
        is_here = os.path.isfile(self.folder / program)
        if is_here and not os.access(self.folder / program, os.X_OK):
            hint = f"run `chmod +x {program}`" + f", and write ./{program}" * ("/" not in program)
            return f"'{program}' is there, but may not be executed", hint
        if is_here:
            return f"there is no executable '{program}' on PATH", f"write ./{program}"
        hint = "install it, or give its path from the contest folder, such as ./solvers/name"
        return f"there is no executable '{program}'", hint

    def _named_files(self) -> list[Path]:
        try:
            return [path for path in self.locate()[1] if os.access(path, os.R_OK)]
        except InputError:
            return []

    def mentioned_paths(self) -> list[Path]:
        return mentioned_paths(self.command, self._named_files(), self.folder)

    def hash_installed_files(self) -> str:
        contents = [file_hash(path) for path in self._named_files()]
        own_ways = [self.stdin, self.output.model_dump(exclude_defaults=True)]
        return fingerprint(self.command, contents, *own_ways * any(own_ways))

    @cached_property
    def source_hash(self) -> str:
        """Upgrading the solver, or editing a script that the command names, is a new entry."""
        return self.hash_installed_files()

    @cached_property
    def inputs(self) -> Inputs:
        return hash_inputs(self.mentioned_paths(), self.folder)

    def is_unchanged(self, stored: Inputs) -> bool:
        return stored == self.inputs


@dataclass(frozen=True)
class ProgramEntrant:
    """A stranger's whole program, which is built and run in the tight box."""

    name: str
    files: Files
    config: SubmissionsConfig  # the course's, with what its entrant.yaml says
    inputs: Inputs = field(default_factory=dict)

    @property
    def command(self) -> tuple[str, ...]:
        return self.config.command

    @property
    def stdin(self) -> bool:
        return self.config.stdin

    @property
    def output(self) -> OutputConfig:
        return self.config.output

    @cached_property
    def source_hash(self) -> str:
        how = self.config.model_dump(
            include={"build", "command", "stdin", "output", "scratch"}, exclude_defaults=True
        )
        return fingerprint(hash_of_files(self.files), how)

    def is_unchanged(self, stored: Inputs) -> bool:
        return True


Entrant = SourceEntrant | CommandEntrant | ProgramEntrant
