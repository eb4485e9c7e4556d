"""The files through which the server's three processes tell each other what they know."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

from contest.server.records import SERVER_FOLDER

Content = TypeVar("Content")


def board_path(folder: Path) -> Path:
    return folder / SERVER_FOLDER / "board.json"


def published_path(folder: Path) -> Path:
    return folder / SERVER_FOLDER / "published.html"


def signature_of(paths: Iterable[Path]) -> list[object]:
    """It differs once one of the files has changed. An empty one is as good as none."""
    signature: list[object] = []
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            signature += [(path, status.st_ino, status.st_size, status.st_mtime_ns)] * bool(
                status.st_size
            )
    return signature


class Watched(Generic[Content]):
    """What a file holds, read again only when it has changed."""

    def __init__(self, path: Path, read: Callable[[Path], Content]) -> None:
        self._path, self._read = path, read
        self._last: tuple[object, Content] | None = None

    def get(self) -> Content:
        signature, last = signature_of([self._path]), self._last
        if last is None or last[0] != signature:
            self._last = last = signature, self._read(self._path)
        return last[1]
