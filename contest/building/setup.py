"""What building any entrant needs, and how it can fail."""

import os
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from contest.config.schema import CompilerConfig
from contest.field.inputs import files_in
from contest.sandbox.confinement import Sandbox
from contest.sandbox.endings import Ending

ALL_SANITIZERS = "address,undefined"


@dataclass
class CompileFailure(Exception):
    """The entrant's source is at fault."""

    detail: str
    output: str = ""
    ending: Ending = Ending.NOT_COMPILED


@dataclass(frozen=True)
class BuildSetup:
    """All that decides how an entrant is built and held."""

    config: CompilerConfig
    sandbox: Sandbox
    sanitizers: str = ""  # as after -fsanitize=
    fresh_byte: int = 0xBE  # what a sanitizer fills new blocks with
    # A failed build is not tried again for each set, but is by the next run.
    failures: dict[str, CompileFailure] = field(default_factory=dict, compare=False)

    @property
    def folder(self) -> Path:
        return self.sandbox.contest_folder or Path.cwd()

    @property
    def readable(self) -> list[Path]:
        return [self.folder / path for path in self.config.readable]

    @cached_property
    def shared_libraries(self) -> list[Path]:
        """The organiser's, which an entrant has to load as well as to link."""
        files = [file for path in self.readable for file in files_in(path)]
        found = [file for file in files if re.search(r"\.so(\.\d+)*$", file.name)]
        wanted = " ".join(self.config.libraries)
        # A whole toolchain may be readable; of that, only the folders that the flags draw on.
        folders = {f.parent for f in found if f.name.split(".so")[0].removeprefix("lib") in wanted}
        return [file for file in found if file.parent in folders]

    def from_contest_folder(self, words: tuple[str, ...]) -> list[str]:
        """The compiler runs elsewhere, so a path such as -Llib or lib/x.so is made absolute."""

        def absolute(word: str) -> str:
            option, path = re.findall(r"(?s)^(-[IL]|)(.*)", word)[0]
            target = self.folder / path
            is_ours = any(
                target.is_relative_to(r) or r.is_relative_to(target) for r in self.readable
            )
            return f"{option}{target}" if path and is_ours and os.path.exists(target) else word

        return [absolute(word) for word in words]
