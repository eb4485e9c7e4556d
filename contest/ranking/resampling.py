"""The bootstrap: the scores that a set's entrants might get on other draws, at other times."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from contest.ranking.noise import spell_deviation
from contest.ranking.timings import Floats, Timings

MOST_SAMPLES = 10_000
FEWEST_SAMPLES = 500
# Samples times entrants, or times formulas. It sets the number of samples between those bounds.
_WORK = 1_000_000
# The most numbers in any array of a batch of samples.
_BATCH_CELLS = 500_000
_SEED = 1992


def sample_scores(timings: Timings) -> dict[str, Floats]:
    """For each entrant, a score per sample. In one sample, all meet the same formulas."""
    formulas, stacks = sum(timings.group_sizes), list(timings.stacked())
    count = _WORK // max(formulas, len(timings.seconds))
    count = min(max(count, FEWEST_SAMPLES), MOST_SAMPLES)
    batch = max(1, _BATCH_CELLS // max(formulas, sum(map(len, timings.seconds.values()))))
    random, strata = np.random.default_rng(_SEED), _strata(timings.group_sizes)
    fields = [_Field(seconds, timings.penalty) for _, seconds in stacks]
    names = [name for names, _ in stacks for name in names]
    scores = np.empty((len(names), count))
    for start in range(0, count, batch):
        weights = _draw_weights(random, strata, min(batch, count - start))
        scores[:, start : start + batch] = np.vstack([f.scores(random, weights) for f in fields])
    return dict(zip(names, scores, strict=True))


def _strata(group_sizes: Sequence[int]) -> list[NDArray[np.intp]]:
    """The formulas of each group. A group of one cannot show how it varies, so these are pooled."""
    groups = np.split(np.arange(sum(group_sizes)), np.cumsum(group_sizes)[:-1])
    lone = [group for group in groups if len(group) == 1]
    return [group for group in groups if len(group) > 1] + ([np.hstack(lone)] if lone else [])


def _draw_weights(
    random: np.random.Generator, strata: Sequence[NDArray[np.intp]], samples: int
) -> Floats:
    """Formulas by samples: how much each counts.

    Drawing n of n would understate a small group's variance, by (n - 1) / n. Drawing one fewer and
    scaling up does not.
    """
    weights = np.empty((sum(map(len, strata)), samples))
    for members in strata:
        size, draws = len(members), max(1, len(members) - 1)
        cells = random.integers(size, size=(draws, samples)) * samples + np.arange(samples)
        counts = np.bincount(cells.ravel(), minlength=size * samples)
        weights[members] = counts.reshape(size, samples) * (size / draws)
    return weights


class _Field:
    """Entrants that have equally many repeats."""

    def __init__(self, seconds: Floats, penalty: float | None) -> None:
        self._entrants, self._repeats, formulas = seconds.shape
        solved = np.isfinite(seconds)
        times = np.where(solved, seconds, 0)
        self._times = times.reshape(-1, formulas)
        self._penalties = None if solved.all() else ~solved.reshape(-1, formulas) * (penalty or 0.0)
        totals, calls = times.sum(axis=2), solved.sum(axis=2).mean(axis=1)
        mean = totals.mean(axis=1)
        seen = totals.std(axis=1) / np.where(mean > 0, mean, 1)
        self._deviations = spell_deviation(mean, calls, self._repeats, seen)[:, None, None]

    def scores(self, random: np.random.Generator, weights: Floats) -> Floats:
        """Entrants by samples. A spell scales the time that was used, but not the penalties."""
        shape = (self._entrants, self._repeats, weights.shape[1])
        spells = np.exp(self._deviations * random.standard_normal((shape[0], 1, shape[2])))
        totals: Floats = (self._times @ weights).reshape(shape) * spells
        if self._penalties is not None:
            totals += (self._penalties @ weights).reshape(shape)
        # Not the median: that of three would jump to the worst run in a quarter of the samples.
        drawn = np.take_along_axis(totals, random.integers(self._repeats, size=shape), axis=1)
        return np.asarray(drawn.mean(axis=1))
