"""The `serve` section: a contest that is held over weeks."""

import re
from datetime import UTC, date, datetime
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import BeforeValidator, ByteSize, Field, PlainValidator

from contest.config.section import MIB, Count, FileSize, Name, Section, as_list

_EXAMPLE = "such as '2027-01-31 23:59 Europe/Berlin' or '2027-01-31 23:59+01:00'"


def _moment(given: Any) -> datetime:
    text = given.isoformat() if isinstance(given, date) else str(given)
    written, zone = re.findall(r"(?s)^(.*?)(?:\s+([A-Za-z][\w/+-]+))?$", text.strip())[0]
    try:
        moment = datetime.fromisoformat(re.sub(r"\s+(?=[+-]\d)", "", written))
    except ValueError:
        raise ValueError(f"should be a date, a time and a time zone, {_EXAMPLE}") from None
    if ":" not in written or bool(zone) == bool(moment.tzinfo):
        raise ValueError(f"needs a time, and one time zone, {_EXAMPLE}")
    if not zone:
        return moment
    try:
        # An abbreviation, such as EST, may be one of several zones, or not that of the summer.
        moment = moment.replace(
            tzinfo=UTC if zone in ("UTC", "GMT") else ZoneInfo(zone * ("/" in zone))
        )
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"'{zone}' is no time zone's full name; write one {_EXAMPLE}") from None
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise ValueError(f"the clocks change in {zone} at that time; give an offset instead")
    return moment


Sets = Annotated[tuple[Name, ...], BeforeValidator(as_list)]


class ServeConfig(Section):
    title: str = "SAT competition"
    practice: Sets | None = None
    final: Sets | None = None
    deadline: Annotated[datetime, PlainValidator(_moment)] | None = None
    quota: Count = 20  # submissions of one author in 24 hours
    board: Literal["names", "pseudonyms"] = "names"
    url: Annotated[str, Field(pattern=r"^https?://[^/\s]+/?$")] | None = None
    max_upload: Annotated[FileSize, Field(le=64 * MIB)] = ByteSize(8 * MIB)
