"""A study as sets: one for each point, so that it shares the harness, the store and resuming."""

from dataclasses import dataclass
from pathlib import Path

from contest.base.errors import InputError
from contest.config.schema import Config
from contest.config.sets import GeneratedGroup, SetConfig
from contest.config.studies import Point, StudyConfig
from contest.sets.draw import FormulaSet


@dataclass(frozen=True)
class Sweep:
    name: str
    config: StudyConfig
    sets: list[tuple[Point, FormulaSet]]


def plan_sweep(config: Config, name: str, folder: Path, full: bool) -> Sweep:
    study = config.study_named(name)
    if full and study.full is None:
        raise InputError(f"study '{name}' has no `full` section")
    if full:
        study, name = study.at_full_size(), f"{name}@full"
    return Sweep(name, study, [(p, _set_for(name, study, p, folder)) for p in study.points()])


def _set_for(name: str, study: StudyConfig, point: Point, folder: Path) -> FormulaSet:
    # The group's name seeds its formulas, so that no two points share a random stream.
    group = f"{point.series[:55]}-{point.value}"
    config = SetConfig(
        groups={group: GeneratedGroup(family=point.family, count=study.count)},
        seed=study.seed,
        limits=study.limits,
        scoring="par2",
        field=study.entrants,
    )
    return FormulaSet(
        f".studies/{name}/{point.series}/{point.value}", config, folder, study.satisfiable_only
    )
