"""Tries one piece of work elsewhere in a plan, with all else left on its shift."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cpshift.api.facts import Duty
from cpshift.api.rulebook import BoundRule
from cpshift.model.problem import Problem
from cpshift.planning import Constraint, Routes
from cpshift.planning.loading import Loader
from cpshift.planning.planner import Planner
from cpshift.planning.step_settings import StepSettings


class Work(NamedTuple):
    """Seats that move together: one, or a team's. `start` matters for a part of a split seat."""

    seats: tuple[int, ...]
    start: int
    length: int


class Target(NamedTuple):
    shift: int  # closed, for a new one
    day: int
    position: int


class Attempt(NamedTuple):
    """`rise` is None if the move cannot be made. `obstacle` is then what a propagator says."""

    rise: float | None
    option: int = -1
    start: int = 0
    obstacle: str = ""
    person: int = -1  # of the problem's people, if it has any


class TaskMoves:
    """Shifts that a move touches may change their type and their times."""

    def __init__(
        self,
        problem: Problem,
        constraints: Sequence[type[Constraint]],
        rules: Sequence[BoundRule],
        duties: Sequence[Duty],
    ) -> None:
        self.planner = planner = Planner(problem, constraints, 0, rules)
        self.board = board = planner.board
        if problem.people:
            from cpshift.staffing.constraint import staffing_of  # which loads the roster's search

            staffing_of(planner).is_careful = True
        loader = Loader(planner)
        loader.load(duties)
        self.names = loader.names
        planner.forbid_breaches()
        self._settings = StepSettings(thorough=bool(rules))
        planner.complete(self._settings)
        planner.keep()
        self._cost, self._breach = board.objective.cost(), board.objective.breach()

    def pieces_of(self, work: Work) -> list[int]:
        """Those that are on a shift."""
        board, pieces = self.board, self.board.pieces
        found = [
            piece
            for seat in work.seats
            for piece in (seat, *range(pieces.first_part[seat], pieces.first_part[seat + 1]))
            if piece == seat or pieces.earliest[piece] == work.start
        ]
        return [piece for piece in found if board.routes.owner[piece] >= 0]

    def targets(self, work: Work) -> Iterator[tuple[int, Target]]:
        """The best place on each other shift and on a new one, by the minutes that it lacks."""
        board, problem = self.board, self.board.problem
        first, last = self.window(work)
        own = {board.routes.owner[piece] for piece in self.pieces_of(work)}
        needs_team = problem.team_group(work.seats[0]) is not None
        day = board.catalogue.first_day_open_at(first + work.length)
        while board.catalogue.opens_by(day, last):
            for lead in board.leads.members(day):
                members = range(lead, lead + board.members[lead])
                if needs_team and (len(members) == 1 or own & set(members)):
                    continue
                for shift in [lead] if needs_team else [s for s in members if s not in own]:
                    positions = range(board.routes.size[shift] + 1)
                    lack, position = min((self._lack(work, shift, p), p) for p in positions)
                    yield lack, Target(shift, day, position)
            if (spare := board.spare(needs_team)) >= 0:
                yield 0, Target(spare, day, 0)
            day += 1

    def window(self, work: Work) -> tuple[int, int]:
        seat, pieces = work.seats[0], self.board.pieces
        if self.board.divisible[seat]:
            return work.start, work.start
        return pieces.earliest[seat], pieces.latest[seat]

    def neighbours(self, target: Target) -> list[int]:
        route = self.board.routes.members(target.shift)
        return route[max(0, target.position - 1) : target.position + 1]

    def attempt(self, work: Work, target: Target | None) -> Attempt:
        """Without a target, the work is left uncovered. The move stays until `planner.undo`."""
        board, planner = self.board, self.planner
        planner.undo()
        placed = self.pieces_of(work)
        missing = {seat: board.missing[seat] + work.length * bool(placed) for seat in work.seats}
        self._release(work, placed, target)
        for seat in work.seats:
            board.set_missing(seat, min(missing[seat], board.pieces.length[seat]))
        pieces = []
        if target is not None:
            pieces = [self._place(work, at, target) for at in range(len(work.seats))]
        if -1 in pieces:
            return Attempt(None, obstacle="the task cannot be cut like that")
        if not board.engine.fixpoint():
            culprit = board.engine.culprit
            if culprit is None or isinstance(culprit, Routes):
                return Attempt(None, obstacle="no shift type is long enough for all its work")
            return Attempt(None, obstacle=culprit.reason())
        if not planner.complete(self._settings) or board.objective.breach() > self._breach:
            return Attempt(None, obstacle="no timetable suits all the shifts concerned")
        rise = (board.objective.cost() - self._cost) / board.problem.scale
        if target is None:
            return Attempt(rise)
        option, start = board.cheapest(board.lead[target.shift]), board.starts.lo[pieces[0]]
        return Attempt(rise, option, start, person=board.person[target.shift])

    def _release(self, work: Work, placed: list[int], target: Target | None) -> None:
        board, neighbourhood = self.board, self.planner.neighbourhood
        for piece in placed:
            neighbourhood.add(piece)
        bundle = board.agenda.bundle
        mates = [seat for seat, first in enumerate(bundle) if first == bundle[work.seats[0]]]
        shifts = [board.routes.owner[seat] for seat in mates]
        if target is not None:
            shifts.append(target.shift)
        for shift in shifts:
            if shift >= 0:
                neighbourhood.loosen(shift)
        self.planner.release(self.planner.default_order, self._settings, widen=False)
        board.agenda.clear()

    def _place(self, work: Work, member: int, target: Target) -> int:
        routes, seat, shift = self.board.routes, work.seats[member], target.shift + member
        after = [routes.head(shift), *routes.members(shift)[: target.position]][-1]
        return self.planner.placer_of(seat).adopt(seat, after, target.day, work.start, work.length)

    def _lack(self, work: Work, shift: int, position: int) -> int:
        """By the tasks' own windows, and with no thought of breaks."""
        pieces, route = self.board.pieces, self.board.routes.members(shift)
        stops = [(p, pieces.earliest[p], pieces.latest[p], pieces.length[p]) for p in route]
        stops.insert(position, (work.seats[0], *self.window(work), work.length))
        lack, free, last = 0, -(2**40), stops[0][0]
        for piece, earliest, latest, length in stops:
            start = max(earliest, free + pieces.lag(last, piece))
            lack, free, last = max(lack, start - latest), start + length, piece
        return lack
