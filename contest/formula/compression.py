"""Compressed formula files, and the limit on a formula's size."""

import bz2
import functools
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from typing import Protocol

from contest.base.errors import InputError
from contest.base.words import describe_size

MAX_BYTES = 2 * 2**30

_CHUNK_BYTES = 2**14
_NOT_PADDING = re.compile(rb"[^\0]")


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, /, max_length: int) -> bytes: ...


# By file suffix. No time stamp, so that the same formula gives the same file.
COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": functools.partial(gzip.compress, compresslevel=6, mtime=0),
    ".xz": lzma.compress,
    ".bz2": bz2.compress,
}

_DECOMPRESSORS: dict[bytes, tuple[str, Callable[[], _Decompressor]]] = {
    b"\x1f\x8b": ("gzip", lambda: zlib.decompressobj(16 + zlib.MAX_WBITS)),
    b"\xfd7zXZ\0": ("xz", lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=2**31)),
    b"BZh": ("bzip2", bz2.BZ2Decompressor),
}

_OTHER_ARCHIVES = (
    (0, b"PK\x03\x04", "a zip archive"),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive"),
    (0, b"\x5d\0\0", "compressed with lzma"),
    (0, b"\x1f\x9d", "packed by 'compress'"),
    (257, b"ustar\0", "a tar archive"),
    (257, b"ustar  \0", "a tar archive"),
    *((0, magic, "compressed twice") for magic in _DECOMPRESSORS),
)


def require_size(size: int, name: str, state: str = "") -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name}: larger than {describe_size(MAX_BYTES)}{state}",
            "that is the limit for one formula; use a smaller one",
        )


def unpacked(data: bytes, name: str) -> bytes:
    """`data` without its compression, if its first bytes show one."""
    require_size(len(data), name)
    for magic, (kind, decompressor) in _DECOMPRESSORS.items():
        if data.startswith(magic):
            try:
                data = _decompressed(data, name, decompressor)
            except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
                state = "cut short" if isinstance(error, EOFError) else f"damaged ({error})"
                raise InputError(
                    f"{name}: the {kind} data is {state}", "download or compress the file again"
                ) from None
            break
    for start, magic, kind in _OTHER_ARCHIVES:
        if data.startswith(magic, start):
            raise InputError(
                f"{name}: the file is {kind}",
                "unpack it first; a formula file is plain, .gz, .xz or .bz2",
            )
    return data


def _decompressed(data: bytes, name: str, decompressor: Callable[[], _Decompressor]) -> bytes:
    """Every stream in `data`. lzma.open and bz2.open would silently drop a damaged later one."""
    whole, position = io.BytesIO(), 0
    while found := _NOT_PADDING.search(data, position):
        position, stream = found.start(), decompressor()
        while not stream.eof:
            chunk = data[position : position + _CHUNK_BYTES]
            if not chunk:
                raise EOFError
            position += len(chunk)
            whole.write(stream.decompress(chunk, max_length=MAX_BYTES + 1 - whole.tell()))
            require_size(whole.tell(), name, " after decompression")
        position -= len(stream.unused_data)
    return whole.getvalue()
