"""How hard a satisfiable formula is for local search, in whole numbers that no clock enters."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from contest.base import native
from contest.base.cancellation import Cancellation
from contest.families.stream import Stream
from contest.formula.formula import Formula

SWEEP, WALKSAT, NOVELTY = range(3)  # as in harness/local_search.h

ENOUGH_MODELS = 8
SLICE_VISITS = 10**8  # a search can be interrupted between two slices


@dataclass
class Effort:
    visits: int = 0  # to literals
    models: int = 0


# By kind of search.
Efforts = dict[int, Effort]


def hardness(efforts: Efforts) -> Fraction:
    """The product of the visits that a model costs, so that no one kind of search has it easy."""
    costs = [Fraction(effort.visits, 2 * effort.models + 1) for effort in efforts.values()]
    return math.prod(costs, start=Fraction(1))


def search(
    formula: Formula, kind: int, visits: int, effort: Effort, cancellation: Cancellation
) -> None:
    """Adds to `effort` what about `visits` more achieve, with a restart after each model."""
    ffi, lib = native.library("local_search")
    literals = ffi.from_buffer("int32_t[]", np.ascontiguousarray(formula.literals, np.int32).data)
    last_visit, enough = effort.visits + visits, effort.models + ENOUGH_MODELS
    for seed in Stream(f"{kind}/{effort.visits}").words(ENOUGH_MODELS).tolist():
        if (left := last_visit - effort.visits) <= 0 or effort.models >= enough:
            return
        state = lib.search_start(kind, literals, len(literals), formula.highest_variable, seed)
        if not state:
            raise MemoryError
        state = ffi.gc(state, lib.search_free)
        for limit in [*range(SLICE_VISITS, left, SLICE_VISITS), left]:
            cancellation.check()
            found = lib.search_continue(state, limit)
        effort.visits += found.visits
        effort.models += found.models
