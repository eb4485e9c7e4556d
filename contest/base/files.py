"""Where the package keeps its files, and how it reads and writes them safely."""

import codecs
import hashlib
import json
import os
import secrets
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from contest.base.errors import InputError, RunnerError

_CACHE_NAME = "paderborn-contest"
_PACKAGE = Path(__file__).resolve().parents[1]

# A wheel carries the harness, entrants and manifests inside the package; a checkout, beside it.
BUNDLED = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_utf8(data: bytes) -> bytes:
    """Undoes UTF-16, UTF-32 and a byte-order mark. Bytes of other encodings pass unchanged."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) >= 4:
        zeros = [byte == 0 for byte in data[:4]]
        if zeros == [False, True, False, True]:
            encoding = "utf-16-le"
        elif zeros == [True, False, True, False]:
            encoding = "utf-16-be"
    if encoding:
        data = data.decode(encoding, errors="replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """A user's file that cannot be read is bad input, not a failure of the runner."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def fingerprint(*values: object) -> str:
    """A hash of JSON values."""
    return sha256(json.dumps(values, sort_keys=True).encode())


def _default_cache() -> Path:
    """In the user's home; where that cannot be written, in a private temporary folder."""
    with suppress(OSError, RuntimeError):
        root = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser() / _CACHE_NAME
        root.mkdir(parents=True, exist_ok=True)
        if os.access(root, os.W_OK):
            return root
    root = Path(tempfile.gettempdir()) / f"{_CACHE_NAME}-{os.geteuid()}"
    root.mkdir(mode=0o700, exist_ok=True)
    status = root.lstat()
    if status.st_uid != os.geteuid() or status.st_mode & 0o077:  # we will run what is in it
        raise PermissionError(f"{root} is not private")
    return root


def cache_folder(*parts: str) -> Path:
    """A folder of the per-user cache, which is safe to delete between runs."""
    try:
        root = Path(os.environ.get("CONTEST_CACHE") or _default_cache())
        folder = root.expanduser().resolve().joinpath(*parts)
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError) as error:
        hint = "set CONTEST_CACHE to a folder that you can write"
        raise RunnerError(f"cannot use the cache: {error}", hint) from error
    return folder


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder inside the cache, so that a finished build can be renamed into it."""
    name = tempfile.mkdtemp(dir=cache_folder("scratch"))
    try:
        yield Path(name)
    except OSError as error:
        error.filename = error.filename or name  # a failed write does not say where
        raise
    finally:
        remove_tree(Path(name))


def remove_tree(path: Path) -> None:
    """Also one that a stranger has made deep, or closed to its owner. Links are not followed."""
    if path.is_symlink() or not path.is_dir():
        path.unlink(missing_ok=True)
        return
    try:
        shutil.rmtree(path)
    except (OSError, RecursionError):
        subprocess.run(["chmod", "-R", "u+rwx", "--", path], capture_output=True)
        subprocess.run(["rm", "-rf", "--", path], capture_output=True)


def require_room(folder: Path) -> None:
    """Fails as any write would on a full disk. Call it before blaming a writer for a short file."""
    with tempfile.TemporaryFile(dir=folder) as probe:
        probe.write(bytes(2**18))
        probe.flush()


def write_atomically(path: Path, data: bytes) -> None:
    """Leaves either the old file or the whole new one, whenever the process is killed."""
    if path.exists() and not path.is_file():  # a pipe or /dev/stdout cannot be replaced
        path.write_bytes(data)
        return
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        if partial.exists():
            partial.unlink()


@contextmanager
def try_lock(path: Path, *, shared: bool = False) -> Iterator[bool]:
    """Takes a lock if it is free. The kernel releases it when the process dies."""
    import fcntl  # here, because `contest submit` also runs on Windows

    with path.open("a") as handle:
        try:
            fcntl.flock(handle, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
            locked = True
        except BlockingIOError:
            locked = False
        yield locked


@contextmanager
def locked(path: Path, while_waiting: Callable[[], object] = lambda: None) -> Iterator[None]:
    """Waits for a lock. `while_waiting` is called again and again, and may raise to give up."""
    while True:
        with try_lock(path) as is_ours:
            if is_ours:
                yield
                return
        while_waiting()
        time.sleep(0.02)


def built_once(
    target: Path, build: Callable[[], object], while_waiting: Callable[[], object] = lambda: None
) -> Path:
    """A sandbox allows a file, not a name, so a second build must never replace the first."""
    if not target.exists():
        with locked(cache_folder("locks") / target.name, while_waiting):
            if not target.exists():
                build()
    return target
