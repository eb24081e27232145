"""Puts the old plan back on the board: first all that is pinned, then whatever else still fits.

Work that does not fit stays uncovered, for the construction heuristic. Every placement passes the
propagators, so what is restored obeys every constraint, a plugin's too.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from cpshift.model.errors import InputError
from cpshift.planning.step_settings import LOADING
from cpshift.replanning.anchors import Anchors, Reservation
from cpshift.replanning.contradictions import contradiction
from cpshift.replanning.pins import Stay
from cpshift.runtime.budget import OutOfTime
from cpshift.search.run import Run

_GRACE = 1.0  # seconds that restoring may go on once the budget is spent


class _Placing(NamedTuple):
    shift: int  # of the board
    stay: Stay


class Restorer:
    """Call `restore` once, on a run whose board is still empty."""

    def __init__(self, run: Run, anchors: Anchors) -> None:
        self._run, self._planner, self._board = run, run.planner, run.planner.board
        self._anchors, self._anchoring = anchors, anchors.anchoring
        self._starts: dict[int, int] = {}  # by piece, as in the old plan
        self._refused: Stay | None = None  # the pinned work that last found no place
        self._gives_up_at = math.inf

    def restore(self) -> None:
        """Raises `InputError`, which names the pins that cannot hold, or else `OutOfTime`."""
        self._planner.abandon_steps_when(self._is_overdue)
        reservations, problems = self._anchors.reservations, []
        for reservation in reservations:
            if not self._restore_pinned(reservation):
                problems.append(contradiction(self._run, self._anchors, reservation, self._refused))
        if problems:
            raise InputError(problems, "")
        # A stand-in is looked for only once everybody else has their own shifts back.
        for reservation in sorted(reservations, key=_is_in_doubt):
            if reservation.lead >= 0 and not reservation.is_sealed:
                self._restore_rest(reservation)
        self._anchors.retypes_at_random = not self._anchoring.staffed_only

    def _is_overdue(self) -> bool:
        if self._gives_up_at == math.inf and self._run.budget.is_spent():
            self._gives_up_at = time.monotonic() + _GRACE
        return time.monotonic() > self._gives_up_at

    def _restore_pinned(self, reservation: Reservation) -> bool:
        """With the block's old hours if they will do, or else with others."""
        lead, block, _ = reservation
        pinned = [one for one in _placings(reservation) if one.stay.pin]
        self._refused = None
        if not pinned and not any(old.pin for old in block):
            return True
        if lead < 0:
            return False
        self._anchoring.is_worked[lead] = 1
        if self._add(lead, pinned):
            return True
        if not self._anchoring.staffed_only and self._add(lead, pinned, retypes=True):
            return True
        self._anchoring.is_worked[lead] = 0
        return False

    def _restore_rest(self, reservation: Reservation) -> None:
        is_sealed = self._anchoring.is_sealed
        rest = [one for one in _placings(reservation) if not (one.stay.pin or is_sealed[one.shift])]
        self._add(reservation.lead, rest)

    def _add(self, lead: int, placings: Sequence[_Placing], retypes: bool = False) -> bool:
        """All at once can succeed where one by one does not: a later task may allow a break."""
        for place in (self._place_all, self._place_each):
            if self._is_overdue():
                raise OutOfTime
            self._begin(lead, retypes)
            pieces: list[int] = []
            if place(placings, pieces) and self._planner.complete(LOADING):
                self._planner.keep()
                return True
            self._planner.undo()
            for piece in pieces:
                self._anchoring.unpin(piece)
        return False

    def _begin(self, lead: int, retypes: bool) -> None:
        """Begins a step with the lead's shifts open, and their type and times undecided."""
        planner, board = self._planner, self._board
        planner.neighbourhood.loosen(lead)
        if retypes:
            self._anchors.let_retype(lead)
        planner.release(planner.default_order, LOADING, widen=False)
        if board.day[lead] < 0:
            board.open(lead, board.home[lead])

    def _place_all(self, placings: Sequence[_Placing], pieces: list[int]) -> bool:
        """In their old order and at their old times. Adds what it has placed to `pieces`."""
        for shift, stay in placings:
            piece = self._place(shift, stay, self._positions(shift, stay)[0])
            if piece < 0:
                return False
            pieces.append(piece)
            if not stay.pin and not self._board.starts.fix(piece, stay.start):
                return False
        return True

    def _place_each(self, placings: Sequence[_Placing], pieces: list[int]) -> bool:
        """Passes over those that do not fit, unless they are pinned."""
        if not self._board.engine.fixpoint():
            return False
        for shift, stay in placings:
            if (piece := self._fit(shift, stay)) >= 0:
                pieces.append(piece)
            elif stay.pin:
                self._refused = stay
                return False
        return True

    def _fit(self, shift: int, stay: Stay) -> int:
        """The piece, or -1. Only work that is pinned to a shift but to no time may change order."""
        engine, positions = self._board.engine, self._positions(shift, stay)
        if stay.is_timed or not stay.pin:
            del positions[1:]
        for after in positions:
            mark = engine.trail.mark()
            piece = self._place(shift, stay, after)
            if piece >= 0 and engine.fixpoint():
                return piece
            engine.undo(mark)
            if piece >= 0:
                self._anchoring.unpin(piece)
        return -1

    def _positions(self, shift: int, stay: Stay) -> list[int]:
        """The pieces that it could follow. The one that keeps the order of time comes first."""
        routes = self._board.routes
        pieces = [routes.head(shift), *routes.members(shift)]
        at = sum(self._starts[piece] <= stay.start for piece in pieces[1:])
        return [pieces[at], *pieces[:at], *pieces[at + 1 :]]

    def _place(self, shift: int, stay: Stay, after: int) -> int:
        seat = self._board.problem.seat_index[stay.task.id, stay.seat]
        day = self._board.day[shift]
        piece = self._planner.placer_of(seat).adopt(seat, after, day, stay.start, stay.length)
        if piece >= 0:
            self._starts[piece] = stay.start
            self._anchoring.is_pinned[piece] = bool(stay.pin)
            if stay.is_timed:
                self._anchoring.start[piece] = stay.start
        return piece


def _placings(reservation: Reservation) -> list[_Placing]:
    shifts = enumerate(reservation.block, reservation.lead)
    return [_Placing(shift, stay) for shift, old in shifts for stay in old.stays]


def _is_in_doubt(reservation: Reservation) -> bool:
    return any(shift.is_in_doubt for shift in reservation.block)
