"""The `sets` section: groups of formulas, limits and scoring."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ByteSize, Field, PlainValidator

from contest.base.errors import InputError
from contest.config.section import (
    MAX_SECONDS,
    MIB,
    Count,
    FileSize,
    Name,
    Number,
    Seconds,
    Section,
    Size,
    Whole,
    as_list,
    mistake,
    refuse_unknown_keys,
)
from contest.families.catalogue import FAMILIES, family_named
from contest.families.family import Family

# The sets of the 1992 report. Together they give the overall ranking.
EASY, HARD = "easy", "hard"

Scoring = Literal["total", "par2"]


@dataclass(frozen=True)
class Limits:
    """What one entrant may use on one set, in seconds and bytes. None is no limit."""

    formula_cpu: float
    formula_wall: float
    total_cpu: float | None
    total_wall: float | None
    memory: int
    stack: int


@dataclass(frozen=True)
class ProofRules:
    """What checking one proof may use, in seconds and bytes. None of it is charged."""

    check_cpu: float
    check_memory: int
    proof_size: int
    second_checker: str = ""  # a command


def wall_time_for(cpu_seconds: float) -> float:
    """Generous, because a busy machine must not cost an entrant its result."""
    return 3 * cpu_seconds + 2


class LimitsConfig(Section):
    formula_cpu: Seconds = 60.0
    formula_wall: Seconds | None = None
    total_cpu: Seconds | None = None
    total_wall: Seconds | None = None
    memory: Size = ByteSize(2048 * MIB)
    stack: Size = ByteSize(512 * MIB)
    key_cpu: Annotated[Number, Field(ge=0, le=MAX_SECONDS)] = 60.0
    check_cpu: Seconds | None = None
    check_memory: Size = ByteSize(4096 * MIB)
    proof_size: FileSize = ByteSize(1024 * MIB)

    def proof_rules(self, formula_cpu: float | None = None, second_checker: str = "") -> ProofRules:
        # The SAT Competition gives its checker nine times the solver's limit.
        seconds = self.check_cpu or max(10.0, 9.0 * (formula_cpu or self.formula_cpu))
        return ProofRules(seconds, int(self.check_memory), int(self.proof_size), second_checker)

    def resolve(self, total_cpu: float | None = None, formula_cpu: float | None = None) -> Limits:
        """`total_cpu` is a default, and `formula_cpu` an override."""
        formula_cpu = float(formula_cpu or self.formula_cpu)
        total_cpu = self.total_cpu or total_cpu
        return Limits(
            formula_cpu=formula_cpu,
            formula_wall=self.formula_wall or wall_time_for(formula_cpu),
            total_cpu=total_cpu,
            total_wall=self.total_wall or (total_cpu and wall_time_for(total_cpu) + 60),
            memory=int(self.memory),
            stack=int(self.stack),
        )


_Pattern = Annotated[str, Field(min_length=1)]


class FilesGroup(Section):
    files: Annotated[tuple[_Pattern, ...], BeforeValidator(as_list), Field(min_length=1)]
    answers: _Pattern | None = None
    lenient: bool = False

    def recipe(self) -> dict[str, Any]:
        return {
            "files": [*self.files] if self.files[1:] else self.files[0],
            "lenient": self.lenient,
        }


class GeneratedGroup(Section):
    family: Family
    count: Count = 40

    def recipe(self) -> dict[str, Any]:
        return self.family.recipe() | {"count": self.count}


def read_family(given: dict[str, Any], other_keys: tuple[str, ...]) -> Family:
    """The family of a mapping that holds `family`, its parameters and `other_keys`."""
    if "family" not in given:
        everything = [key for family in FAMILIES.values() for key in family.model_fields]
        refuse_unknown_keys(given, ["family", *other_keys, *everything])
        raise mistake("family", "'family' is missing", "`contest families` lists them")
    try:
        chosen = family_named(str(given["family"]))
    except InputError as error:
        raise mistake("family", str(error), error.hint) from None
    parameters = chosen.model_fields
    refuse_unknown_keys(given, ["family", *other_keys, *parameters])
    return chosen.model_validate({key: given[key] for key in given if key in parameters})


def _read_group(given: Any) -> FilesGroup | GeneratedGroup:
    if isinstance(given, FilesGroup | GeneratedGroup):
        return given
    if not isinstance(given, dict):
        raise ValueError("should be a mapping with 'family' or 'files'")
    if "files" in given:
        return FilesGroup.model_validate(given)
    family = read_family(given, ("count",) if "family" in given else ("count", "files"))
    return GeneratedGroup(family=family, count=given.get("count", 40))


Group = Annotated[FilesGroup | GeneratedGroup, PlainValidator(_read_group)]


class SetConfig(Section):
    groups: Annotated[dict[Name, Group], Field(min_length=1)]
    seed: Whole = 1992
    limits: LimitsConfig = LimitsConfig()
    scoring: Scoring = "total"
    require_model: bool = False
    require_proof: bool = False
    decoys: Annotated[Whole, Field(ge=0, le=1000)] = 0
    field: tuple[str, ...] | None = None

    def resolved_limits(self, name: str, formula_cpu: float | None = None) -> Limits:
        # A hundredth of 1992's limits. Under PAR-2 the limit per formula bounds the total.
        total_cpu = None if self.scoring == "par2" else 250.0 if name == EASY else 1250.0
        return self.limits.resolve(total_cpu, formula_cpu)

    def admits(self, entrant: str) -> bool:
        return self.field is None or entrant in self.field

    @property
    def may_be_unsatisfiable(self) -> bool:
        """A set that demands models and no proofs is meant for local search too."""
        return self.require_proof or not self.require_model

    @property
    def asks_only_for_models(self) -> bool:
        drawn = [group for group in self.groups.values() if isinstance(group, GeneratedGroup)]
        return not self.may_be_unsatisfiable and all(g.family.always_satisfiable for g in drawn)

    @property
    def complete_solvers_only(self) -> bool:
        """Whether entrants that may give up sit this set out. Naming a field decides otherwise."""
        return self.scoring == "total" and self.may_be_unsatisfiable and self.field is None
