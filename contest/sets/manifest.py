"""A set's manifest: its parameters, and for each formula a hash, the answer and a model.

Version 2 adds decoys, and `proof` and `tried_bytes` to a key. Version 1 reads as one without them.
"""

import json
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from contest.base.errors import InputError
from contest.base.files import fingerprint, sha256, write_atomically
from contest.formula.formula import Answer, Model

MANIFEST_VERSION = 2
MANIFEST_NAME = "manifest.json"
TABLE = "table"  # in place of a solver's name, for an answer from a group's `answers`
DAMAGE_HINT = "restore the manifest, or delete it to draw the set again"

# Groups and names become paths, and a manifest may come from anywhere.
_PathPart = Annotated[str, Field(pattern=r"^[^/.\x00][^/\x00]*$")]


class Key(BaseModel):
    """What is known of one formula."""

    model_config = ConfigDict(frozen=True)

    answer: Answer | None = None
    model: Annotated[str, Field(pattern="^[01]*$")] | None = None  # from variable 1; 1 is true
    solvers: tuple[str, ...] = ()  # who found the answer, then who confirmed it
    proof: bool = False  # whether a refutation was checked
    tried_seconds: float = 0  # with no answer: the longest search for one
    tried_bytes: int = 0  # the memory limit, if that ended the search

    @property
    def known_by(self) -> str | None:
        """A checked `model` or `proof`, or only the word of a `solver` or of a `table`."""
        if self.model or self.proof:
            return "model" if self.model else "proof"
        return "table" if self.solvers == (TABLE,) else self.answer and "solver"


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True)

    group: _PathPart
    name: _PathPart
    sha256: str
    size: int
    variables: int
    key: Key = Key()

    @classmethod
    def of(cls, group: str, name: str, text: bytes, variables: int, key: Key) -> "Entry":
        digest, size = sha256(text), len(text)
        return cls(group=group, name=name, sha256=digest, size=size, variables=variables, key=key)

    @property
    def relative_path(self) -> str:
        return f"{self.group}/{self.name}.txt"


class Seeds(BaseModel):
    """`seed` differs from what contest.yaml said only after a private draw."""

    seed: int
    configured_seed: int


class Manifest(Seeds):
    groups: dict[str, dict[str, Any]]
    formulas: list[Entry]
    decoys_per_group: int = 0
    decoys: list[Entry] = []


def set_hash(entries: list[Entry]) -> str:
    return fingerprint([(entry.group, entry.name, entry.sha256) for entry in entries])


def encode_model(model: Model) -> str:
    return ((model[1:] > 0).astype(np.uint8) + ord("0")).tobytes().decode()


def decode_model(bits: str) -> Model:
    is_true = np.frombuffer(b"0" + bits.encode(), np.uint8) == ord("1")
    return np.where(is_true, np.int8(1), np.int8(-1))


def read_manifest(folder: Path) -> Manifest | None:
    path = folder / MANIFEST_NAME
    try:
        document = json.loads(path.read_bytes())
        version = document.get("version") if isinstance(document, dict) else None
        if version not in range(1, MANIFEST_VERSION + 1):
            raise InputError(
                f"{path} has version {version}; this release reads up to {MANIFEST_VERSION}",
                "upgrade contest" if isinstance(version, int) else DAMAGE_HINT,
            )
        return Manifest.model_validate(document)
    except FileNotFoundError:
        return None
    except ValidationError as error:
        problem = error.errors()[0]
        place = ".".join(map(str, problem["loc"]))
        raise InputError(f"{path}: {place}: {problem['msg']}", DAMAGE_HINT) from None
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}", DAMAGE_HINT) from None


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """A line per group and per formula, so that it can be read and compared."""
    groups = [f"{json.dumps(name)}: {json.dumps(group)}" for name, group in manifest.groups.items()]
    separator = ",\n  "

    def lines(entries: list[Entry]) -> str:
        return separator.join(entry.model_dump_json(exclude_defaults=True) for entry in entries)

    text = (
        f'{{"version": {MANIFEST_VERSION}, "seed": {manifest.seed}, '
        f'"configured_seed": {manifest.configured_seed},\n'
        f' "groups": {{\n  {separator.join(groups)}}},\n'
        f' "formulas": [\n  {lines(manifest.formulas)}]'
    )
    if manifest.decoys_per_group:
        text += f',\n "decoys_per_group": {manifest.decoys_per_group},\n'
        text += f' "decoys": [\n  {lines(manifest.decoys)}]'
    text += "}\n"
    write_atomically(folder / MANIFEST_NAME, text.encode())
