"""Crews, and the seats of one task: on different shifts, and in step.

The starts of a crew's placed seats are a chain of difference constraints, and their shifts are all
different. Both are filtered by the kernel's code. This module says which seats belong together,
refuses positions before they are tried, and branches on the starts that tie shifts together.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

from cpshift.kernel import ints, packed
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.constraints.difference import DifferenceChain
from cpshift.kernel.constraints.taken_values import TakenValues
from cpshift.kernel.trail import Cells
from cpshift.planning import Constraint, Link, Problem, Timetable
from cpshift.planning.board import Board
from cpshift.planning.neighbourhood import Neighbourhood
from cpshift.planning.screens import Screen, Screens
from cpshift.planning.timeline import Timeline

_REFUSED = float("inf")
_RELEASE_TOGETHER = 0.8
_LOOSEN_NEIGHBOURS = 0.3


def _crews(problem: Problem) -> list[list[int]]:
    """The seats of each crew, longest first. Seats of one fixed task keep in step by themselves."""
    crews: dict[str | int, list[tuple[int, int]]] = {}
    for seat, (at, _) in enumerate(problem.seats):
        task = problem.tasks[at]
        movable = problem.earliest_start[at] < problem.latest_start[at]
        if task.crew is not None or (movable and task.min_split is None):
            crews.setdefault(task.crew or at, []).append((-task.length, seat))
    return [[seat for _, seat in sorted(crew)] for crew in crews.values() if len(crew) > 1]


class InStep(DifferenceChain):
    """Binds each placed member to the next shorter one, which binds every pair."""

    def __init__(self, board: Board, crews: list[list[int]]) -> None:
        longest = max(map(len, crews), default=0)
        super().__init__(board.engine, board.starts, longest, len(crews), 0)
        self.board = board
        self.at, self.seats = packed(crews)
        self.crew_of = ints(len(board.starts.lo), -1)
        self.shifts = TakenValues(board.shifts)  # of the crew that was last gathered
        for crew, seats in enumerate(crews):
            for seat in seats:
                self.crew_of[seat] = crew
                board.agenda.bundle[seat] = seats[0]
        board.starts.changed.subscribe(self, self.crew_of)
        board.routes.decided.subscribe(self, self.crew_of)

    def gather(self, crew: int) -> int:
        """Lists a crew's placed seats in `chain`, longest first, and returns their number."""
        count = 0
        self.shifts.clear()
        for at in range(self.at[crew], self.at[crew + 1]):
            shift = self.board.routes.owner[self.seats[at]]
            if shift >= 0:
                self.shifts.take(shift)
                self.chain[count] = self.seats[at]
                count += 1
        return count

    def least_gap(self, first: int, second: int) -> int:
        """How long after the start of one member another starts, at least. It may be negative."""
        pieces = self.board.pieces
        lead = max(0, pieces.length[second] - pieces.length[first])
        return pieces.earliest[second] - pieces.earliest[first] - lead

    def propagate(self, crew: int) -> bool:
        count = self.gather(crew)
        return not self.shifts.has_clash and self.tighten(count)

    def reason(self) -> str:
        if self.shifts.has_clash:
            return "the shift has another seat of the task, or of its crew"
        return "its crew would be out of step"

    def widen(self, neighbourhood: Neighbourhood) -> None:
        """A crew can only move in time if the shifts of all its members are reopened."""
        board = self.board
        for position in range(neighbourhood.pieces.size()):
            piece = neighbourhood.pieces.items[position]
            crew = self.crew_of[piece]
            if crew >= 0 and board.random.chance(_RELEASE_TOGETHER):
                for at in range(self.at[crew], self.at[crew + 1]):
                    neighbourhood.add(self.seats[at])
            if board.routes.owner[piece] >= 0 and board.random.chance(_LOOSEN_NEIGHBOURS):
                self._loosen(neighbourhood, self.crew_of[board.routes.prev[piece]])
                self._loosen(neighbourhood, self.crew_of[board.routes.next[piece]])

    def _loosen(self, neighbourhood: Neighbourhood, crew: int) -> None:
        if crew < 0:
            return
        for at in range(self.gather(crew)):
            neighbourhood.loosen(self.board.routes.owner[self.chain[at]])


class CrewScreen(Screen):
    """Offers a seat only the starts that suit its placed mates, and none of their shifts."""

    def __init__(self, crews: InStep) -> None:
        super().__init__()
        self._crews = crews

    def begin(self, piece: int, screens: Screens) -> bool:
        crews, starts = self._crews, self._crews.board.starts
        if crews.crew_of[piece] < 0:
            return False
        count = crews.gather(crews.crew_of[piece])
        for at in range(count):
            member = crews.chain[at]
            screens.earliest = max(
                screens.earliest, starts.lo[member] + crews.least_gap(member, piece)
            )
            screens.latest = min(screens.latest, starts.hi[member] - crews.least_gap(piece, member))
        return count > 0

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        return _REFUSED if self._crews.shifts.is_taken(shift) else 0.0


