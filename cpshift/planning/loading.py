"""Puts a given plan on the board, keeping as much of it as is legal."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from cpshift.check.facts import Duty, Entry
from cpshift.planning.planner import Planner


class Loader:
    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._board = planner.board
        problem = planner.board.problem
        self._days = {day: at for at, day in enumerate(problem.days)}
        self._seats = problem.seat_index
        self._options = {
            (option.shift_type.id, option.day, option.start, option.end): at
            for at, option in enumerate(problem.options)
        }

    def load(self, duties: Sequence[Duty]) -> bool:
        """Returns whether all was kept as it is. What cannot be kept is left uncovered.

        The counts of shifts are not settled, and plan rules are not judged.
        """
        self._board.agenda.partial = True
        try:
            kept = [self._load_block(block) for block in self._blocks(duties)]
        finally:
            self._board.agenda.partial = False
        return all(kept)

    def _load_block(self, block: list[Duty]) -> bool:
        board, planner = self._board, self._planner
        day, lead = self._days.get(block[0].shift.day), board.spare(len(block) > 1)
        if day is None or lead < 0:
            return False
        for attempt in (self._copy, self._salvage):
            planner.release(planner.default_order)
            board.open(lead, day)
            if attempt(block, lead, day) and planner.complete():
                planner.keep()
                return attempt == self._copy
            planner.undo()
        return False

    def _blocks(self, duties: Sequence[Duty]) -> Iterator[list[Duty]]:
        """Whole teams, then single shifts. A broken team is taken apart."""
        teams: dict[str | None, list[Duty]] = defaultdict(list)
        for duty in duties:
            teams[duty.shift.team].append(duty)
        singles = teams.pop(None, [])
        for team in teams.values():
            if len(team) == self._board.problem.scenario.team_size:
                yield team
            else:
                singles += team
        yield from ([duty] for duty in singles)

    def _copy(self, block: list[Duty], lead: int, day: int) -> bool:
        """Takes the shifts exactly as they are: their type, their tasks, and all times."""
        board, given = self._board, block[0].option
        if given is None:
            return False
        option = self._options.get((given.shift_type.id, given.day, given.start, given.end))
        if option is None or not board.options.fix(lead, option - board.catalogue.first[day]):
            return False
        for number, entry in enumerate(block[0].breaks[: board.catalogue.breaks(option)]):
            board.pin_break(lead, number, entry.start)
        for shift, duty in enumerate(block, lead):
            for entry in duty.entries:
                if entry.task is not None:
                    piece = self._append(entry, shift, day)
                    if piece < 0 or not board.starts.fix(piece, entry.start):
                        return False
        return True

    def _salvage(self, block: list[Duty], lead: int, day: int) -> bool:
        """Takes each task that still fits, with the type and the times left open."""
        engine = self._board.engine
        if not engine.fixpoint():
            return False
        for shift, duty in enumerate(block, lead):
            for entry in duty.entries:
                mark = engine.trail.mark()
                if not (self._append(entry, shift, day) >= 0 and engine.fixpoint()):
                    engine.undo(mark)
        return not self._board.is_empty(lead)

    def _append(self, entry: Entry, shift: int, day: int) -> int:
        seat = self._seats.get((entry.task.id, entry.seat)) if entry.task else None
        if seat is None:
            return -1
        routes = self._board.routes
        last = routes.prev[routes.head(shift)]
        return self._planner.placer_of(seat).adopt(
            seat, last, day, entry.start, entry.end - entry.start
        )
