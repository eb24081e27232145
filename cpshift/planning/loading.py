"""Puts given shifts on the board, keeping as much of them as is legal."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from cpshift.api.facts import Duty
from cpshift.planning.patterns import ShiftPattern, Visit
from cpshift.planning.planner import Planner
from cpshift.planning.step_settings import LOADING


class Loader:
    """It neither settles the counts of shifts, nor judges plan rules."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._board = planner.board
        self._problem = planner.board.problem
        self.names: dict[int, str] = {}  # the id of each shift that `load` has put on the board
        self._days = {day: at for at, day in enumerate(self._problem.days)}
        self._people: dict[str | None, int] = {
            person.id: at for at, person in enumerate(self._problem.people)
        }

    def load(self, duties: Sequence[Duty]) -> bool:
        """Returns whether all was kept as it is. What cannot be kept is left uncovered."""
        kept = []
        for block in self._blocks(duties):
            lead = self._board.spare(len(block) > 1)
            day = self._days.get(block[0].shift.day, -1)
            people = [self._people.get(duty.shift.person, -1) for duty in block]
            kept.append(self._add(self._pattern(block), day, people))
            if lead >= 0 and self._board.day[lead] >= 0:
                self.names |= {shift: duty.shift.id for shift, duty in enumerate(block, lead)}
        return all(kept)

    def load_patterns(self, patterns: Iterable[ShiftPattern]) -> None:
        for pattern in patterns:
            self._add(pattern, self._day_of(pattern))

    def admits(self, pattern: ShiftPattern) -> bool:
        """Whether every constraint and hard shift rule would let it onto the board as it is."""
        board, planner = self._board, self._planner
        lead, day = board.spare(len(pattern.routes) > 1), self._day_of(pattern)
        planner.release(planner.default_order, LOADING)
        before = board.objective.breach() if board.engine.fixpoint() else 0
        board.open(lead, day)
        legal = self._copy(pattern, lead, day) and planner.complete(LOADING)
        legal = legal and board.objective.breach() <= before
        planner.undo()
        return legal

    def _day_of(self, pattern: ShiftPattern) -> int:
        return self._days[self._problem.options[pattern.option].day]

    @cached_property
    def _options(self) -> dict[tuple[object, ...], int]:
        return {
            (option.shift_type.id, option.day, option.start, option.end): at
            for at, option in enumerate(self._problem.options)
        }

    def _blocks(self, duties: Sequence[Duty]) -> Iterator[list[Duty]]:
        """Whole teams, then single shifts. A broken team is taken apart."""
        teams: dict[str | None, list[Duty]] = defaultdict(list)
        for duty in duties:
            teams[duty.shift.team].append(duty)
        singles = teams.pop(None, [])
        for team in teams.values():
            if len(team) == self._problem.scenario.team_size:
                yield team
            else:
                singles += team
        yield from ([duty] for duty in singles)

    def _pattern(self, block: list[Duty]) -> ShiftPattern:
        """An unknown option or seat is -1."""
        given, seats = block[0].option, self._problem.seat_index
        key = (given.shift_type.id, given.day, given.start, given.end) if given else ()
        routes = [
            tuple(
                Visit(seats.get((task.id, seat), -1), start, end - start)
                for start, end, task, seat in duty.entries
                if task is not None
            )
            for duty in block
        ]
        breaks = tuple(entry.start for entry in block[0].breaks)
        return ShiftPattern(self._options.get(key, -1), tuple(routes), breaks)

    def _add(self, pattern: ShiftPattern, day: int, people: Sequence[int] = ()) -> bool:
        board, planner = self._board, self._planner
        lead = board.spare(len(pattern.routes) > 1)
        if day < 0 or lead < 0:
            return False
        for attempt in (self._copy, self._salvage):
            planner.release(planner.default_order, LOADING)
            board.open(lead, day)
            for shift, person in enumerate(people, lead):
                board.set_person(shift, person)
            if attempt(pattern, lead, day) and planner.complete(LOADING):
                planner.keep()
                return attempt == self._copy
            planner.undo()
        return False

    def _copy(self, pattern: ShiftPattern, lead: int, day: int) -> bool:
        """Takes the shifts exactly as they are: their type, their tasks, and the times given."""
        board, option = self._board, pattern.option
        if option < 0 or not board.options.fix(lead, option - board.catalogue.first[day]):
            return False
        for number, start in enumerate(pattern.breaks[: board.catalogue.breaks(option)]):
            board.pin_break(lead, number, start)
        for shift, route in enumerate(pattern.routes, lead):
            for visit in route:
                piece = self._append(visit, shift, day)
                if piece < 0 or not (visit.start is None or board.starts.fix(piece, visit.start)):
                    return False
        return True

    def _salvage(self, pattern: ShiftPattern, lead: int, day: int) -> bool:
        """Takes each task that still fits, with the type and the times left open."""
        engine = self._board.engine
        if not engine.fixpoint():
            return False
        for shift, route in enumerate(pattern.routes, lead):
            for visit in route:
                mark = engine.trail.mark()
                if not (self._append(visit, shift, day) >= 0 and engine.fixpoint()):
                    engine.undo(mark)
        return not self._board.is_empty(lead)

    def _append(self, visit: Visit, shift: int, day: int) -> int:
        seat, start, length = visit
        if seat < 0:
            return -1
        routes = self._board.routes
        last = routes.prev[routes.head(shift)]
        return self._planner.placer_of(seat).adopt(seat, last, day, start or 0, length)
