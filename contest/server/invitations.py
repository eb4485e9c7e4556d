"""Gives authors their private links."""

import logging
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import closing

from contest.api.folder import Folder
from contest.base.errors import InputError, suggest
from contest.base.words import listed
from contest.server.records import Records

log = logging.getLogger(__name__)

DEFAULT_URL = "http://127.0.0.1:8000"
MAX_NAME_BYTES = 120


def author_name(given: str) -> str:
    """As given, but for what a file's name cannot hold."""
    name = " ".join(unicodedata.normalize("NFC", given).split())
    name = "".join("_" if c in "/\\" or unicodedata.category(c)[0] == "C" else c for c in name)
    name = name.lstrip(". ")
    if not name or len(name.encode()) > MAX_NAME_BYTES:
        raise InputError(
            f"'{given[:60]}' cannot be a name", f"a name has 1 to {MAX_NAME_BYTES} bytes"
        )
    return name


def invite(folder: Folder, people: Sequence[tuple[str, str]]) -> list[dict[str, str]]:
    """All of them, or none. Whoever was invited before gets a further link."""
    names = [author_name(name) for name, _ in people]
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise InputError(
            f"named twice: {listed(twice)}", "tell namesakes apart, as with an initial"
        )
    base, rows = (folder.config.serve.url or DEFAULT_URL).rstrip("/"), []
    with closing(Records(folder.path)) as records, records.transaction(writes=True):
        known = {author.name for author in records.authors()}
        if taken := [name for name in names if name in folder.entrants and name not in known]:
            hint = "choose another name, or move that entrant away"
            raise InputError(f"there is an entrant of this name already: {listed(taken)}", hint)
        for name, (_, address) in zip(names, people, strict=True):
            token = records.new_token(name)
            row = {"name": name, "token": token, "link": f"{base}/join/{token}"}
            rows.append(row | ({"email": address} if any(each for _, each in people) else {}))
    if again := [name for name in names if name in known]:
        log.info("invited before, and their earlier links still work: %s", listed(again))
    return rows


def revoke(folder: Folder, names: Sequence[str]) -> None:
    with closing(Records(folder.path)) as records, records.transaction(writes=True):
        known = [author.name for author in records.authors()]
        for name in map(author_name, names):
            if name not in known:
                raise InputError(f"nobody named '{name}' has been invited", suggest(name, known))
            records.revoke(name)
