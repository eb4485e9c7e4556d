"""The `entrants` and `submissions` sections, and a submission's own entrant.yaml."""

import re
from typing import Annotated, Literal, Self

from pydantic import ByteSize, Field, model_validator

from contest.config.section import MIB, FileSize, Seconds, Section, Size, Words, mistake


class OutputConfig(Section):
    """How to read a program that does not speak as in the SAT Competition."""

    file: str | None = None  # a pattern for the file that it writes, in place of its output
    format: Literal["text", "json"] = "text"
    # In text, a regular expression whose group holds the value. In JSON, a key.
    answer: str | None = None
    model: str | None = None
    steps: str | None = None
    # Regular expressions that are an answer by themselves.
    satisfiable: str | None = None
    unsatisfiable: str | None = None

    @model_validator(mode="after")
    def _patterns_work(self) -> Self:
        values = ("answer", "model", "steps") if self.format == "text" else ()
        for key in (*values, "satisfiable", "unsatisfiable"):
            try:
                groups = re.compile(pattern).groups if (pattern := getattr(self, key)) else 1
            except re.error as error:
                raise mistake(key, f"'{key}' is no regular expression: {error}") from None
            if key in values and groups != 1:
                hint = r"such as 'Result: (\w+)'"
                raise mistake(key, f"'{key}' needs one pair of parentheses, around the value", hint)
        if self.file and (self.file.startswith("/") or ".." in self.file.split("/")):
            raise mistake("file", "'file' should lie in the working folder", 'such as "*.res"')
        return self

    @property
    def reads_answers(self) -> bool:
        """Whether the exit code is free, because the answer comes in a format of its own."""
        return any([self.file, self.format == "json", self.answer, self.satisfiable])


class CommandConfig(Section):
    command: Annotated[Words, Field(min_length=1)]
    stdin: bool = False
    output: OutputConfig = OutputConfig()


class ProgramConfig(Section):
    """An entrant.yaml. It has no `output`, because a stranger's pattern could run for ever."""

    build: str = ""
    command: Words = ()
    stdin: bool = False


class SubmissionsConfig(ProgramConfig):
    output: OutputConfig = OutputConfig()
    c_only: bool = False
    readable: tuple[str, ...] = ()
    build_cpu: Seconds = 120.0
    build_memory: Size = ByteSize(4096 * MIB)
    scratch: FileSize = ByteSize(1024 * MIB)
