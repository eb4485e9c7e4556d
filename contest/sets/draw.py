"""A set as configured, and the formulas that were drawn for it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from contest.config.sets import SetConfig
from contest.families.stream import Stream
from contest.sets.manifest import (
    Entry,
)
from contest.sets.sources import FormulaSource, UserFile


@dataclass(frozen=True)
class FormulaSet:
    """A set as configured, and where it lives."""

    name: str
    config: SetConfig
    contest_folder: Path
    satisfiable_only: bool = False  # leaves out what the key calls unsatisfiable

    @cached_property
    def folder(self) -> Path:
        return self.contest_folder / "formulas" / self.name


@dataclass(frozen=True)
class Draw:
    """A set whose text is on disk. Its hashes are checked as it is read."""

    formula_set: FormulaSet
    seed: int
    entries: list[Entry]
    decoys: list[Entry]
    sources: dict[tuple[str, str], FormulaSource]

    @cached_property
    def by_position(self) -> dict[int, Entry]:
        """The set's own formulas count up from 0, and its decoys down from -1."""
        return dict(enumerate(self.entries)) | {~n: entry for n, entry in enumerate(self.decoys)}

    @cached_property
    def group_numbers(self) -> dict[str, int]:
        groups = dict.fromkeys(entry.group for entry in self.entries)
        return {group: number for number, group in enumerate(groups)}

    def running_order(self) -> list[int]:
        groups: dict[str, list[int]] = {group: [] for group in self.group_numbers}
        for position, entry in self.by_position.items():
            groups[entry.group].append(position)
        return [p for group, places in groups.items() for p in _mix_in(places, self.seed, group)]

    def source_path(self, entry: Entry) -> str:
        """The file that a formula was read from or drawn into, as seen from the contest folder."""
        source = self.sources[entry.group, entry.name]
        if isinstance(source, UserFile):
            return source.shown
        return f"formulas/{self.formula_set.name}/{entry.relative_path}"


def _mix_in(positions: list[int], seed: int, group: str) -> list[int]:
    """A group's running order. It ends on a counted formula, so no finisher skips a decoy."""
    counted, decoys = [p for p in positions if p >= 0], [p for p in positions if p < 0]
    if not decoys:
        return counted
    stream = Stream(f"{seed}/{group}/decoy places")
    is_decoy = stream.permutation(len(positions) - 1) < len(decoys)
    next_counted, next_decoy = iter(counted), iter(decoys)
    return [next(next_decoy if flag else next_counted) for flag in [*is_decoy, False]]
