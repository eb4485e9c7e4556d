"""The solvers that every study may name. They lie in no entrants/ folder, so no set runs them."""

import functools
from collections.abc import Mapping
from pathlib import Path

from contest.base.files import BUNDLED
from contest.field.entrants import Entrant, SourceEntrant
from contest.solvers.python_sat import PysatEntrant

CLAUSE_LEARNERS = ("minisat22", "glucose4", "cadical153")

# A bundled entrant, and the constant that its variant sets.
VARIANTS = {
    "walksat-restarts": ("walksat", "FLIPS_PER_TRY 10000"),
    "walksat-from-true": ("walksat", "STARTS_ALL_TRUE true"),
    "survey-uncapped": ("survey", "LEAST_SILENCE 0"),
}


def with_study_solvers(entrants: Mapping[str, Entrant], folder: Path) -> dict[str, Entrant]:
    """A folder's own entrant keeps its name."""
    ours: list[Entrant] = [PysatEntrant(f"pysat-{n}", (n,), folder) for n in CLAUSE_LEARNERS]
    ours += map(_variant, VARIANTS)
    return {entrant.name: entrant for entrant in ours} | dict(entrants)


@functools.cache
def _variant(name: str) -> SourceEntrant:
    original, constant = VARIANTS[name]
    files = dict(SourceEntrant.read(BUNDLED / "entrants" / f"{original}.c").files)
    source = files.pop(f"{original}.c")
    return SourceEntrant.of(name, f"#define {constant}\n".encode() + source, files)
