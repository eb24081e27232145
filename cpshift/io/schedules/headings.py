"""Finds a schedule's header, and chooses a key for each column by its heading and its cells."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection
from itertools import islice, product
from typing import NamedTuple

from cpshift.io.schedules import cells
from cpshift.io.schedules.request import Request
from cpshift.io.schedules.vocabulary import (
    PLAIN_TIME_RANK,
    SIDED,
    SIDES,
    STD_RANK,
    Meaning,
    field_of,
    meaning_of,
    side_named,
    zone_named,
)
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.reading import Origin, Read, Reading
from cpshift.io.tables.sheets import Broken, Cell, Sheet, column_letter, squeezed
from cpshift.model.errors import suggestion
from cpshift.model.fields import WEEKDAYS

_ROWS_ABOVE_A_HEADER = 30
_SAMPLE = 200  # different cells of a column, by which its meaning is told
_MAPPED = -9  # the rank of a heading that the site has mapped


class Header(NamedTuple):
    """`numbers` are its rows: two, if one with Arrival and Departure stands over the other."""

    numbers: tuple[int, ...]
    headings: dict[int, str]  # by column


def find_header(sheet: Sheet, request: Request) -> Header | None:
    """The row near the top that has the most known headings."""
    mapped = set(map(squeezed, request.columns.values()))
    top = dict(islice(sheet.rows.items(), _ROWS_ABOVE_A_HEADER))

    def known(number: int) -> int:
        texts = {cell for cell in top[number] if isinstance(cell, str)}
        return sum(squeezed(text) in mapped or meaning_of(text) is not None for text in texts)

    number = max(top, key=known, default=0)
    if not top or known(number) < 2:
        return None
    headings = {at: str(cell) for at, cell in enumerate(top[number]) if cell is not None}
    above = top.get(number - 1, [])
    if Counter(filter(None, map(side_named, dict.fromkeys(above)))) != Counter(SIDES):
        return Header((number,), headings)
    side = None
    for at in range(max(len(above), len(top[number]))):
        if at < len(above) and (title := above[at]) is not None:
            side = side_named(title)
            headings.setdefault(at, str(title))
        meaning = meaning_of(headings.get(at))
        if side and meaning and meaning.keys[-1] in SIDED:
            headings[at] = f"{side.capitalize()} {headings[at]}"
    return Header((number - 1, number), headings)


class _Claim(NamedTuple):
    """A column's claim to a key. The least claim wins, and local times win over those in UTC."""

    is_utc: bool
    rank: int
    column: int


def choose_columns(
    reading: Reading,
    sheet: Sheet,
    header: Header,
    values: Callable[[int], Collection[Cell]],
    request: Request,
) -> dict[str, int]:
    """The column of each key. `values` gives the different cells of a column."""
    claims: dict[str, list[_Claim]] = {}
    mapped = {squeezed(heading) or heading: key for key, heading in request.columns.items()}
    ignored = set(map(squeezed, request.ignored))
    meanings = filter(None, map(meaning_of, header.headings.values()))
    has_sides = any(one.keys[-1] in ("arrival_time", "departure_time") for one in meanings)
    for at, heading in header.headings.items():
        name = squeezed(heading) or heading
        if name in mapped:
            claims.setdefault(mapped[name], []).append(_Claim(False, _MAPPED, at))
            continue
        meaning = None if name in ignored else meaning_of(heading)
        if meaning and name in ("airport", "airportcode", "apt"):  # ours, or the other end
            is_ours = any(request.is_station(str(cell)) for cell in values(at))
            meaning = Meaning(("station",), 1) if is_ours else meaning
        if meaning and (key := _borne_out(meaning, values(at), request, has_sides)):
            claim = _Claim(zone_named(heading) == "utc", meaning.rank, at)
            claims.setdefault(key, []).append(claim)
    _divide_into_sides(claims, header)
    _tell_actual_from_scheduled(claims)
    for key, rivals in claims.items():
        rivals.sort(key=lambda claim: (not values(claim.column), claim))  # an empty column loses
        best, *others = (claim.column for claim in rivals)
        for at in others:
            if squeezed(header.headings[at]) == squeezed(header.headings[best]) and values(at):
                origin = Origin(sheet, header.numbers[-1], at, "header")
                reading.complain(
                    origin, f"column {column_letter(best)} is {key!r} already; keep one"
                )
    return _in_context({key: rivals[0].column for key, rivals in claims.items()}, values, request)


