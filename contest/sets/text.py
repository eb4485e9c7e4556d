"""A formula's text on disk, which is only a cache: the manifest's hash says what it must be."""

import io
import logging
from pathlib import Path

from contest.base.errors import InputError
from contest.base.files import sha256, write_atomically
from contest.sets.manifest import DAMAGE_HINT
from contest.sets.sources import FormulaSource

log = logging.getLogger(__name__)


def drawn_text(source: FormulaSource, digest: str, name: str) -> bytes:
    text = source.formula().to_parenthesized()
    if sha256(text) != digest:
        raise InputError(
            f"{name}: the hash in manifest.json is not that of the formula",
            DAMAGE_HINT,
        )
    return text


def verified_text(path: str, digest: str, source: FormulaSource) -> bytes:
    """Writes the file anew if it is missing or was changed."""
    try:
        with io.FileIO(path) as file:  # pathlib and buffering would cost more than the reading
            text = file.readall()
        if sha256(text) == digest:
            return text
        log.warning("%s does not match its hash; writing it again", path)
    except FileNotFoundError:
        pass
    text = drawn_text(source, digest, path)
    write_atomically(Path(path), text)
    return text
