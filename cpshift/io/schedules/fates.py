"""What became of a row's flights: how late they are, and whether they are cancelled."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime

from cpshift.io.schedules import cells, timing
from cpshift.io.schedules.account import Doubts
from cpshift.io.schedules.layout import Layout, Row
from cpshift.io.schedules.vocabulary import ARRIVAL, DEPARTURE, SIDES

_DELAYS = ("delay", "departure_delay", "arrival_delay")
_BLANK = (
    "a blank delay among others is taken for a cancellation, in {}; if it is not, add a column"
    " 'cancelled'"
)
_UNKNOWN = (
    "flights are taken to fly whose status is {}; if one means cancelled, list it in the setting"
    " 'cancellations'"
)
_UNTIMED = "a flight is called late, but has no new time, in {}; add one"
_EITHER_SIDE = "a new time may be of either side, and is not read, in {}; call it 'ETA' or 'ETD'"


class Fates:
    """For the rows of one sheet, in a shape of `shapes.DESCRIPTIONS`."""

    def __init__(self, layout: Layout, shape: str, doubts: Doubts) -> None:
        self._shape, self._doubts, self._marks = shape, doubts, layout.request.marks
        # Where some flights have a delay and nothing else tells their fate, the others never flew.
        self._blank_cancels = (
            (shape == "flights" or (shape == "legs" and "arrival_time" not in layout.columns))
            and not layout.has("cancelled", "status", "estimated", "actual")
            and any(row.has("delay") or row.has("departure_delay") for row in layout.rows)
        )

    def delays(self, row: Row, times: Mapping[str, datetime]) -> dict[str, int | None]:
        """By side, for a flight with these scheduled times. Minutes hold over a new time."""
        common, departure, arrival = (row.get(key, cells.read_delay) for key in _DELAYS)
        if arrival is None and self._shape == "legs":
            arrival = row.get("diverted_delay", cells.read_delay)
        given = {ARRIVAL: arrival, DEPARTURE: common if departure is None else departure}
        timed = {side: self._by_the_clock(row, side, time) for side, time in times.items()}
        delays = {side: timed.get(side) if given[side] is None else given[side] for side in SIDES}
        if self._shape != "flights":
            (side,) = times
            delays = {side: common if delays[side] is None else delays[side]}
        if all(delay is None for delay in delays.values()):
            if any(self._status(row, side) == "late" for side in times):
                self._doubts.add(_UNTIMED, f"row {row.number}")
        elif len(times) == 2 and all(delay is None for delay in given.values()):
            # One delay alone would hold for both sides, but a new time is of its own side only.
            delays = {side: delays[side] or 0 for side in SIDES}
        return delays

    def is_cancelled(self, row: Row, side: str) -> bool:
        """An arrival that is diverted does not come either, unless its leg ends here after all."""
        if self._blank_cancels and not any(map(row.has, _DELAYS)):
            self._doubts.add(_BLANK, f"row {row.number}")
            return True
        status = self._status(row, side)
        is_diverted = row.get("diverted", cells.read_yes) or status == "diverted"
        came = self._shape == "legs" and (row.has("arrival_actual") or row.has("diverted_delay"))
        is_marked = row.get(row.key(side, "cancelled"), cells.read_yes) or status == "cancelled"
        return bool(is_marked or (is_diverted and side == ARRIVAL and not came))

    def _by_the_clock(self, row: Row, side: str, planned: datetime) -> int | None:
        has_two_times = row.has("arrival_time") and row.has("departure_time")
        is_unsided = row.has("estimated") or row.has("actual")
        if has_two_times and is_unsided and self._shape in ("flights", "turnarounds", "legs"):
            self._doubts.add(_EITHER_SIDE, f"row {row.number}")
            return None
        return timing.lateness(row, side, planned)

    def _status(self, row: Row, side: str) -> str | None:
        if (text := row.text(row.key(side, "status"))) is None:
            return None
        if (status := self._marks.get(text.casefold()) or cells.status_of(text)) is None:
            self._doubts.add(_UNKNOWN, repr(text))
        return status
