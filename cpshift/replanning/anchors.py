"""The constraint that ties a board to an old plan."""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.planning import Board, Constraint, Link, Neighbourhood, Routes, Timetable
from cpshift.replanning.anchoring import Anchoring, AnchorScreen
from cpshift.replanning.pins import OldShift
from cpshift.replanning.problem import ReplanProblem

_DEFAULT_PRICE = 0.2  # of a change, in typical shifts
_DEAREST = 10**18  # money units, for all changes together; any more could overflow
_RETYPE = 0.15  # the chance that a step lets a released shift take another type
_STAY_RETYPED = 0.7


class Anchors(Constraint):
    """`old` holds the old shift that each reserved shift of the board stands for."""

    name = "anchors"

    def __init__(self, board: Board, routes: Routes) -> None:
        super().__init__(board, routes)
        assert isinstance(board.problem, ReplanProblem)
        self.problem = board.problem
        self.old: dict[int, OldShift] = {}
        self.blocks: list[tuple[int, list[OldShift]]] = []  # the lead is -1 if it has no day
        self.is_loading = True

    def post(self) -> None:
        board, problem, commitments = self.board, self.problem, self.problem.commitments
        days = {day: at for at, day in enumerate(problem.days)}
        for block in commitments.blocks:
            day = days.get(block[0].duty.shift.day, -1)
            self.blocks.append((lead := board.spare(len(block) > 1) if day >= 0 else -1, block))
            if lead >= 0:
                board.reserve(lead, day)
                self.old |= enumerate(block, lead)
        homes: dict[str, list[int]] = {task.id: [] for task in problem.tasks}
        for shift, old in self.old.items():
            for entry in (entry for entry in old.duty.entries if entry.task):
                homes[entry.task.id].append(shift)  # type: ignore[union-attr]
        cost = problem.change_cost
        price = round(_DEFAULT_PRICE * board.typical_cost) if cost is None else problem.money(cost)
        price = min(price, _DEAREST // (board.pieces.count + board.shifts))
        self.anchoring = Anchoring(
            board, homes.values(), price, commitments.now, commitments.staffed_only
        )
        board.screens.add(AnchorScreen(board, self.anchoring))
        self._set_options()

    def widen(self, neighbourhood: Neighbourhood) -> None:
        """It comes after the other constraints, and takes the pinned pieces out again."""
        is_pinned, pieces = self.anchoring.is_pinned, neighbourhood.pieces
        for piece in pieces.to_list():
            if is_pinned[piece]:
                pieces.discard(piece)
                neighbourhood.loosen(self.board.routes.owner[piece])

    def released(self, neighbourhood: Neighbourhood) -> None:
        board, anchoring = self.board, self.anchoring
        for lead in (
            neighbourhood.loosened() if not (self.is_loading or anchoring.staffed_only) else ()
        ):
            was_retyped = anchoring.shifts.entries[lead] > 0
            is_free = not anchoring.price or board.random.chance(
                _STAY_RETYPED if was_retyped else _RETYPE
            )
            anchoring.free.set(lead, is_free)

    def links(self, timetable: Timetable) -> Iterable[Link]:
        """None, but it narrows the stops' windows, so that nothing is moved in or into the past."""
        anchoring = self.anchoring
        for stop in (
            stop for stops in timetable.stops.values() for stop in stops if stop.piece >= 0
        ):
            if anchoring.start[stop.piece] == stop.start:
                stop.earliest = stop.latest = stop.start
            else:
                stop.earliest = max(stop.earliest, anchoring.now)
        return ()

    def _set_options(self) -> None:
        problem, anchoring, catalogue = self.problem, self.anchoring, self.board.catalogue

        def mask(day: int, options: Iterable[int]) -> int:
            first, last = catalogue.first[day], catalogue.first[day + 1]
            return catalogue.masks.add([at - first for at in options if first <= at < last])

        for day in range(catalogue.days):
            anchoring.public_mask[day] = mask(day, problem.public)
        for (lead, block), own, usual in zip(self.blocks, problem.own, problem.usual, strict=True):
            if lead < 0:
                continue
            day = self.board.home[lead]
            anchoring.usual[lead] = usual - catalogue.first[day] if usual >= 0 else -1
            if own is not None or (usual < 0 and anchoring.staffed_only):
                anchoring.own_mask[lead] = mask(day, own or [])
            for shift, old in enumerate(block, lead):
                anchoring.is_sealed[shift] = old.is_sealed
            anchoring.schedule(lead)
