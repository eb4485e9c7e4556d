"""The paired times of a set, from which intervals and contributions are computed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Timings:
    seconds: Mapping[str, Floats]  # for each entrant, repeats by formulas; infinite if unsolved
    group_sizes: Sequence[int]  # the formulas of a group are adjacent
    penalty: float | None  # PAR-2's price of an unsolved formula; without it, all are solved

    def stacked(self) -> Iterator[tuple[list[str], Floats]]:
        """Entrants with equally many repeats, and their entrants by repeats by formulas.

        In order of name, so that nothing depends on who was run first.
        """
        for repeats in sorted({len(rows) for rows in self.seconds.values()}):
            names = sorted(name for name, rows in self.seconds.items() if len(rows) == repeats)
            yield names, np.array([self.seconds[name] for name in names])