def missing_headings(headers: Collection[Header], request: Request) -> list[str]:
    """A problem for each heading that the site has mapped and no header has."""
    headings = [heading for header in headers for heading in header.headings.values()]
    names = set(map(squeezed, headings))
    return [
        f"the settings name a column {heading!r}, which it lacks; {suggestion(heading, headings)}"
        for heading in request.columns.values()
        if squeezed(heading) not in names
    ]


def _borne_out(
    meaning: Meaning, values: Collection[Cell], request: Request, has_sides: bool
) -> str | None:
    """The first of its keys that the cells fit. `has_sides` if a heading like STD names a side."""
    sample = [cell for cell in islice(values, _SAMPLE) if not isinstance(cell, Broken)]
    for key in meaning.keys:
        field = field_of(key)
        if field == "status" and meaning.is_loose:  # remarks, if any of them matters
            texts = (str(cell) for cell in values if cell not in ("x", "X"))
            if any(cells.status_of(text) in ("cancelled", "codeshare") for text in texts):
                return key
        elif field == "direction" and meaning.is_loose:
            if _are_directions(sample, request, has_sides):
                return key
        elif field in _TESTS and (
            meaning.is_loose or (field in _TESTED and meaning.rank != STD_RANK)
        ):
            if 2 * sum(map(_TESTS[field], sample)) > len(sample) or not (
                sample or meaning.is_loose
            ):
                return key
        else:
            return key
    return None


def _are_directions(sample: Collection[Cell], request: Request, has_sides: bool) -> bool:
    """Under a heading like `Type`, D may mean domestic. So alone it counts only if it must."""
    marks = {str(cell).casefold() for cell in sample}
    if marks in ({"a", "d"}, {"i", "o"}) or (marks in ({"a"}, {"d"}) and not has_sides):
        return True
    return bool(marks) and all(mark in request.marks or side_named(mark) for mark in marks)


def _reads(read: Read) -> Callable[[Cell], bool]:
    def test(cell: Cell) -> bool:
        try:
            read(cell, Conventions([]))
        except (ValueError, OverflowError):
            return False
        return True

    return test


def _is_time(cell: Cell) -> bool:
    """Rather than a word, or a code like A320."""
    return cell in cells.NO_VALUE or re.search(r"^\d|\d:\d", str(cell)) is not None


_TESTS: dict[str, Callable[[Cell], bool]] = {
    "first_date": lambda cell: (
        cells.looks_like_date(cell) and not re.search(r":(?!00\b)|[1-9]:", str(cell))
    ),
    "last_date": cells.looks_like_date,
    "date": cells.looks_like_date,
    "period": lambda cell: len(re.findall(r"\d+", str(cell))) >= 3 and len(str(cell)) > 12,
    "day_of_month": lambda cell: str(cell).isdigit() and len(str(cell)) <= 2,
    "flight": lambda cell: cells.is_designator(str(cell)) and not re.match(r"\dh", str(cell)),
    "airport": lambda cell: re.fullmatch("[A-Z]{3,4}", str(cell)) is not None,
    "estimated": _is_time,
    "actual": _is_time,
    "days": _reads(cells.read_weekdays),
    "seats": _reads(cells.read_seats),
    "route": _reads(cells.read_route),
    "time_mode": _reads(cells.read_time_mode),
    "day_offset": _reads(cells.read_day_offset),
    "layover": _reads(cells.read_day_offset),
}
# Their headings have other uses too, such as `Act` for the aircraft's type.
_TESTED = ("time_mode", "day_offset", "layover", "estimated", "actual")


