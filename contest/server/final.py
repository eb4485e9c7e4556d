"""What an organiser should hear before holding the final."""

import logging
from collections.abc import Sequence

from contest.api.folder import Folder
from contest.base.words import counted
from contest.server.records import records_path, unjudged
from contest.sets.manifest import read_manifest

log = logging.getLogger(__name__)

GUESSABLE_SEED = 10**9


def warn_of_a_public_draw(folder: Folder) -> None:
    for name in folder.config.final_sets:
        seed = folder.config.sets[name].seed
        own = read_manifest(folder.formula_set(name).folder)
        if abs(own.seed if own and own.configured_seed == seed else seed) < GUESSABLE_SEED:
            advice = f"draw it privately with `contest generate --set {name} --seed N`"
            log.warning("anybody could guess the seed of '%s'; %s, N long and random", name, advice)


def warn_before_run(folder: Folder, sets: Sequence[str]) -> None:
    """A folder that has invited nobody hears nothing."""
    if not records_path(folder.path).exists():
        return
    if waiting := unjudged(folder.path):
        count = counted(waiting, "submission")
        log.warning("the server has yet to judge %s; run again once it has", count)
    if not sets or set(sets) & set(folder.config.final_sets):
        warn_of_a_public_draw(folder)
