"""What an unfinished draw has done so far, so that it can go on after any interruption."""

import json
from contextlib import suppress
from pathlib import Path

from pydantic import TypeAdapter

from contest.base.files import write_atomically
from contest.sets.manifest import Entry, Key, Seeds

_DECOYS = TypeAdapter(dict[str, list[Entry]])


class Checkpoint:
    """The draw's seeds, a line for each answer found, and the decoys of each finished group."""

    def __init__(self, folder: Path) -> None:
        self._seeds = folder / ".unfinished-draw.json"
        self._keys = folder / ".unfinished-keys.jsonl"
        self._decoys = folder / ".unfinished-decoys.json"

    def seeds(self) -> Seeds | None:
        try:
            return Seeds.model_validate_json(self._seeds.read_bytes())
        except (FileNotFoundError, ValueError):
            return None

    def begin(self, seeds: Seeds) -> None:
        write_atomically(self._seeds, seeds.model_dump_json().encode())

    def keys(self) -> dict[str, Key]:
        keys = {}
        for line in self._keys.read_bytes().splitlines() if self._keys.exists() else []:
            with suppress(ValueError):  # a line that was cut short
                digest, key = json.loads(line)
                keys[digest] = Key.model_validate(key)
        return keys

    def add(self, digest: str, key: Key) -> None:
        with self._keys.open("a") as handle:
            handle.write("\n" + json.dumps([digest, key.model_dump()]))

    def decoys(self) -> dict[str, list[Entry]]:
        """By a hash of all that the choice depends on."""
        try:
            return _DECOYS.validate_json(self._decoys.read_bytes())
        except (FileNotFoundError, ValueError):
            return {}

    def add_decoys(self, digest: str, entries: list[Entry]) -> None:
        write_atomically(self._decoys, _DECOYS.dump_json(self.decoys() | {digest: entries}))

    def clear(self) -> None:
        for path in (self._keys, self._decoys, self._seeds):
            if path.exists():
                path.unlink()
