"""What a state machine sees of each move, where that is less or more than a `RosterDay`.

In goes a function from a day's facts to a *view*. Out come each day's different views. Moves with
one view are one move to the machine, so a machine that sees little is quick to tabulate.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpshift.api.lines import DayFacts, DutyFacts
from cpshift.model.calendar import Option
from cpshift.model.period import Owner
from cpshift.roster.day_options import ABSENT, DayOptions

Sees = Callable[[DayFacts], Hashable]


class Reading:
    """By day: the different `views`, and in `kinds` the index among them of each move's.

    Shifts that are not covered look like days off. Unless `sees` `is_dated`, or reads a shift's
    date, it is asked about only one of the days that have the same weekday and the same shifts.
    """

    def __init__(
        self,
        day_options: DayOptions,
        sees: Sees,
        covers: Callable[[Option], bool] | None = None,
        is_dated: bool = False,
    ) -> None:
        self._day_options, self._period = day_options, day_options.period
        self._sees, self._covers = sees, covers
        self.views: list[tuple[Any, ...]] = []
        self.kinds: list[NDArray[np.int64]] = []
        seen: dict[Hashable, int] = {}
        for day, on in enumerate(self._period.dates):
            day_options.require_time()
            shifts = day_options.shifts[day_options.first[day] : day_options.first[day + 1]]
            key = self._period.day_off(on), on == self._period.dates[-1], tuple(shifts)
            if (like := seen.get(key)) is not None:
                self.views.append(self.views[like])
                self.kinds.append(self.kinds[like])
            elif not self._read(day, on) and not is_dated and covers is None:
                seen[key] = day

    def past(self, owner: Owner) -> list[Any]:
        """The views of the owner's days before the period."""
        return [
            self._sees(self._facts(day, option, self._period.is_absent_on(owner, day)))
            for day, option in zip(self._period.past_dates, owner.past, strict=False)
        ]

    def every_view(self) -> Iterator[Any]:
        """All that the machine can meet, some of them more than once."""
        for views in self.views:
            yield from views
        for owner in self._period.owners:
            yield from self.past(owner)

    def _read(self, day: int, on: date) -> bool:
        """Adds the day's views. Returns whether a shift's date was read."""
        day_options, numbers, kinds, is_date_read = (
            self._day_options,
            dict[Hashable, int](),
            [],
            False,
        )
        for at, move in enumerate(day_options.moves(day)):
            duty = day_options.duties[move]
            is_absent = at == ABSENT and not self._period.cyclic
            facts = self._facts(on, duty.option if duty else None, is_absent)
            kinds.append(numbers.setdefault(self._sees(facts), len(numbers)))
            is_date_read |= facts.shift is not None and facts.shift._is_date_read
        self.views.append(tuple(numbers))
        self.kinds.append(np.array(kinds))
        return is_date_read

    def _facts(self, day: date, option: Option | None, is_absent: bool) -> DayFacts:
        if option is None or (self._covers and not self._covers(option)):
            return DayFacts(self._period, day, None, is_absent)
        return DayFacts(self._period, day, DutyFacts(self._period, option), is_absent)
