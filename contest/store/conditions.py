"""All that a result depends on besides the entrant and the formulas."""

import json
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Literal, Self

from contest.base.files import fingerprint
from contest.config.schema import CompilerConfig
from contest.config.sets import Limits, ProofRules, Scoring, SetConfig
from contest.field.entrants import Entrant, SourceEntrant

Split = Literal["set", "group"]

_IN_WORDS = {
    "cpu": "the processor",
    "compiler": "the compiler",
    "flags": "the compiler flags",
    "limits": "the limits",
    "scoring": "the scoring",
    "require_model": "the demand for a model",
    "proofs": "the demand for a proof",
    "confined": "the confinement",
    "split": "the unit of work",
}


@dataclass(frozen=True)
class Conditions:
    """Results are added up or compared only under equal conditions."""

    cpu: str
    compiler: str
    flags: str
    limits: Limits
    scoring: Scoring
    require_model: bool
    confined: bool
    split: Split
    proofs: ProofRules | None = None  # None where no proof is demanded

    @cached_property
    def as_json(self) -> str:
        """Stored runs are found by this text, so a new field is left out while it is None."""
        fields = {key: value for key, value in asdict(self).items() if value is not None}
        return json.dumps(fields, sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> Self:
        fields = json.loads(text)
        proofs = ProofRules(**fields["proofs"]) if "proofs" in fields else None
        return cls(**fields | {"limits": Limits(**fields["limits"]), "proofs": proofs})

    def affecting(self, entrant: Entrant) -> Self:
        """A whole program has its own build, and starts afresh for each formula anyway."""
        if not isinstance(entrant, SourceEntrant):
            return replace(self, compiler="", flags="", split="set")
        return self

    def differences(self, other: Self) -> list[str]:
        return [_IN_WORDS[key] for key in _IN_WORDS if getattr(self, key) != getattr(other, key)]

    @property
    def penalty(self) -> float | None:
        """What an unsolved formula costs, where it does not end the run."""
        return 2 * self.limits.formula_cpu if self.scoring == "par2" else None


def declaration_hash(config: SetConfig, compiler: CompilerConfig) -> str:
    """Changes when contest.yaml is edited in a way that outdates a set's results."""
    settings = config.model_dump(exclude={"groups", "field"}, exclude_defaults=True)
    groups = [(name, group.recipe()) for name, group in config.groups.items()]
    return fingerprint(settings, groups, compiler.command, compiler.flags, compiler.libraries)
