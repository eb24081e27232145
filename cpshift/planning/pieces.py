"""The pieces of work that go on shifts, and the time it takes to get from one to the next."""

from __future__ import annotations

from itertools import accumulate, chain

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.trail import Cells, Trail
from cpshift.model.problem import Problem

_FOREVER = 2**40
_MOST_PLACES_FOR_SHORTCUTS = 400  # finding shortest paths takes cubic time


class Pieces:
    """A piece is a whole seat, or one part of a splittable seat.

    Piece s is seat s. The parts of seat s, cut as they are needed, are the pieces from
    `first_part[s]` up to `first_part[s + 1]`. The arrays go on past `count` with an entry for the
    head of each shift's route, which stands for the depot.
    """

    def __init__(self, trail: Trail, problem: Problem, shifts: int) -> None:
        self.seats = len(problem.seats)
        parts = [problem.most_parts(seat) for seat in range(self.seats)]
        seat_of = [*range(self.seats), *[s for s, count in enumerate(parts) for _ in range(count)]]
        tasks = [problem.seats[seat].task for seat in seat_of]
        self.count = len(seat_of)
        self.first_part = ints_of(accumulate(parts, initial=self.seats))
        self.seat = ints_of(seat_of) + ints(shifts, -1)
        self.task = ints_of(tasks) + ints(shifts, -1)
        self.place = ints_of([problem.place[task] for task in tasks]) + ints(shifts)
        self.allowance = ints(self.count + shifts)  # for overlap; a constraint may raise it
        earliest = ints_of([problem.earliest_start[task] for task in tasks])
        latest = ints_of([problem.latest_start[task] for task in tasks])
        lengths = ints_of([problem.tasks[task].length for task in tasks])
        self._earliest = Cells(trail, earliest + ints(shifts, -_FOREVER))
        self._latest = Cells(trail, latest + ints(shifts, _FOREVER))
        self._length = Cells(trail, lengths + ints(shifts))
        self.earliest = self._earliest.values
        self.latest = self._latest.values
        self.length = self._length.values

        self._places = len(problem.travel)
        # Where the trips from each piece's end begin, in a matrix.
        self._row = ints_of([problem.end_place[task] * self._places for task in tasks]) + ints(
            shifts
        )
        self._trips = ints_of(chain.from_iterable(problem.travel)) * 2
        self._matrix = Cells(trail, ints(1))  # where the matrix in use begins in `_trips`
        is_carried = self._count_tasks_as_trips(problem)
        self.has_shortcuts = self._find_shortest_trips() or is_carried

    def cut(self, part: int, start: int, length: int) -> None:
        self._earliest.set(part, start)
        self._latest.set(part, start)
        self._length.set(part, length)

    def continues(self, first: int, second: int) -> bool:
        """Whether both are parts of one seat, and the second starts just as the first ends."""
        if first < self.seats or self.seat[first] != self.seat[second]:
            return False
        return self.earliest[first] + self.length[first] == self.earliest[second]

    def is_lenient(self) -> bool:
        """Whether trips count only for what no later insertion can save.

        A task can shorten a trip: by a detour that beats the direct way, by ending at another
        place, or by moving the place where a break is taken.
        """
        return self._matrix.values[0] != 0

    def set_lenient(self, lenient: bool) -> None:
        self._matrix.set(0, self._places * self._places if lenient else 0)

    def trip(self, origin: int, destination: int) -> int:
        row = self._matrix.values[0] + self._row[origin]
        return self._trips[row + self.place[destination]]

    def lag(self, first: int, second: int) -> int:
        """The least time from the end of one piece to the start of the one directly after it."""
        return self.trip(first, second) - min(self.allowance[first], self.allowance[second])

    def _count_tasks_as_trips(self, problem: Problem) -> bool:
        """A task that ends elsewhere is one more way there. Says whether any beats the direct one.

        It is no travel, so where travel has a price, it must count for nothing.
        """
        found = False
        for at, task in enumerate(problem.tasks):
            if problem.place[at] != problem.end_place[at]:
                cell = (self._places + problem.place[at]) * self._places + problem.end_place[at]
                minutes = task.length - 2 * problem.allowance(at)
                found = found or minutes < self._trips[cell]
                self._trips[cell] = (
                    0 if problem.scenario.travel_price else min(minutes, self._trips[cell])
                )
        return found

    def _find_shortest_trips(self) -> bool:
        """Fills the lenient matrix, and says whether any detour may beat a direct trip."""
        size = self._places
        base = size * size
        if size > _MOST_PLACES_FOR_SHORTCUTS:
            for at in range(base, 2 * base):
                self._trips[at] = 0
            return True
        found = False
        for via in range(size):
            for origin in range(size):
                for goal in range(size):
                    detour = self._trips[base + origin * size + via]
                    detour += self._trips[base + via * size + goal]
                    if detour < self._trips[base + origin * size + goal]:
                        self._trips[base + origin * size + goal] = detour
                        found = True
        return found
