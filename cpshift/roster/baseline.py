"""An old roster that a new one starts from: which cells are past, and what a change costs.

In go the old roster and the day options of the scenario as it is now. Out come, for each person,
the moves that would change a cell and those that would change the past.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpshift.check.roster_lines import Turn
from cpshift.model.period import Owner
from cpshift.model.roster import Roster
from cpshift.roster.barring import Marks
from cpshift.roster.day_options import DayOptions, ShiftMove

PINNED = "the old roster's past"


class OldRoster(NamedTuple):
    """What a search is told about it. Unlike a `Baseline`, it can be sent to a worker."""

    roster: Roster
    change_cost: float = 0  # of each cell
    pin_before: int | None = None  # a minute of the horizon

    @property
    def only_starts_the_search(self) -> bool:
        """Whether the search is for the cheapest roster of all, so that its bound holds."""
        return not self.change_cost and self.pin_before is None

    def is_pinned(self, turn: Turn) -> bool:
        """Whether the shift has begun, and the scenario says nothing else of what happened."""
        if self.pin_before is None or turn.option.start >= self.pin_before:
            return False
        agreed = turn.owner.agreed.get(turn.day, [turn.option])
        is_absent = turn.owner.is_absent_during(turn.option.start, turn.option.end)
        return turn.option in agreed and not is_absent


class Baseline:
    """For named staff."""

    def __init__(self, day_options: DayOptions, old: OldRoster) -> None:
        self._day_options, self._old, self.change_cost = day_options, old, old.change_cost
        lines = day_options.checker.examine(old.roster)[1]
        self._turns = {line.owner.id: {turn.day: turn for turn in line.turns} for line in lines}
        needs = day_options.needs.needs
        self._rows = {shift.id: row for row, need in enumerate(needs) for shift in need.planned}

    def changes(self, owner: Owner) -> Marks:
        """The moves that differ from what the old roster has in their cell."""
        day_options = self._day_options
        marks: Marks = day_options.type >= 0
        for day, turn in self._turns[owner.id].items():
            moves = day_options.moves(day)
            marks[moves.start : moves.stop] = True
            is_alike = (day_options.start == turn.option.start) & (day_options.day == day)
            for move in np.flatnonzero(is_alike).tolist():
                marks[move] = not self._is_same(day_options.duties[move], turn)
        return marks

    def barred(self, owner: Owner) -> Marks:
        """The moves that change a pinned shift, or begin in the past without being agreed."""
        day_options, moment = self._day_options, self._old.pin_before
        if moment is None:
            return np.zeros(len(day_options.duties), bool)
        pinned = [day for day, turn in self._turns[owner.id].items() if self._old.is_pinned(turn)]
        is_past = (day_options.type >= 0) & (day_options.start < moment)
        is_past &= ~np.isin(day_options.day, list(owner.agreed))
        return self.changes(owner) & (is_past | np.isin(day_options.day, pinned))

    def timings(self, owner: Owner, path: Sequence[int]) -> list[int]:
        """For each move, the timing of its old breaks; -1 where there is none."""
        timings = [-1] * len(path)
        for day, turn in self._turns[owner.id].items():
            duty = self._day_options.duties[path[day]]
            if duty and (timing := self._day_options.timing_of(duty, turn)) is not None:
                timings[day] = timing
        return timings

    def kept(self, owner: Owner, day: int, duty: ShiftMove) -> Turn | None:
        """The owner's old shift on this day, if the move keeps it."""
        turn = self._turns[owner.id].get(day)
        return turn if turn and self._is_same(duty, turn) else None

    def _is_same(self, duty: ShiftMove | None, turn: Turn) -> bool:
        """Under a plan, a shift with the same times but other work is another shift."""
        if duty is None or duty.option != turn.option:
            return False
        if turn.plan_shift is None:
            return not duty.skills
        return duty.rows.start == self._rows[turn.plan_shift]