class CrewTiming(Brancher):
    """Fixes the starts that tie shifts together, so that each shift can be timed on its own."""

    def __init__(self, crews: InStep) -> None:
        self._crews = crews
        self._board = crews.board
        self._timeline = Timeline(crews.board)
        self._done = Cells(crews.board.engine.trail, ints(1))  # touched leads with nothing open
        self._first = self._last = 0

    def restart(self) -> None:
        self._done.set(0, 0)

    def branch(self, choices: Choices) -> bool:
        board = self._board
        while self._done.values[0] < board.touched.size():
            lead = board.touched.items[self._done.values[0]]
            for shift in range(lead, lead + board.members[lead]):
                piece = board.routes.first(shift)
                while piece < board.pieces.count:
                    if self._crews.crew_of[piece] >= 0 and self._is_open(piece):
                        self._offer(choices, piece)
                        return True
                    piece = board.routes.next[piece]
            self._done.add(0, 1)
        return False

    def apply(self, piece: int, start: int, c: int, d: int) -> bool:
        return self._board.starts.fix(piece, start)

    def _is_open(self, piece: int) -> bool:
        """Whether another member's time still depends on when this one starts."""
        board, crews = self._board, self._crews
        if board.starts.is_fixed(piece):
            return False
        lead = board.lead[board.routes.owner[piece]]
        mates = False
        for at in range(crews.gather(crews.crew_of[piece])):
            other = crews.chain[at]
            if other != piece and not board.starts.is_fixed(other):
                mates = True
                same_task = board.pieces.task[other] == board.pieces.task[piece]
                if not same_task or board.lead[board.routes.owner[other]] != lead:
                    return True
        return mates and not board.in_lockstep(lead)

    def _offer(self, choices: Choices, piece: int) -> None:
        """Offers the starts from before the step, then those that cost nothing, then the bounds."""
        board = self._board
        lo, hi = board.starts.lo[piece], board.starts.hi[piece]
        if board.agenda.thorough:
            for start in range(lo, hi + 1, 1 if board.agenda.exhaustive else 1 + (hi - lo) // 240):
                choices.add(0.0, 3.0, piece, start)
        if board.agenda.exhaustive:
            return
        self._find_free_range(piece)
        first, last = min(self._first, hi), max(self._last, lo)
        offered = first
        for at in range(self._crews.gather(self._crews.crew_of[piece])):
            member = self._crews.chain[at]
            previous = board.previous_start[member] + self._crews.least_gap(member, piece)
            if first < previous < last and previous != offered:
                choices.add(0.0, board.random.uniform() - 0.5, piece, previous)
                offered = previous
        choices.add(0.0, board.random.uniform(), piece, first)
        if last != first:
            choices.add(0.0, board.random.uniform(), piece, last)
        if lo != first and lo != last:
            choices.add(0.0, 2.0, piece, lo)
        if hi != first and hi != last:
            choices.add(0.0, 2.0, piece, hi)

    def _find_free_range(self, piece: int) -> None:
        """Bounds the starts at which every member's shift can keep its cheapest option."""
        board, crews, line = self._board, self._crews, self._timeline
        self._first, self._last = board.starts.lo[piece], board.starts.hi[piece]
        for at in range(crews.gather(crews.crew_of[piece])):
            member = crews.chain[at]
            shift = board.routes.owner[member]
            if at and board.are_twins(board.routes.owner[crews.chain[at - 1]], shift):
                continue
            option = board.cheapest(board.lead[shift])
            line.load(shift, member)
            line.span(option)
            first, last = board.starts.hi[member], board.starts.lo[member]
            for taken in range(board.catalogue.breaks(option) + 1):
                if line.first_start[taken] <= line.last_start[taken]:
                    first = min(first, line.first_start[taken])
                    last = max(last, line.last_start[taken])
            self._first = max(self._first, first + crews.least_gap(member, piece))
            self._last = min(self._last, last - crews.least_gap(piece, member))


class Crews(Constraint):
    """Crews, and seats that start together."""

    name = "crews"

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(_crews(problem))

    def post(self) -> None:
        self._in_step = InStep(self.board, _crews(self.board.problem))
        self._timing = CrewTiming(self._in_step)
        self.board.screens.add(CrewScreen(self._in_step))

    def branchers(self) -> Iterable[tuple[int, Brancher]]:
        return [(self.TIMING, self._timing)]

    def widen(self, neighbourhood: Neighbourhood) -> None:
        self._in_step.widen(neighbourhood)

    def released(self, neighbourhood: Neighbourhood) -> None:
        self._timing.restart()

    def links(self, timetable: Timetable) -> Iterator[Link]:
        stop_of = {stop.piece: stop for stops in timetable.stops.values() for stop in stops}
        for crew in _crews(self.board.problem):
            for a, b in pairwise([seat for seat in crew if seat in stop_of]):
                yield Link(stop_of[a], stop_of[b], self._in_step.least_gap(a, b))
                yield Link(stop_of[b], stop_of[a], self._in_step.least_gap(b, a))
