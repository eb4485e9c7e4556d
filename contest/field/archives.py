"""Reads a submission's folder, zip or tar into memory. Nothing in it ever names a path on disk."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from contest.base.words import describe_size
from contest.field.entrants import Files, name_as_text

ARCHIVE_SUFFIX = re.compile(r"(?i)\.(zip|tar|tgz|tbz2?|txz|tar\.(gz|bz2|xz))$")
OTHER_ARCHIVE_SUFFIX = re.compile(r"(?i)\.(rar|7z|zst|gz|bz2|xz)$")

_CLUTTER = re.compile(
    r"__MACOSX|\.DS_Store|Thumbs\.db|desktop\.ini|\._.*|\.git|__pycache__|pax_global_header"
    r"|CMakeCache\.txt"  # holds the paths of its author's machine, so cmake would stop
)
_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    NotImplementedError,
    RecursionError,
    OverflowError,
)
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
MAX_DEPTH = 40


class Refused(Exception):
    """The submission's own fault."""


@dataclass(frozen=True)
class Bounds:
    total_bytes: int = 64 * 2**20  # packed or unpacked
    files: int = 5000

    def require(self, size: int, count: int = 0, place: str = "") -> None:
        if size <= self.total_bytes and count <= self.files:
            return
        limit = f"{self.files:,} files" if count > self.files else describe_size(self.total_bytes)
        raise Refused(
            f"it holds more than the limit of {limit}{place and f', passed at {place}'}; "
            "leave out test formulas and what a build makes"
        )


SUBMISSION = Bounds()


@dataclass(frozen=True)
class _Member:
    name: str
    kind: int  # as in stat.S_IFMT
    size: int
    read: Callable[[], bytes]


def read_folder(folder: Path, bounds: Bounds = SUBMISSION) -> Files:
    return _collect(_folder_members(folder, ""), bounds)


def read_archive(data: bytes, bounds: Bounds = SUBMISSION) -> Files:
    """Its content tells the format."""
    bounds.require(len(data))
    members = _zip_members if data.startswith(b"PK") else _tar_members
    try:
        return _collect(members(data, bounds), bounds)
    except _DAMAGE as error:
        cause = str(error).partition("\n")[0].rstrip(":")[:100]
        raise Refused(f"it is no zip or tar archive, or a damaged one ({cause})") from None


def _collect(members: Iterator[_Member], bounds: Bounds) -> Files:
    files: Files = {}
    size = 0
    for count, member in enumerate(members, 1):
        parts, shown = _safe_parts(member.name), f"'{member.name[:100]}'"
        is_clutter = any(map(_CLUTTER.fullmatch, parts))
        size += member.size * (not is_clutter)
        bounds.require(size, max(len(files) + 1, count // 10), shown)
        if is_clutter or not parts:
            continue
        if member.kind == stat.S_IFDIR:
            files["/".join(parts) + "/"] = b""
        elif member.kind == stat.S_IFREG:
            files["/".join(parts)] = member.read()
        else:
            raise Refused(f"{shown} is a link or a device; only files and folders are taken")
    parents = {path[: slash.end()] for path in files for slash in re.finditer("/(?=.)", path)}
    taken = parents | files.keys()
    if clash := next((path for path in files if f"{path}/" in taken), None):
        raise Refused(f"'{clash[:100]}' is both a file and a folder")
    return {path: files[path] for path in sorted(files) if path not in parents}


def _safe_parts(name: str) -> list[str]:
    parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".")]
    if ".." in parts or re.match(r"[/\\]|[A-Za-z]:[/\\]", name):
        raise Refused(f"the path '{name[:100]}' leads out of the submission")
    sizes = [len(os.fsencode(part)) for part in parts]
    if "\0" in name or len(parts) > MAX_DEPTH or sum(sizes) > 1000 or max(sizes, default=0) > 255:
        raise Refused(f"the path '{name[:100]}' is too long, or no path")
    return parts


def _folder_members(folder: Path, prefix: str) -> Iterator[_Member]:
    for path in sorted(folder.iterdir()):
        status = path.lstat()
        kind = stat.S_IFMT(status.st_mode)
        yield _Member(
            prefix + path.name, kind, status.st_size * (kind == stat.S_IFREG), path.read_bytes
        )
        if kind == stat.S_IFDIR and not _CLUTTER.fullmatch(path.name):
            yield from _folder_members(path, f"{prefix}{path.name}/")


def _zip_members(data: bytes, bounds: Bounds) -> Iterator[_Member]:
    bounds.require(0, data.count(b"PK\x01\x02") // 10)  # before its directory is parsed
    archive = zipfile.ZipFile(io.BytesIO(data))
    for info in archive.infolist():
        if info.flag_bits & _ENCRYPTED:
            raise Refused("it is protected by a password")
        # Python unpacks the other methods without a bound.
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Refused("it uses a rare kind of compression; make an ordinary zip")
        is_folder = info.filename.endswith(("/", "\\"))
        kind = stat.S_IFDIR if is_folder else stat.S_IFMT(info.external_attr >> 16) or stat.S_IFREG
        yield _Member(_zip_name(info), kind, info.file_size, partial(_read_zipped, archive, info))


def _read_zipped(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    with archive.open(info) as member:
        return member.read(info.file_size + 1)  # a bound, should the directory lie


def _zip_name(info: zipfile.ZipInfo) -> str:
    """macOS and many tools write UTF-8 without saying so."""
    if info.flag_bits & _UTF8_NAME:
        return info.filename
    try:
        return info.filename.encode("cp437").decode()
    except UnicodeError:
        return info.filename


def _tar_members(data: bytes, bounds: Bounds) -> Iterator[_Member]:
    for magic, unpack in _UNPACKERS.items():
        if data.startswith(magic):
            padding = 2048 * bounds.files
            data = unpack(io.BytesIO(data)).read(bounds.total_bytes + padding + 1)
            bounds.require(len(data) - padding)
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        for info in archive:
            kind = stat.S_IFDIR if info.isdir() else stat.S_IFREG if info.isfile() else stat.S_IFLNK
            yield _Member(info.name, kind, max(0, info.size), partial(_read_tarred, archive, info))


def _read_tarred(archive: tarfile.TarFile, info: tarfile.TarInfo) -> bytes:
    member = archive.extractfile(info)
    return member.read() if member else b""


def write_files(files: Files, folder: Path) -> None:
    """Every file may be executed, since archives lose that bit."""
    for name, content in files.items():
        path = folder / name
        (path if name.endswith("/") else path.parent).mkdir(parents=True, exist_ok=True)
        if not name.endswith("/"):
            path.write_bytes(content)
            path.chmod(0o755)


def zipped(files: Files) -> bytes:
    """The same files always give the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name_as_text(name)), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
