"""Puts the old plan back on the board: first all that is pinned, then whatever else still fits."""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.model.errors import InputError
from cpshift.planning.planner import Planner
from cpshift.planning.step_settings import LOADING
from cpshift.replanning.anchors import Anchors
from cpshift.replanning.pins import ALWAYS, OldShift, Stay

_Placing = tuple[int, Stay]  # with the board's shift


class Restorer:
    def __init__(self, planner: Planner, anchors: Anchors) -> None:
        self._planner, self._board, self._anchors = planner, planner.board, anchors
        self._anchoring = anchors.anchoring
        self._starts: dict[int, int] = {}  # by piece, as in the old plan
        self._refused: Stay | None = None

    def restore(self) -> None:
        """Raises `InputError`, which names the pins that cannot hold."""
        blocks = self._anchors.blocks
        if problems := [text for lead, block in blocks if (text := self._pin(lead, block))]:
            raise InputError(problems, "")
        for lead, block in blocks:
            rest = [
                (s, stay)
                for s, old in enumerate(block, lead)
                if not old.is_sealed
                for stay in old.stays
                if not stay.pin
            ]
            if (
                lead >= 0
                and not all(old.is_sealed for old in block)
                and not self._add(lead, rest, True)
            ):
                self._add(lead, rest, False)
        self._anchors.is_loading = False

    def _pin(self, lead: int, block: Sequence[OldShift]) -> str:
        """What is wrong, if anything is."""
        pinned = [
            (shift, stay) for shift, old in enumerate(block, lead) for stay in old.stays if stay.pin
        ]
        pins = list(
            dict.fromkeys(filter(None, [o.pin for o in block] + [stay.pin for _, stay in pinned]))
        )
        if not pins:
            return ""
        why, self._refused = "its type is no longer on offer with those hours and breaks", None
        if lead >= 0:
            self._anchoring.is_worked[lead] = 1
            for is_free in (False, True)[: 2 - self._anchoring.staffed_only]:
                if any(self._add(lead, pinned, at_once, is_free) for at_once in (True, False)):
                    return ""
            self._anchoring.is_worked[lead] = 0
        culprit, refused = self._board.engine.culprit, self._refused
        if refused is not None and culprit is not None:
            why = f"with task {refused.task.id}, {culprit.reason()}"
        remedy = (
            "remove a pin, or pin less of the past"
            if self._anchors.problem.commitments.past in pins
            else "remove a pin"
        )
        return f"{' and '.join(pins)} cannot hold on shift {block[0].id}: {why}; {remedy}"

    def _add(
        self, lead: int, placings: Sequence[_Placing], at_once: bool, is_free: bool = False
    ) -> bool:
        """One by one, it passes over those that do not fit, unless they are pinned.

        All at once can succeed where that does not, since a later task may make room for a break.
        """
        planner, board, pieces = self._planner, self._board, list[int]()
        planner.neighbourhood.loosen(lead)
        planner.release(planner.default_order, LOADING, widen=False)
        self._anchoring.free.set(lead, is_free or self._anchoring.free.values[lead])
        if board.day[lead] < 0:
            board.open(lead, board.home[lead])
        fits = at_once or board.engine.fixpoint()
        for shift, stay in placings if fits else ():
            piece = (
                self._place(shift, stay, self._positions(shift, stay)[0], True)
                if at_once
                else self._fit(shift, stay)
            )
            pieces += [piece] if piece >= 0 else []
            if piece < 0 and (at_once or stay.pin):
                fits, self._refused = False, self._refused if at_once else stay
                break
        if fits and planner.complete(LOADING):
            planner.keep()
            return True
        planner.undo()
        for piece in pieces:
            self._unpin(piece)
        return False

    def _fit(self, shift: int, stay: Stay) -> int:
        engine, positions = self._board.engine, self._positions(shift, stay)
        for after in positions if stay.pin and not stay.is_timed else positions[:1]:
            mark = engine.trail.mark()
            piece = self._place(shift, stay, after, False)
            if piece >= 0 and engine.fixpoint():
                return piece
            engine.undo(mark)
            if piece >= 0:
                self._unpin(piece)
        return -1

    def _positions(self, shift: int, stay: Stay) -> list[int]:
        """The one that keeps the order of time comes first."""
        routes = self._board.routes
        pieces = [routes.head(shift), *routes.members(shift)]
        at = sum(self._starts[piece] <= stay.start for piece in pieces[1:])
        return [pieces[at], *pieces[:at], *pieces[at + 1 :]]

    def _place(self, shift: int, stay: Stay, after: int, keeps_time: bool) -> int:
        board, anchoring = self._board, self._anchoring
        seat = board.problem.seat_index[stay.task.id, stay.seat]
        piece = self._planner.placer_of(seat).adopt(
            seat, after, board.day[shift], stay.start, stay.length
        )
        if piece < 0 or (keeps_time and not stay.pin and not board.starts.fix(piece, stay.start)):
            return -1
        self._starts[piece], anchoring.is_pinned[piece] = stay.start, bool(stay.pin)
        if stay.is_timed:
            anchoring.start[piece] = stay.start
        return piece

    def _unpin(self, piece: int) -> None:
        self._anchoring.is_pinned[piece], self._anchoring.start[piece] = 0, ALWAYS
