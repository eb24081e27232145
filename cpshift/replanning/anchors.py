"""The constraint that ties a board to an old plan.

Each old shift gets a shift of the board that is reserved for it. This sets those up for the
propagator in `anchoring`, and decides in each step which of them may take another option.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from cpshift.planning import Constraint, Link, Neighbourhood, Timetable
from cpshift.planning.planner import Planner
from cpshift.replanning.anchoring import Anchoring, AnchorScreen
from cpshift.replanning.pins import Block, OldShift
from cpshift.replanning.problem import BlockOptions, ReplanProblem

_DEFAULT_PRICE = 0.2  # of a change, in typical shifts
_DEAREST = 10**18  # money units, for all changes together; any more could overflow
_RETYPE = 0.15  # the chance that a step lets a released shift take another type
_STAY_RETYPED = 0.7


class Reservation(NamedTuple):
    """A block of old shifts, and the board's shifts from `lead` on that stand for it."""

    lead: int  # -1 if no shift is on offer on its day
    block: Block
    options: BlockOptions

    @property
    def is_sealed(self) -> bool:
        return all(shift.is_sealed for shift in self.block)


class Anchors(Constraint):
    """It adds itself to one planner, after the other constraints.

    The boards on which a run tries a task alone must not have it: there it would refuse any task
    that only an old shift can do.
    """

    name = "anchors"

    def __init__(self, planner: Planner, problem: ReplanProblem) -> None:
        super().__init__(planner.board, planner.neighbourhood.routes)
        self.problem = problem
        self.reservations = list(self._reserve())
        self.old: dict[int, OldShift] = {}  # by the board's shift
        for lead, block, _ in self.reservations:
            if lead >= 0:
                self.old.update(enumerate(block, lead))
        self.homes = self._homes()
        self.retypes_at_random = False  # not while the old plan is being put back
        self._sealed = {one.lead for one in self.reservations if one.is_sealed}
        self._to_retype: list[int] = []
        self._neighbourhood = planner.neighbourhood
        self.post()
        planner.constraints.append(self)
        self.board.engine.fixpoint()
        self.board.engine.trail.checkpoint()

    def post(self) -> None:
        board, problem, commitments = self.board, self.problem, self.problem.commitments
        cost = problem.change_cost
        price = round(_DEFAULT_PRICE * board.typical_cost) if cost is None else problem.money(cost)
        price = min(price, _DEAREST // (board.pieces.count + board.shifts))
        self.anchoring = Anchoring(
            board, self.homes, price, commitments.now, commitments.staffed_only
        )
        board.screens.add(AnchorScreen(board, self.anchoring))
        for day in range(board.catalogue.days):
            self.anchoring.public_mask[day] = self._mask(day, problem.public)
        for reservation in self.reservations:
            if reservation.lead >= 0:
                self._set_options(reservation)

    def let_retype(self, lead: int) -> None:
        """In the next step this old shift, open or dropped, may take any of its options."""
        self._neighbourhood.loosen(lead)
        self._to_retype.append(lead)

    def widen(self, neighbourhood: Neighbourhood) -> None:
        """Takes the pinned pieces out of what the other constraints have chosen."""
        is_pinned, pieces = self.anchoring.is_pinned, neighbourhood.pieces
        for piece in pieces.to_list():
            if is_pinned[piece]:
                pieces.discard(piece)
                neighbourhood.loosen(self.board.routes.owner[piece])

    def released(self, neighbourhood: Neighbourhood) -> None:
        """Most steps hold a shift to its old type, since an insertion does not see that price."""
        anchoring, chance = self.anchoring, self.board.random.chance
        if self.retypes_at_random:
            for lead in neighbourhood.loosened():
                if lead not in self._sealed:
                    odds = _STAY_RETYPED if anchoring.shifts.entries[lead] else _RETYPE
                    anchoring.free.set(lead, not anchoring.price or chance(odds))
        while self._to_retype:
            anchoring.free.set(self._to_retype.pop(), True)

    def links(self, timetable: Timetable) -> Iterable[Link]:
        """None, but it narrows the stops' windows, so that nothing is moved in or into the past."""
        anchoring = self.anchoring
        for stops in timetable.stops.values():
            for stop in stops:
                if stop.piece < 0:
                    continue  # a break, whose window the shift's option has narrowed
                if anchoring.start[stop.piece] == stop.start:
                    stop.earliest = stop.latest = stop.start
                else:
                    stop.earliest = max(stop.earliest, anchoring.now)
        return ()

    def _reserve(self) -> Iterable[Reservation]:
        problem, board = self.problem, self.board
        days = {day: at for at, day in enumerate(problem.days)}
        for block, options in zip(problem.commitments.blocks, problem.of_block, strict=True):
            lead, day = -1, days.get(block[0].duty.shift.day)
            if day is not None:
                lead = board.spare(len(block) > 1)
                board.reserve(lead, day)
            yield Reservation(lead, block, options)

    def _homes(self) -> list[list[int]]:
        """For each task, the board's shifts that had it in the old plan."""
        homes: dict[str, list[int]] = {task.id: [] for task in self.problem.tasks}
        for shift, old in self.old.items():
            for entry in old.duty.entries:
                if entry.task is not None:
                    homes[entry.task.id].append(shift)
        return list(homes.values())

    def _set_options(self, reservation: Reservation) -> None:
        lead, block, (own, usual) = reservation
        anchoring, day = self.anchoring, self.board.home[lead]
        if usual >= 0:
            anchoring.usual[lead] = usual - self.board.catalogue.first[day]
        if own is not None or (usual < 0 and anchoring.staffed_only):
            anchoring.own_mask[lead] = self._mask(day, own or [])
        for shift, old in enumerate(block, lead):
            anchoring.is_sealed[shift] = old.is_sealed
        anchoring.schedule(lead)

    def _mask(self, day: int, options: Iterable[int]) -> int:
        """Of those options that are this day's."""
        catalogue = self.board.catalogue
        first, last = catalogue.first[day], catalogue.first[day + 1]
        return catalogue.masks.add([at - first for at in options if first <= at < last])
