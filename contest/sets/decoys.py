"""Decoys: satisfiable formulas on which local search tires, so that a guesser calls them unsat.

They are the hardest of many draws from a group's own family. No clock decides, so a seed gives
the same ones everywhere. To keep that so, never change a constant here, in hardness.py or in
harness/local_search.c.
"""

import logging
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import TypeVar

from contest.base.errors import InputError
from contest.base.files import fingerprint, scratch_folder
from contest.base.progress import Progress, Step
from contest.config.sets import GeneratedGroup, SetConfig
from contest.formula.formula import Formula
from contest.sets.checkpoint import Checkpoint
from contest.sets.hardness import NOVELTY, SWEEP, WALKSAT, Effort, Efforts, hardness, search
from contest.sets.keys import QUICK_SOLVER, KeyFinder, key_of_model, on_all_cores
from contest.sets.manifest import DAMAGE_HINT, Entry, Key, Manifest
from contest.sets.sources import Recipe

log = logging.getLogger(__name__)

# All per decoy wanted. A visit of the sweep takes a fraction of the time of one of a walk.
DRAWS_PER_VARIABLE = 5
DRAWN_LITERALS = 4_000_000
SCOUTING_VISITS = {SWEEP: 1_000_000_000, NOVELTY: 400_000_000}
FINAL_VISITS = {SWEEP: 500_000_000, WALKSAT: 30_000_000, NOVELTY: 80_000_000}
SCOUTED_AGAIN, FINALISTS = 30, (7, 2)
# Where every clause is longer, each flip breaks several, and the sweep stands still.
LONGEST_FOR_SWEEP = 6

Result = TypeVar("Result")


def _recipe(group: GeneratedGroup, seed: int, name: str, number: int) -> Recipe:
    return Recipe(group.family, f"{seed}/{name}/decoy/{number}")


def decoy_source(config: SetConfig, seed: int, entry: Entry) -> Recipe:
    group, number = config.groups[entry.group], entry.name.removeprefix("decoy-")
    if not number.isdecimal():
        raise InputError(f"manifest.json: '{entry.name}' is no decoy's name", DAMAGE_HINT)
    assert isinstance(group, GeneratedGroup)
    return _recipe(group, seed, entry.group, int(number))


def find_decoys(
    set_name: str,
    config: SetConfig,
    seed: int,
    earlier: list[Manifest],
    checkpoint: Checkpoint,
    progress: Progress,
    jobs: int | None,
) -> list[Entry]:
    """Picks them only for a group that neither a manifest nor the checkpoint has them for."""
    groups = {n: g for n, g in config.groups.items() if isinstance(g, GeneratedGroup)}
    if not config.decoys:
        return []
    if not groups:
        log.warning("%s: decoys are drawn from a group's family, and it has only files", set_name)
    known = checkpoint.decoys()
    for manifest in reversed(earlier):
        for name, recipe in manifest.groups.items():
            digest = _choice_hash(manifest.seed, name, recipe, manifest.decoys_per_group)
            known[digest] = [entry for entry in manifest.decoys if entry.group == name]
    decoys = []
    for name, group in groups.items():
        digest = _choice_hash(seed, name, group.recipe(), config.decoys)
        if digest not in known:
            picker = _Picker(
                f"{set_name}: decoys for {name}", config, seed, name, group, progress, jobs
            )
            known[digest] = picker.pick()
            checkpoint.add_decoys(digest, known[digest])
        decoys += known[digest]
    return decoys


def _choice_hash(seed: int, name: str, recipe: dict[str, object], wanted: int) -> str:
    return fingerprint(seed, name, recipe | {"count": None}, wanted)


