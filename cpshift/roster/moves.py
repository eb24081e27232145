"""The day options of moves in flat arrays, for the compiled loops."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING

from cpshift.kernel.arrays import ints_of

if TYPE_CHECKING:
    from cpshift.roster.day_options import DayOptions


class Moves:
    """Arrays by move. `start` and `end` are minutes from the day's midnight, and -1 for no shift.

    Each break of a move is a *window*: those of a move begin at `first_window[move]`. Each start
    that a break can have is a *rest*: those of a window begin at `first_rest[window]`. A rest takes
    the worker from the rows `rest_from` up to `rest_until`.
    """

    def __init__(self, day_options: DayOptions) -> None:
        shifts, duties = day_options.shifts, day_options.duties
        self.days, self.count = len(day_options.first) - 1, len(duties)
        self.weekday = day_options.period.dates[0].weekday()
        self.first = ints_of(day_options.first)
        self.type = ints_of(day_options.type.tolist())
        self.minutes = ints_of(day_options.minutes.tolist())
        self.start = ints_of([shift.start if shift else -1 for shift in shifts])
        self.end = ints_of([shift.end if shift else -1 for shift in shifts])
        self.clock = ints_of([shift.clock if shift else -1 for shift in shifts])
        period = day_options.period
        self.day_minutes = ints_of([period.day_off(date).minutes for date in period.dates])
        self.first_row = ints_of([duty.rows.start if duty else 0 for duty in duties])
        self.last_row = ints_of(
            [duty.rows.start + len(duty.rows) if duty else 0 for duty in duties]
        )
        windows = []
        for move, duty in enumerate(duties):
            if not move % 1000:
                day_options.require_time()
            if duty:
                for number, starts in enumerate(duty.starts):
                    windows.append([day_options.resting(duty, number, start) for start in starts])
        sizes = [len(duty.starts) if duty else 0 for duty in duties]
        self.first_window = ints_of(accumulate(sizes, initial=0))
        self.first_rest = ints_of(accumulate(map(len, windows), initial=0))
        self.rest_from = ints_of([rest.start for window in windows for rest in window])
        self.rest_until = ints_of([rest.stop for window in windows for rest in window])

    def of_day(self, day: int) -> range:
        return range(self.first[day], self.first[day + 1])

    def amount(self, measure: int, move: int) -> int:
        """A measure is a type's number, -1 for working minutes, or -2 for working days."""
        if measure == -1:
            return self.minutes[move]
        return 1 if self.type[move] == measure or (measure == -2 and self.type[move] >= 0) else 0

    def near(self, day: int, start: int, end: int) -> int:
        """The day's first shift with these times, or else the next in order; -1 if it has none."""
        low, high = self.first[day] + 2, self.first[day + 1] - 1
        while low < high:
            middle = (low + high) >> 1
            if self.start[middle] < start or (
                self.start[middle] == start and self.end[middle] < end
            ):
                low = middle + 1
            else:
                high = middle
        return low if low == high else -1
