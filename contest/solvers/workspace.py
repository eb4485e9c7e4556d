"""A program's working folder, which is the same again before each formula."""

import os
import shutil
import stat
from contextlib import suppress
from pathlib import Path

from contest.base.files import remove_tree
from contest.building.programs import Installation
from contest.field.archives import MAX_DEPTH
from contest.sandbox.usage import BYTES_PER_FILE

# Ours, whatever the program has brought.
CNF, RESULT, PROOF = "formula.cnf", "result.txt", "proof.drat"


def _signature(status: os.stat_result) -> tuple[int, ...]:
    """A confined program cannot set a file's time, so every write shows."""
    if stat.S_ISDIR(status.st_mode):
        return status.st_ino, status.st_mode
    return status.st_ino, status.st_mode, status.st_size, status.st_mtime_ns


class Workspace:
    """Copying it anew each time would cost more than a quick program does."""

    def __init__(self, folder: Path, installation: Installation) -> None:
        self.folder, self._installation = folder, installation
        self._fill()

    def _fill(self) -> None:
        remove_tree(self.folder)
        self.folder.mkdir(mode=0o700)
        if tree := self._installation.tree:
            _copy(tree, self.folder)
        for target in self._installation.links:
            (self.folder / target.name).symlink_to(target)
        for name in (CNF, RESULT, PROOF):
            remove_tree(self.folder / name)
        self._pristine: dict[str, os.stat_result] = {}
        for folder, children, names in os.walk(self.folder):
            paths = [f"{folder}/{name}" for name in children + names]
            self._pristine |= {path: os.lstat(path) for path in paths}
        self.size = sum(BYTES_PER_FILE + 512 * each.st_blocks for each in self._pristine.values())

    def reset(self) -> None:
        try:
            is_whole = self._remove_additions(str(self.folder)) == len(self._pristine)
        except OSError:
            is_whole = False
        if not is_whole:
            self._fill()

    def _remove_additions(self, folder: str) -> int:
        """Returns how many of the original entries are as they were."""
        intact = 0
        for entry in list(os.scandir(folder)):
            before = self._pristine.get(entry.path)
            if before is None:
                remove_tree(Path(entry.path))
            elif _signature(before) == _signature(entry.stat(follow_symlinks=False)):
                intact += 1
                if stat.S_ISDIR(before.st_mode):
                    intact += self._remove_additions(entry.path)
                    os.utime(entry.path, ns=(before.st_atime_ns, before.st_mtime_ns))
        return intact

    def written_file(self, pattern: str, most_bytes: int) -> bytes:
        """The newest match that this call wrote. A link could lead to an answer, and is no file."""
        written = {}
        with suppress(OSError, RecursionError):
            for path in self.folder.glob(pattern):
                status, before = path.lstat(), self._pristine.get(str(path))
                is_new = before is None or _signature(before) != _signature(status)
                if is_new and stat.S_ISREG(status.st_mode) and path.resolve() == path:
                    written[path] = status.st_mtime_ns
            if written:
                with max(written, key=written.__getitem__).open("rb") as file:
                    return file.read(most_bytes)
        return b""


def _copy(source: Path, target: Path) -> None:
    """Files and links only, with their times, by which make and Python judge what is up to date."""
    for folder, children, names in os.walk(source):
        place = target / Path(folder).relative_to(source)
        for path in (Path(folder, name) for name in children + names):
            with suppress(PermissionError):
                if path.is_symlink() or path.is_file():
                    shutil.copy2(path, place / path.name, follow_symlinks=False)
                elif path.is_dir():
                    (place / path.name).mkdir()
        children[:] = children * (len(place.parts) - len(target.parts) < MAX_DEPTH)
