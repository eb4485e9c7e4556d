"""What an unfinished draw has done so far, so that it can go on after any interruption."""

import json
from contextlib import suppress
from pathlib import Path

from contest.base.files import write_atomically
from contest.sets.manifest import Key, Seeds


class Checkpoint:
    """The draw's seeds in one file, and in another a line for each answer found."""

    def __init__(self, folder: Path) -> None:
        self._seeds = folder / ".unfinished-draw.json"
        self._keys = folder / ".unfinished-keys.jsonl"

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

    def clear(self) -> None:
        for path in (self._keys, self._seeds):
            if path.exists():
                path.unlink()
