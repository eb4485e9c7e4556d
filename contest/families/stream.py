"""The project's own random stream. Stored sets depend on every detail here: never change it."""

import hashlib

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

_GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)


def splitmix64(state: int, first: int, count: int) -> NDArray[np.uint64]:
    """`count` outputs of SplitMix64 from `state`, after skipping `first`."""
    words = np.arange(first + 1, first + count + 1, dtype=np.uint64)
    words *= _GOLDEN_GAMMA
    words += np.uint64(state)
    words ^= words >> np.uint64(30)
    words *= np.uint64(0xBF58476D1CE4E5B9)
    words ^= words >> np.uint64(27)
    words *= np.uint64(0x94D049BB133111EB)
    words ^= words >> np.uint64(31)
    return words


class Stream:
    """SplitMix64, started from the first 8 bytes (big-endian) of the SHA-256 of a label."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._state = int.from_bytes(hashlib.sha256(label.encode()).digest()[:8], "big")
        self._drawn = 0

    def fork(self, purpose: str) -> "Stream":
        """An unrelated stream. SplitMix64 can be inverted, so secrets get a stream of their own."""
        return Stream(f"{self._label}/{purpose}")

    def words(self, count: int) -> NDArray[np.uint64]:
        self._drawn += count
        return splitmix64(self._state, self._drawn - count, count)

    def below(self, bound: int, count: int) -> Integers:
        """Uniform on 0 to bound - 1, up to a bias of bound / 2**64."""
        return (self.words(count) % np.uint64(bound)).view(np.int64)

    def signs(self, count: int) -> Integers:
        """1 or -1, fairly."""
        return 1 - 2 * (self.words(count) >> np.uint64(63)).view(np.int64)

    def fractions(self, count: int) -> NDArray[np.float64]:
        """Uniform on [0, 1)."""
        return (self.words(count) >> np.uint64(11)).astype(np.float64) / 2.0**53

    def permutation(self, count: int) -> Integers:
        return np.argsort(self.words(count), kind="stable")

    def distinct(self, bound: int, rows: int, length: int) -> Integers:
        """`rows` independent rows, each `length` distinct values below `bound` in random order."""
        columns = np.empty((length, rows), np.int64)
        for place in range(length):
            columns[place] = self.below(bound - place, rows)
        # Each column counts among the values that those before it left over (a Lehmer code).
        for place in range(length - 2, -1, -1):
            columns[place + 1 :] += columns[place + 1 :] >= columns[place]
        return columns.T
