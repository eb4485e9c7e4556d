"""The random stream: its reference values, and the distributions drawn from it."""

import hashlib
import itertools
from collections import Counter

import numpy as np
import pytest

from contest.families.stream import Stream, splitmix64


def scalar_splitmix64(state):
    while True:
        word = state = (state + 0x9E3779B97F4A7C15) % 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        yield word ^ word >> 31


def assert_uniform(outcomes, possible):
    counts, possible = Counter(outcomes), set(possible)
    assert set(counts) == possible
    mean = counts.total() / len(possible)
    assert all(abs(count - mean) < 4.5 * mean**0.5 for count in counts.values())


def test_reference_values():
    assert splitmix64(0, 0, 3).tolist() == [
        0xE220A8397B1DCDAF,
        0x6E789E6AA1B965F4,
        0x06C45D188009454F,
    ]
    assert splitmix64(1234567, 0, 2).tolist() == [6457827717110365317, 3203168211198807973]


def test_a_label_starts_the_stream_and_draws_continue_it():
    state = int(hashlib.sha256("Böhm/1".encode()).hexdigest()[:16], 16)
    stream = Stream("Böhm/1")
    words = [word for count in (3, 0, 1, 96) for word in stream.words(count).tolist()]
    assert words == list(itertools.islice(scalar_splitmix64(state), 100))


def test_a_fork_and_its_parent_leave_each_other_alone():
    stream = Stream("a")
    early = stream.fork("b").words(4).tolist()
    words = stream.words(4).tolist()
    assert words == Stream("a").words(4).tolist()
    assert early == stream.fork("b").words(4).tolist() == Stream("a/b").words(4).tolist()
    assert not set(early) & set(words)


def test_single_values_are_uniform():
    stream = Stream("values")
    assert_uniform(stream.below(7, 14_000).tolist(), range(7))
    assert_uniform(stream.signs(10_000).tolist(), (1, -1))
    assert_uniform(np.floor(stream.fractions(10_000) * 10).tolist(), range(10))


def test_permutations_are_uniform():
    stream = Stream("permutations")
    drawn = (tuple(stream.permutation(4).tolist()) for _ in range(4800))
    assert_uniform(drawn, itertools.permutations(range(4)))


@pytest.mark.parametrize(("bound", "length"), [(5, 3), (4, 4), (3, 1)])
def test_distinct_rows_are_uniform(bound, length):
    rows = Stream("distinct").distinct(bound, 24_000, length).tolist()
    assert_uniform(map(tuple, rows), itertools.permutations(range(bound), length))
