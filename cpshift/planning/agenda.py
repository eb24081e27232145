"""The seats that a step has still to place, in their branching order, and the step's settings."""

from __future__ import annotations

from collections.abc import Callable

from cpshift.kernel.arrays import floats, ints, ints_of
from cpshift.kernel.bag import Bag
from cpshift.kernel.trail import Cells, Trail
from cpshift.planning.step_settings import GREEDY, StepSettings
from cpshift.runtime.budget import OutOfTime


class Agenda:
    """Seats that move together, such as a crew's, are a *bundle*, and are placed in a row."""

    def __init__(self, trail: Trail, seats: int) -> None:
        self.bundle = ints_of(range(seats))  # by seat: the first seat of its bundle
        self.adopt(GREEDY)
        self.is_overdue: Callable[[], bool] = bool  # asked before work that may be slow
        self.truncated = False  # set when an alternative could not be offered for lack of room
        self.pending = Bag(trail, seats)
        self._minutes = ints(seats)
        self._seats = ints(seats)
        self.keys = floats(seats)
        self._minutes_from = ints(seats + 1)
        self._position = Cells(trail, ints(1))

    def adopt(self, settings: StepSettings) -> None:
        """Copies a step's settings to where compiled code can read them at no cost."""
        self.exhaustive, self.thorough = settings.exhaustive, settings.thorough
        self.give_up, self.lenient = settings.give_up, settings.lenient
        self.cover_first, self.partial = settings.cover_first, settings.partial
        self.may_sample, self.skip = settings.may_sample, settings.skip

    def require_time(self) -> None:
        if self.is_overdue():
            raise OutOfTime

    def current(self) -> int:
        """The seat to place next, or -1."""
        position = self._position.values[0]
        return self._seats[position] if position < self.pending.size() else -1

    def last(self) -> int:
        """The seat that was decided last, or -1."""
        position = self._position.values[0]
        return self._seats[position - 1] if position else -1

    def advance(self) -> None:
        self._position.add(0, 1)

    def minutes_left(self) -> int:
        """Of the work that is still to be placed."""
        return self._minutes_from[self._position.values[0]]

    def clear(self) -> None:
        self.pending.clear()
        self._position.set(0, 0)
        self._minutes_from[0] = 0

    def add(self, seat: int, minutes: int) -> None:
        if not self.pending.contains(seat):
            self.pending.add(seat)
            self._minutes[seat] = 0
        self._minutes[seat] += minutes

    def sort(self) -> None:
        """Orders the seats by the `keys` of their leaders."""
        size = self.pending.size()
        for at in range(size):
            seat, hole = self.pending.items[at], at
            while hole > 0 and self._goes_before(seat, self._seats[hole - 1]):
                self._seats[hole] = self._seats[hole - 1]
                hole -= 1
            self._seats[hole] = seat
        self._minutes_from[size] = 0
        for at in range(size - 1, -1, -1):
            self._minutes_from[at] = self._minutes_from[at + 1] + self._minutes[self._seats[at]]

    def leader(self, seat: int) -> int:
        """The seat whose key decides when this one is placed."""
        return seat if self.exhaustive else self.bundle[seat]

    def _goes_before(self, seat: int, other: int) -> bool:
        leader, other_leader = self.leader(seat), self.leader(other)
        if leader == other_leader:
            return seat < other
        if self.keys[leader] == self.keys[other_leader]:
            return leader < other_leader
        return self.keys[leader] < self.keys[other_leader]
