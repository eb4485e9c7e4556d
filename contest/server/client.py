"""Talks to a server for `contest submit`. It needs none of the server's libraries."""

import http.client
import json
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from contest.base.errors import InputError, RunnerError
from contest.base.files import BUNDLED, reading
from contest.base.words import describe_size
from contest.field.archives import Refused, read_folder, zipped
from contest.field.entrants import SourceEntrant, name_as_text

TIMEOUT_SECONDS = 60
POLL_SECONDS = 0.5
OUTAGE_SECONDS = 120  # for how long a server may be away while we wait

LOOPBACK = ("127.0.0.1", "localhost", "::1")


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """The token would go along."""

    def redirect_request(self, *_: Any) -> None:
        return None


def packed(path: Path) -> tuple[str, bytes]:
    """A name and the content to send."""
    try:
        with reading(path):
            if path.is_dir():
                return f"{name_as_text(path.resolve().name)}.zip", zipped(read_folder(path))
            own = SourceEntrant.read(path).files if path.suffix == ".c" else {}
            if (
                any(name.startswith(f"{path.stem}/") for name in own)
                and not (BUNDLED / "entrants" / path.stem).is_dir()
            ):
                return f"{name_as_text(path.stem)}.zip", zipped(own)
            return name_as_text(path.name), path.read_bytes()
    except Refused as refusal:
        raise InputError(f"{path}: {refusal}") from None


class Client:
    def __init__(self, url: str, token: str) -> None:
        try:
            parts = urlsplit(url if "://" in url else f"http://{url}")
            is_usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_usable = False
        if not is_usable:
            raise InputError("--server should be an address, such as https://contest.example.org")
        self._token = token.strip().rpartition("/join/")[2]
        if not self._token.isascii() or not self._token.isalnum():
            raise InputError("this is no token", "it is the last part of your private link")
        self._base = f"{parts.scheme}://{parts.netloc}"
        direct = [urllib.request.ProxyHandler({})] * (parts.hostname in LOOPBACK)
        self._opener = urllib.request.build_opener(_NoRedirects, *direct)

    def _ask(self, path: str, content: bytes | None = None) -> Any:
        headers = {
            "Authorization": f"Bearer {self._token}",
            "Content-Type": "application/octet-stream",
        }
        request = urllib.request.Request(f"{self._base}/api/{path}", content, headers)
        try:
            with self._opener.open(request, timeout=TIMEOUT_SECONDS) as response:
                return json.load(response)
        except urllib.error.HTTPError as error:
            try:
                message = json.load(error)["error"]
            except (ValueError, KeyError, TypeError, OSError):
                message = f"{self._base} answered {error.code} {error.reason}"
            raise (RunnerError if error.code >= 500 else InputError)(message) from None
        except (OSError, http.client.HTTPException) as error:
            raise RunnerError(
                f"cannot reach {self._base}: {getattr(error, 'reason', error)}"
            ) from None
        except ValueError:
            raise InputError(f"{self._base} does not answer as `contest serve` does") from None

    def submit(self, name: str, content: bytes) -> Any:
        if len(content) > (limit := self._ask("me")["max_upload"]):
            most = describe_size(limit)
            sizes = f"{describe_size(len(content))}, and an upload may have at most {most}"
            raise InputError(f"{name} has {sizes}", "leave out what is built from it")
        return self._ask(f"submissions?name={quote(name)}", content)

    def follow(self, number: int) -> Iterator[Any]:
        """The submission as it goes on, until it is done or has to wait for the organiser."""
        heard_at = time.monotonic()
        while True:
            try:
                yield (submission := self._ask(f"submissions/{number}"))
            except RunnerError as error:
                if time.monotonic() - heard_at > OUTAGE_SECONDS:
                    raise RunnerError(
                        str(error), "your submission is safe, and will be judged"
                    ) from None
            else:
                if submission["done"] or submission["state"] == "postponed":
                    return
                heard_at = time.monotonic()
            time.sleep(POLL_SECONDS)
