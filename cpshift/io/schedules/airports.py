"""What is known of airports by their codes, from the package `airportsdata`."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

_CODE = re.compile(r"[A-Z0-9]{3,4}")


@cache
def _airports() -> dict[str, tuple[str, str, str]]:
    """The IATA code, the ICAO code and the time zone, by either code."""
    import airportsdata

    found = [(one["iata"], one["icao"], one["tz"]) for one in airportsdata.load("IATA").values()]
    return {code: airport for airport in found for code in airport[:2] if code}


def codes_of(station: str) -> frozenset[str]:
    """HAM and EDDH, for either. An airport that is unknown has only the code given."""
    return frozenset({station, *_airports().get(station, ())[:2]}) - {""}


@lru_cache(maxsize=20_000)
def code_in(place: str) -> str:
    """HAM, of `ham`, `Hamburg (HAM)` or `HAM - Hamburg`. A name alone stays, in capitals."""
    place = unicodedata.normalize("NFKC", place).removesuffix(".")
    found = re.search(rf"\(({_CODE.pattern})\)$|^({_CODE.pattern}) +[-\u2013(]", place)
    return (found[1] or found[2]) if found else place.upper()


def is_code(place: str) -> bool:
    return _CODE.fullmatch(code_in(place)) is not None


@lru_cache(maxsize=20_000)
def zone_of(place: str) -> ZoneInfo | None:
    airport = _airports().get(code_in(place))
    try:
        return ZoneInfo(airport[2]) if airport else None
    except (ZoneInfoNotFoundError, ValueError):  # a zone that is newer than this machine's list
        return None
