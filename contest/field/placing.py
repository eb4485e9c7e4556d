"""Puts a submission into entrants/ as one file. What was there before is kept."""

import re
import shutil
import time
import unicodedata
from itertools import count
from pathlib import Path, PurePosixPath

from contest.base.files import write_atomically
from contest.field.archives import ARCHIVE_SUFFIX, zipped
from contest.field.entrants import Files
from contest.field.finding import is_c_file
from contest.field.submissions import entrant_name, is_submission

EARLIER = "entrants/.earlier"


def plain_name(name: str) -> str:
    """A person's name as an entrant's: "Zoë O'Neil" becomes zoë-o-neil."""
    words = re.findall(r"\w+", unicodedata.normalize("NFC", name).lower())
    return "-".join(words)[:50].strip("-_") or "author"


def packed_entry(files: Files) -> tuple[str, bytes]:
    """The suffix and the content of one file that holds them."""
    (path, content), *others = files.items()
    archive, suffix = ARCHIVE_SUFFIX.search(path), PurePosixPath(path).suffix.lower()
    if not others and (archive or suffix == ".c"):
        return archive[0].lower() if archive else suffix, content
    # A zip keeps the name of a single file, which the course's command may rely on.
    return ".zip", zipped(files)


def entries_named(folder: Path, name: str) -> list[Path]:
    paths = [path for path in (folder / "entrants").glob("[!.]*") if path.name.startswith(name)]
    return [p for p in paths if (is_c_file(p) or is_submission(p)) and entrant_name(p) == name]


def place_entry(folder: Path, name: str, suffix: str, content: bytes) -> str:
    """Says what it did."""
    target, earlier = folder / "entrants" / f"{name}{suffix}", entries_named(folder, name)
    if earlier == [target] and target.is_file() and target.read_bytes() == content:
        return "unchanged"
    kept = [_set_aside(path, folder, copy=path == target and path.is_file()) for path in earlier]
    write_atomically(target, content)
    return f"replaced; the earlier one is {kept[0].relative_to(folder)}" if kept else "new"


def _set_aside(path: Path, folder: Path, *, copy: bool) -> Path:
    stamp = time.strftime("%Y-%m-%d-%H%M%S")
    places = (folder / EARLIER / f"{stamp}{f'-{n}' * (n > 1)}" / path.name for n in count(1))
    place = next(place for place in places if not place.exists())
    place.parent.mkdir(parents=True, exist_ok=True)
    return shutil.copyfile(path, place) if copy else path.rename(place)
