"""Makes a new contest folder from what the package carries."""

from pathlib import Path

from contest.base.errors import InputError
from contest.base.files import BUNDLED, write_atomically
from contest.config.loader import CONFIG_NAME
from contest.sets.manifest import MANIFEST_NAME

_GITIGNORE = """\
formulas/*/*/
formulas/*/.*
formulas/.studies/
results.sqlite*
server/
"""


def create_folder(folder: Path, *, entrants: bool = True) -> None:
    """Never replaces a file: an organiser may have collected entrants there already."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder")
    if (folder / CONFIG_NAME).exists():
        raise InputError(f"{folder / CONFIG_NAME} exists already", "choose another folder")
    copied = [*BUNDLED.glob("entrants/*.c"), *BUNDLED.glob("entrants/*/*.h")]
    copied = [*copied * entrants, *BUNDLED.glob(f"formulas/*/{MANIFEST_NAME}")]
    contents = {path.relative_to(BUNDLED): path.read_bytes() for path in copied}
    contents[Path("starter.c")] = (BUNDLED / "entrants/template/starter.c").read_bytes()
    # Beside the starter and beside its copies, where an editor and a plain `cc` look first.
    for header in ("sat.h", "cnf.h"):
        text = (BUNDLED / "harness" / header).read_bytes()
        contents[Path(header)] = contents[Path("entrants", header)] = text
    contents[Path(".gitignore")] = _GITIGNORE.encode()
    # Last, so that an interrupted call can simply be repeated.
    contents[Path(CONFIG_NAME)] = (BUNDLED / CONFIG_NAME).read_bytes()
    for path, data in contents.items():
        if not (folder / path).exists():
            write_atomically(folder / path, data)