def _divide_into_sides(claims: dict[str, list[_Claim]], header: Header) -> None:
    """In `Flight, From, STA, Flight, To, STD`, the heading that stands twice has two sides."""
    if not all(f"{side}_time" in claims for side in SIDES):
        return
    sides = sorted(SIDES, key=lambda side: min(claims[f"{side}_time"]).column)
    for field in SIDED:
        pair = claims.get(field, [])
        if len(pair) == 2 and len({squeezed(header.headings[one.column]) for one in pair}) == 1:
            for side, claim in zip(sides, claims.pop(field), strict=True):
                claims.setdefault(f"{side}_{field}", []).append(claim)


def _tell_actual_from_scheduled(claims: dict[str, list[_Claim]]) -> None:
    """Beside `CRSDepTime`, the column `DepTime` has the actual times."""
    for side in SIDES:
        rivals = claims.get(f"{side}_time", [])
        plain = [claim for claim in rivals if not STD_RANK <= claim.rank < PLAIN_TIME_RANK]
        plain = [claim for claim in plain if claim.rank != _MAPPED]
        if plain and any(0 <= claim.rank < PLAIN_TIME_RANK for claim in rivals):
            claims[f"{side}_time"] = [claim for claim in rivals if claim not in plain]
            claims.setdefault(f"{side}_actual", plain)


def _in_context(
    columns: dict[str, int], values: Callable[[int], Collection[Cell]], request: Request
) -> dict[str, int]:
    """Settles the meanings that depend on which other columns there are."""

    def has(*fields: str) -> bool:
        return any(field_of(key) in fields for key in columns)

    def rename(old: str, new: str) -> None:
        if old in columns and new not in columns and old not in request.columns:
            columns[new] = columns.pop(old)

    def drop(*keys: str) -> None:
        for key in set(keys) - set(request.columns):
            columns.pop(key, None)

    if not has("time"):  # ETA and ETD, or the block times, are all that some schedules have
        for field, prefix in product(("estimated", "actual"), ("", "arrival_", "departure_")):
            rename(f"{prefix}{field}", f"{prefix}time")
    if not has("flight"):
        rename("operated_as", "flight")
    elif "operated_as" in columns and "flight" in columns and not has("carrier"):
        has_codes = all(len(str(cell)) <= 3 for cell in values(columns["operated_as"]))
        if has_codes and all(str(cell).isdigit() for cell in values(columns["flight"])):
            rename("operated_as", "carrier")
    timed = (at for key, at in columns.items() if field_of(key) == "time")
    first_times = [cell for at in timed for cell in islice(values(at), 1)]
    if has("last_date"):
        rename("date", "first_date")
    elif has("date") or any(map(cells.looks_like_date, first_times)):
        drop("first_date", "period", "days", "every_weeks", *WEEKDAYS)
    if not all(day in columns for day in WEEKDAYS):
        drop(*WEEKDAYS)
    if not has("date", "first_date", "period") and has("year") and has("month"):
        drop("days")
    elif "day_of_month" in columns:
        is_weekday = all(map(_TESTS["days"], values(columns["day_of_month"])))
        if is_weekday and has("first_date", "period"):
            rename("day_of_month", "days")
    if has("date") or not all(key in columns for key in ("year", "month", "day_of_month")):
        drop("year", "month", "day_of_month")
    if has("origin") and has("destination"):
        drop("route")
    # A turnaround's `Arr airport` is where it comes from. A leg's is where it goes.
    is_turnaround = "arrival_flight" in columns or "departure_flight" in columns
    rename("arrival_airport", "origin" if is_turnaround else "destination")
    rename("departure_airport", "destination" if is_turnaround else "origin")
    drop("arrival_airport", "departure_airport")
    return columns
