"""What a cell of a roster grid says of its day: a shift, a day off or an absence."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import time
from typing import Any, NamedTuple

from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.sheets import BadCell, Cell
from cpshift.io.tables.times import read_clock, read_minute_of_day
from cpshift.io.tables.values import read_text
from cpshift.model.errors import suggestion
from cpshift.model.fields import DAY
from cpshift.model.letter_case import folded, speller

_OFF = ("-", "--", "\u2013", "\u2014", "/", "off", "day off", "rest", "rest day", "rd", "free")
_ABSENT = ("leave", "annual leave", "al", "a/l", "holiday", "vacation", "sick", "absent")
_CLOCK = r"\d[\d:.]* ?(?:[ap]m)?"
_TIMES = re.compile(
    rf"(?:(?P<name>.+?)\s+)??(?P<start>{_CLOCK}) ?(?:[-\u2013\u2014]|to) ?(?P<end>{_CLOCK})",
    re.IGNORECASE,
)


class Entry(NamedTuple):
    """`shift` has a `type`, and maybe `start` and `length`. With neither field, it is a day off."""

    shift: dict[str, Any] | None = None
    absence: str | None = None  # the reason


class Codes:
    """`shift_types` are as in the scenario's data. Their names prevail over any other code."""

    def __init__(
        self, shift_types: Sequence[Mapping[str, Any]], off: Iterable[str], absent: Iterable[str]
    ) -> None:
        self._types = {kind["id"]: kind for kind in shift_types if "id" in kind}
        self._spelt = speller(self._types)
        self._is_absence: dict[str, bool] = {}
        for codes, is_absence in ((_OFF, False), (_ABSENT, True), (off, False), (absent, True)):
            self._is_absence |= {folded(str(code)): is_absence for code in codes}

    def is_type(self, cell: Cell) -> bool:
        return isinstance(cell, str | int | float) and self._spelt(read_text(cell)) in self._types

    def read(self, cell: Cell, conventions: Conventions) -> Entry:
        if self.is_type(cell):
            return Entry({"type": self._spelt(read_text(cell))})
        if isinstance(cell, time) or re.fullmatch(r"\d\d?:\d\d(:00)?", str(cell)):
            return Entry(self._starting_at(read_clock(cell, conventions)))
        text = read_text(cell)
        if (is_absence := self._is_absence.get(folded(text))) is not None:
            return Entry(absence=text if is_absence else None)
        if len(text) < 200 and (times := _TIMES.fullmatch(text)):
            start, end = (_minutes(times[key], conventions) for key in ("start", "end"))
            name = times["name"] and self._spelt(times["name"])
            return Entry(self._timed(name, start % DAY, (end - start) % DAY or DAY, text))
        raise BadCell(
            "it is no shift type; add it as one, or to the setting 'off_codes' or 'absence_codes',"
            f" or {suggestion(text, self._types)}"
        )

    def _starting_at(self, start: time) -> dict[str, Any]:
        fitting = [name for name, kind in self._types.items() if kind.get("start") == start]
        if len(fitting) != 1:
            raise BadCell("no single shift type starts then; name one, or write like 06:00-14:00")
        return {"type": fitting[0]}

    def _timed(self, name: str | None, start: int, length: int, text: str) -> dict[str, Any]:
        """A shift that fits no type is called by its times, which will do for a previous shift."""
        fitting = [one for one, kind in self._types.items() if _offers(kind, start, length)]
        if name is None and len(fitting) > 1:
            names = " and ".join(map(repr, fitting[:2]))
            raise BadCell(f"{names} both have these times; write the type before them")
        name = name or next(iter(fitting), text)
        if name in fitting and not self._types[name].keys() & {"latest_start", "max_length"}:
            return {"type": name}
        return {"type": name, "start": time(*divmod(start, 60)), "length": length}


def _minutes(text: str, conventions: Conventions) -> int:
    """Like 6, 600, 06:00 or 6 am."""
    if (text := text.strip()).isdigit():
        text = f"{text}:00" if len(text) <= 2 else text.zfill(4)
    if (minutes := read_minute_of_day(text.replace(".", ":"), conventions)) >= 2 * DAY:
        raise BadCell("give times like 06:00-14:00")
    return minutes


def _offers(kind: Mapping[str, Any], start: int, length: int) -> bool:
    """Whether these times are the type's, or within its family's range."""
    clocks = {key: 60 * at.hour + at.minute for key, at in kind.items() if isinstance(at, time)}
    if "start" not in clocks:
        return False
    first = clocks["start"]
    shortest = kind.get("length") or (clocks.get("end", first) - first) % DAY or DAY
    is_start = first <= start <= clocks.get("latest_start", first)
    return is_start and shortest <= length <= kind.get("max_length", shortest)
