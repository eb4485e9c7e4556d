"""Flags that several commands share, so that they are spelled and explained once."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Option

if TYPE_CHECKING:
    from contest.config.schema import Config


def at_least_one(value: int | None) -> int | None:
    if value is not None and value < 1:
        raise BadParameter("it should be at least 1")
    return value


ConfigPath = Annotated[
    Path | None,
    Option("--config", metavar="PATH", help="The contest folder or its contest.yaml."),
]
Sets = Annotated[list[str] | None, Option("--set", metavar="SET", help="A set; may be repeated.")]
Entrants = Annotated[
    list[str] | None, Option("--entrant", metavar="NAME", help="An entrant; may be repeated.")
]
Jobs = Annotated[
    int | None,
    Option(
        "--jobs", callback=at_least_one, metavar="N", help="At most N at once. Default: every core."
    ),
]
TimeLimit = Annotated[
    float | None, Option("--time-limit", metavar="SECONDS", help="CPU time per formula.")
]
Fresh = Annotated[bool, Option("--fresh", help="Run again what is stored. Old results are kept.")]
Unconfined = Annotated[
    bool, Option("--unconfined", help="Run without Landlock and seccomp: for trusted code only.")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
]
AllowMixed = Annotated[
    bool, Option("--allow-mixed", help="Add up times from workers of different CPUs or compilers.")
]
Lenient = Annotated[
    bool, Option("--lenient", help="Take the clauses as written, whatever the header counts.")
]


def optional_config(path: Path | None) -> tuple[Path | None, "Config"]:
    """For commands that work anywhere: the contest folder and its settings, if there is one."""
    from contest.config.loader import CONFIG_NAME, config_file, load_config
    from contest.config.schema import Config

    if path is None and not Path(CONFIG_NAME).exists():
        return None, Config()
    file = config_file(path or ".")
    return file.absolute().parent, load_config(file)