@dataclass
class _Picker:
    label: str
    config: SetConfig
    seed: int
    name: str
    group: GeneratedGroup
    progress: Progress
    jobs: int | None

    def pick(self) -> list[Entry]:
        wanted = self.config.decoys
        first = self._formula(0)
        each = min(DRAWS_PER_VARIABLE * first.variables, DRAWN_LITERALS // len(first.literals))
        draws = range(wanted * max(4, each))
        sweeps = min(map(len, first.clauses())) <= LONGEST_FOR_SWEEP
        scout = SWEEP if sweeps else NOVELTY
        visits = SCOUTING_VISITS[scout]
        # The unsatisfiable draws, about half, use none of the first round's share.
        efforts = self._round({number: {} for number in draws}, {scout: 3 * visits})
        efforts = self._round(_hardest(efforts, SCOUTED_AGAIN * wanted), {scout: visits})
        final = {kind: each for kind, each in FINAL_VISITS.items() if sweeps or kind != SWEEP}
        for kept in FINALISTS:
            efforts = self._round(_hardest(efforts, kept * wanted), final)
        chosen = [*_hardest(efforts, wanted)]
        entries = self._on_all_cores(self._entry, chosen)
        if len(chosen) < wanted:
            log.warning(
                "%s: only %d of %d draws are satisfiable", self.label, len(chosen), len(draws)
            )
        self.progress(
            Step(self.label, 1, 1, f"the hardest {len(chosen)} of {len(draws):,} draws", True)
        )
        return [entries[number] for number in sorted(chosen)]

    def _formula(self, number: int) -> Formula:
        return _recipe(self.group, self.seed, self.name, number).formula()

    def _on_all_cores(
        self, work: Callable[[KeyFinder, int], Result], numbers: Sequence[int]
    ) -> dict[int, Result]:
        results = {}
        limits = self.config.limits
        with closing(on_all_cores(work, numbers, limits, jobs=self.jobs, certify=False)) as done:
            for number, result in done:
                results[number] = result
                self.progress(Step(self.label, len(results), len(numbers)))
        return results

    def _round(self, efforts: dict[int, Efforts], visits: dict[int, int]) -> dict[int, Efforts]:
        """Searches each draw further, and drops those that turn out to have no model."""

        def is_satisfiable(finder: KeyFinder, number: int) -> bool:
            formula, own = self._formula(number), efforts[number]
            if not own and self._key(finder, formula).answer != "sat":
                return False
            for kind, shared in visits.items():
                share = max(1, shared * self.config.decoys // len(efforts))
                search(formula, kind, share, own.setdefault(kind, Effort()), finder.cancellation)
            return True

        satisfiable = self._on_all_cores(is_satisfiable, [*efforts])
        return {number: own for number, own in efforts.items() if satisfiable[number]}

    def _key(self, finder: KeyFinder, formula: Formula) -> Key:
        text, variables = formula.to_parenthesized(), formula.highest_variable
        if formula.planted is not None:
            return key_of_model(text, formula.planted, "planted")
        seconds = self.config.limits.key_cpu
        reply = finder.ask_quick_solver(text, variables, seconds) if seconds else None
        if reply and reply.model is not None:
            return key_of_model(text, reply.model, QUICK_SOLVER)
        if reply and reply.answer:
            return Key(answer="unsat")
        with scratch_folder() as scratch:
            (scratch / "draw").write_bytes(text)
            key = finder.ask_python_sat(scratch / "draw", variables) if seconds else Key()
        if key.answer is None:  # to skip it would make the choice depend on the machine's speed
            raise InputError(
                f"{self.label}: a draw cannot be solved within limits.key_cpu, {seconds:g} s",
                "raise that limit, or set `decoys: 0` and demand proofs instead",
            )
        return key

    def _entry(self, finder: KeyFinder, number: int) -> Entry:
        formula = self._formula(number)
        text, key = formula.to_parenthesized(), self._key(finder, formula)
        return Entry.of(self.name, f"decoy-{number}", text, formula.highest_variable, key)


def _hardest(efforts: dict[int, Efforts], count: int) -> dict[int, Efforts]:
    order = sorted(efforts, key=lambda number: (-hardness(efforts[number]), number))
    return {number: efforts[number] for number in order[:count]}
