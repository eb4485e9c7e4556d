"""Formulas that give away part of their hidden assignment. Only a study can ask for them."""

from typing import Any

import numpy as np
from pydantic import Field

from contest.families.family import Family
from contest.families.stream import Stream
from contest.formula.formula import Formula


class Revealing(Family):
    """Another family's formula, with variables negated so that `agreement` of them are true in
    the hidden assignment. Which ones is uniform.

    A solver that starts from all true then starts at that agreement, and needs no other channel
    to be told. This family is left out of the catalogue, so that no set can name it.
    """

    name = "revealing"

    hiding: Family
    agreement: float = Field(ge=0, le=1)

    def draw(self, stream: Stream) -> Formula:
        formula = self.hiding.draw(stream)
        assert formula.planted is not None
        places = stream.fork("agreement").permutation(formula.variables)
        planted = np.zeros_like(formula.planted)
        planted[1:] = np.where(places < round(self.agreement * formula.variables), 1, -1)
        signs = planted * formula.planted
        return Formula(formula.literals * signs[abs(formula.literals)], formula.variables, planted)

    def recipe(self) -> dict[str, Any]:
        return self.hiding.recipe() | {"agreement": self.agreement}
