"""contest.yaml as a whole."""

import re
from typing import Any

from pydantic import Field, ValidationInfo, field_validator, model_validator

from contest.base.errors import InputError, suggest
from contest.config.entrants import CommandConfig, SubmissionsConfig
from contest.config.section import Name, Seconds, Section, Whole, Words, mistake
from contest.config.serve import ServeConfig
from contest.config.sets import EASY, HARD, SetConfig
from contest.config.studies import StudyConfig

CONFIG_VERSION = 1


class CompilerConfig(Section):
    command: str | None = None
    flags: Words = ("-O3", "-march=native")
    libraries: Words = ("-lm",)
    cpu: Seconds = 15.0
    readable: tuple[str, ...] = ()


class Config(Section):
    version: Whole = CONFIG_VERSION
    compiler: CompilerConfig = CompilerConfig()
    sets: dict[Name, SetConfig] = Field(default_factory=dict)
    entrants: dict[str, CommandConfig] = Field(default_factory=dict)
    submissions: SubmissionsConfig | None = None
    serve: ServeConfig = ServeConfig()
    second_checker: Words = ()
    studies: dict[Name, StudyConfig] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _bare_key_is_present(cls, given: Any) -> Any:
        is_bare = isinstance(given, dict) and given.get("submissions", {}) is None
        return given | {"submissions": {}} if is_bare else given

    @field_validator("version")
    @classmethod
    def _known_version(cls, version: int) -> int:
        if version != CONFIG_VERSION:
            raise ValueError(f"this release reads version {CONFIG_VERSION}; upgrade contest")
        return version

    @field_validator("second_checker")
    @classmethod
    def _names_its_files(cls, words: tuple[str, ...]) -> tuple[str, ...]:
        if words and not ("{cnf}" in str(words) and re.search(r"\{(proof|lrat)\}", str(words))):
            raise ValueError('should name {cnf}, and {lrat} or {proof}: "cake_lpr {cnf} {lrat}"')
        return words

    @field_validator("serve")
    @classmethod
    def _serves_known_sets(cls, serve: ServeConfig, info: ValidationInfo) -> ServeConfig:
        for key, names in (("practice", serve.practice), ("final", serve.final)):
            for name in set(names or ()) - info.data.get("sets", dict.fromkeys(names or ())).keys():
                raise mistake(key, f"there is no set '{name}'", suggest(name, info.data["sets"]))
        if both := set(serve.practice or ()) & set(serve.final or ()):
            raise mistake("final", f"'{min(both)}' is for practice, so it cannot be kept secret")
        return serve

    @property
    def practice_sets(self) -> list[str]:
        unsaid = [name for name in self._usual_sets if name not in (self.serve.final or ())][:1]
        return unsaid if self.serve.practice is None else [*self.serve.practice]

    @property
    def final_sets(self) -> list[str]:
        unsaid = [name for name in self._usual_sets if name not in self.practice_sets]
        return unsaid if self.serve.final is None else [*self.serve.final]

    def set_named(self, name: str) -> SetConfig:
        if name not in self.sets:
            raise InputError(f"there is no set '{name}'", suggest(name, self.sets))
        return self.sets[name]

    def study_named(self, name: str) -> StudyConfig:
        if name not in self.studies:
            raise InputError(f"there is no study '{name}'", suggest(name, self.studies))
        return self.studies[name]

    @property
    def default_sets(self) -> list[str]:
        """What a command takes with no --set."""
        is_named = self.serve.practice is not None or self.serve.final is not None
        return (self.practice_sets + self.final_sets) * is_named or self._usual_sets

    @property
    def _usual_sets(self) -> list[str]:
        """`easy` and `hard`; where neither exists, every set."""
        return [name for name in (EASY, HARD) if name in self.sets] or list(self.sets)
