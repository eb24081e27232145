"""The sheets of premiums and of public holidays."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from cpshift.io.tables import terms
from cpshift.io.tables.columns import DATE, DAYS, TEXT, notes_of, page, readers
from cpshift.io.tables.field_kinds import columns_of
from cpshift.io.tables.reading import Origin, Reading, Table
from cpshift.io.tables.sheets import Page, Sheet
from cpshift.model.flaws import Place
from cpshift.model.pay import Premium, PublicHolidays
from cpshift.model.scenario import Scenario

SHEETS = {"premiums": ["premiums"], "public_holidays": ["public_holidays"]}

_PREMIUMS = columns_of(Premium, days=DAYS, end=terms.CLOSING_CLOCK)
_HOLIDAYS = {"country": TEXT, "subdivision": TEXT, "dates": DATE, "except_dates": DATE}
_LISTS = "dates", "except_dates"
WORDS = {*_PREMIUMS, *_HOLIDAYS}


def read_pay(reading: Reading, sheets: Mapping[str, Sheet], data: dict[str, Any]) -> None:
    """Adds to the scenario's data."""
    if "premiums" in sheets:
        aliases = {"name": "id", "premium": "id", "from": "start", "to": "end"}
        table = Table(reading, sheets["premiums"], _PREMIUMS, aliases)
        data["premiums"] = [row.record(readers(_PREMIUMS)) for row in table.items(("premiums",))]
    if "public_holidays" in sheets:
        data["public_holidays"] = _read_holidays(reading, sheets["public_holidays"])


def _read_holidays(reading: Reading, sheet: Sheet) -> dict[str, Any]:
    """Each column is a list of its own. The country and its subdivision stand in any one row."""
    table = Table(
        reading, sheet, _HOLIDAYS, {"date": "dates", "day": "dates", "state": "subdivision"}
    )
    table.refuse_extras()
    found: dict[str, Any] = {}
    origins: dict[str, Origin] = {}
    for row in table.rows():
        for key, value in row.record(readers(_HOLIDAYS)).items():
            origins.setdefault(key, row.origin(key))
            if key in _LISTS:
                found.setdefault(key, []).append(value)
            elif found.setdefault(key, value) != value:
                row.complain(key, f"row {origins[key].row} has {found[key]!r}; keep one")
    reading.trace(("public_holidays",), partial(_locate, origins, Origin(sheet)))
    return found


def _locate(origins: Mapping[str, Origin], sheet: Origin, rest: Place) -> Origin:
    return origins.get(str(rest[0]), sheet) if rest else sheet


def pay_pages(scenario: Scenario) -> Iterator[Page]:
    """Those without content are optional."""
    records = [premium.model_dump(exclude_defaults=True) for premium in scenario.premiums]
    title = "Extra pay by time of day, weekday and public holiday."
    made = page("premiums", _PREMIUMS, records, title, notes_of(Premium))
    yield replace(made, is_optional=not records)
    rows: dict[int, dict[str, Any]] = {}
    for key, given in scenario.public_holidays.model_dump(exclude_defaults=True).items():
        for at, value in enumerate(given if key in _LISTS else [given]):
            rows.setdefault(at, {})[key] = value
    title = "A country's calendar, the site's own dates in a row each, or both."
    made = page("public_holidays", _HOLIDAYS, rows.values(), title, notes_of(PublicHolidays))
    yield replace(made, is_optional=not rows)
