"""Every family by name: its bytes never change, and impossible parameters are refused."""

import pytest
import yaml

from contest.base.errors import InputError
from contest.base.files import sha256
from contest.families.catalogue import FAMILIES, from_recipe
from contest.families.stream import Stream

# Manifests hold hashes of formulas. If one of these changes, stored sets can no longer be rebuilt.
PINNED = {
    "uniform variables=50 clauses=200": "3653ca3e8f0f",
    "uniform variables=20 density=21.1 length=5": "8982eaabd0db",
    "mixed variables=110 clauses=2175": "fded3c09ca3e",
    "mixed variables=110 clauses=2175 distinct=true": "50ddb1dd1f8b",
    "1-hidden variables=50 density=4.25": "1f1d0a84a656",
    "2-hidden variables=50 density=4.25": "25c4e87da23a",
    "q-hidden variables=50 density=4.25": "efaa11964b98",
    "q-hidden variables=50 density=9 length=4 q=0.3": "89067a11746a",
    "regular-xorsat variables=50 unique=true": "9b7624b65f44",
    "regular-d-xorsat variables=8 degree=5 unique=true": "ffe9d2e43f1b",
    "regular-xorsat variables=50": "e12bf796aebb",
    "regular-xorsat variables=50 scheme=naive": "a47b03f0f25e",
    "regular-xorsat variables=50 scheme=covering": "d39eae8c5ab0",
    "regular-xorsat variables=50 scheme=k-covering k=2": "c83511df2936",
    "regular-xorsat variables=50 scheme=p-covering p=40": "75877cce611c",
    "regular-xorsat variables=50 scheme=p-mixed p=62.5 k=2": "9cca0018d19a",
    "regular-d-xorsat variables=30 degree=4": "f99fbd83e9fc",
    "regular-d-xorsat variables=30 degree=4 scheme=naive": "6d415932cafa",
    "regular-d-xorsat variables=30 degree=4 scheme=covering": "2b65d6723a7a",
    "regular-d-xorsat variables=30 degree=4 scheme=k-covering k=2": "7e923781f775",
    "regular-d-xorsat variables=30 degree=4 scheme=p-covering p=40": "00d75ed77b59",
    "regular-d-xorsat variables=30 degree=4 scheme=p-mixed p=62.5 k=2": "7627b58df4de",
    "random-xorsat variables=50 density=0.918": "293249897480",
    "random-xorsat variables=50 density=0.918 scheme=naive": "2e3aa64ecb3a",
    "random-xorsat variables=50 density=0.918 scheme=covering": "98deaebc8ec5",
    "random-xorsat variables=50 density=0.918 scheme=k-covering k=2": "d36f785ceaef",
    "random-xorsat variables=50 density=0.918 scheme=p-covering p=40": "5e8b4eb555bc",
    "random-xorsat variables=50 density=0.918 scheme=p-mixed p=62.5 k=2": "77a43c79e465",
    "spin-glass side=7": "ff9ac44e7307",
    "spin-glass side=7 scheme=naive": "20a0b6420ccb",
    "spin-glass side=7 scheme=covering": "e54f17d13061",
    "spin-glass side=7 scheme=k-covering k=2": "537d19f371ee",
    "spin-glass side=7 scheme=p-covering p=40": "b0cc9c600b52",
    "spin-glass side=7 scheme=p-mixed p=62.5 k=2": "94b6a7f3839e",
}

IMPOSSIBLE = {
    "xorsat variables=9": "there is no family 'xorsat'",
    "uniform variables=9": "either 'clauses' or 'density'",
    "uniform variables=2 clauses=1": "3 distinct variables",
    "uniform variables=9 clauses=99999999": "100,000,000 literals",
    "mixed variables=9 clauses=1 distinct=true": "100 distinct variables",
    "mixed variables=9 clauses=1 short_min=11": "above its greatest",
    "2-hidden variables=9 clauses=1 length=1": "'length' of 2 or more",
    "q-hidden variables=9 clauses=1 q=0": "q: Input should be greater than 0",
    "q-hidden variables=9 clauses=1 q=.nan": "q: Input should be",
    "regular-xorsat variables=2": "3 distinct variables",
    "regular-xorsat variables=3 unique=true": "more than 3 variables",
    "regular-xorsat variables=100001 unique=true": "at most 100,000",
    "regular-xorsat variables=9 degree=4": "no parameter 'degree'",
    "regular-d-xorsat variables=4 degree=5": "5 distinct variables",
    "regular-d-xorsat variables=5 degree=5 unique=true": "more than 5 variables",
    "regular-d-xorsat variables=50 degree=4 unique=true": "odd degree",
    "regular-d-xorsat variables=50 degree=20": "100,000,000 literals",
    "random-xorsat variables=9": "either 'equations' or 'density'",
    "random-xorsat variables=9 equations=9 density=1": "either 'equations' or 'density'",
    "random-xorsat variables=3 equations=1 length=4": "4 distinct variables",
    "random-xorsat variables=10000000 equations=1 scheme=naive": "10,000,000 variables",
    "spin-glass side=1": "side: Input should be greater than or equal to 2",
    "spin-glass side=99999": "100,000,000 literals",
    "spin-glass side=4 scheme=cover": "scheme: Input should be 'none', 'naive'",
    "spin-glass side=4 scheme=k-covering": "needs 'k'",
    "spin-glass side=4 scheme=k-covering k=1000": "100,000,000 literals",
    "spin-glass side=4 scheme=p-mixed": "needs 'p'",
    "spin-glass side=4 scheme=p-covering p=101": "p: Input should be less than or equal to 100",
    "spin-glass side=4 scheme=covering k=2": "'k' needs one of the schemes",
    "spin-glass side=4 p=50": "'p' needs one of the schemes",
}


def family_of(words):
    name, *pairs = (word.split("=") for word in words.split())
    return from_recipe({"family": name[0], **{key: yaml.safe_load(value) for key, value in pairs}})


@pytest.mark.parametrize("words", PINNED)
def test_the_bytes_are_pinned(words):
    family = family_of(words)
    formula = family.draw(Stream("pinned"))
    planted = b"" if formula.planted is None else formula.planted.tobytes()
    assert sha256(formula.to_dimacs() + planted)[:12] == PINNED[words]
    assert family.draw(Stream("another")).to_dimacs() != formula.to_dimacs()
    assert from_recipe(family.recipe()) == family


@pytest.mark.parametrize("words", IMPOSSIBLE)
def test_impossible_parameters(words):
    with pytest.raises(InputError) as caught:
        family_of(words)
    assert IMPOSSIBLE[words] in str(caught.value)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_is_described_and_pinned(name):
    family = FAMILIES[name]
    assert "\n\n" in family.__doc__
    assert all(field.description for field in family.model_fields.values())
    assert not {"count", "family", "files", "lenient", "seed"} & set(family.model_fields)
    assert name in {words.split()[0] for words in PINNED}
