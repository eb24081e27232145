"""What replanning adds for a plan with people.

A shift that has begun, or that is pinned, keeps its person. Any other may go to somebody else, at
the price of a change. So may a day's work differ.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from cpshift.check.checker import Checker
from cpshift.model.errors import InputError
from cpshift.model.scenario import Scenario
from cpshift.model.staff import AgreedShift
from cpshift.planning import Constraint, Link, Timetable
from cpshift.planning.planner import Planner
from cpshift.replanning.anchors import Anchors
from cpshift.replanning.changed_days import ChangedDays
from cpshift.replanning.pins import Commitments, OldShift
from cpshift.replanning.problem import ReplanProblem
from cpshift.staffing.constraint import staffing_of
from cpshift.staffing.problem import WithPeople
from cpshift.staffing.workforce import Workforce


class StaffedReplanProblem(ReplanProblem, WithPeople):
    def __init__(
        self,
        scenario: Scenario,
        commitments: Commitments,
        change_cost: float | None,
        workforce: Workforce,
    ) -> None:
        self.index = {owner.id: at for at, owner in enumerate(workforce.people)}
        self.employ(workforce)
        self._close_the_past(commitments)
        super().__init__(scenario, commitments, change_cost)

    def person_of(self, shift: OldShift) -> int:
        return self.index.get(shift.duty.shift.person or "", -1)

    def _close_the_past(self, commitments: Commitments) -> None:
        """Nobody is given a filler in the past. Until it is restored, an old shift may be one."""
        workforce = self.workforce
        duties = enumerate(workforce.day_options.duties)
        past = {move for move, duty in duties if duty and duty.option.start < commitments.now}
        own = [set(past) for _ in self.people]
        for shift in _shifts(commitments):
            if shift.duty.option and (person := self.person_of(shift)) >= 0:
                own[person].discard(workforce.move_of(shift.duty.option))
        workforce.no_fillers = {person: list(moves) for person, moves in enumerate(own)}


def with_the_absent_excused(scenario: Scenario, commitments: Commitments) -> Scenario:
    """For the line models: who is away from a shift that has not begun has that day off."""
    away = (one.duty.shift for one in _shifts(commitments) if one.is_absent and not one.pin)
    days_off = [AgreedShift(person=shift.person, day=shift.day) for shift in away if shift.person]
    return scenario.model_copy(update={"agreed_shifts": [*scenario.agreed_shifts, *days_off]})


def note_doubts(checker: Checker, commitments: Commitments) -> None:
    """Marks the old shifts that their people can no longer work.

    Raises `InputError` where such a shift is pinned, and could not even end earlier.
    """
    shifts, owners = list(_shifts(commitments)), checker.people.owners
    faulty = {one.shift for one in checker.people.judge([s.duty for s in shifts]).violations}
    problems = []
    for shift in shifts:
        shift.is_in_doubt = shift.is_absent or shift.id in faulty
        name, option = shift.duty.shift.person, shift.duty.option
        if not shift.pin or option is None:
            continue
        lead, owner = f"{shift.pin} cannot hold on shift {shift.id}", owners.get(name or "")
        if owner is None:
            problems.append(f"{lead}: its person is not one of the staff; name one who is")
        elif owner.is_absent_during(option.start, option.end):
            shift.may_shrink = not shift.is_sealed
            if shift.is_sealed or owner.is_absent_during(option.start, commitments.now):
                problems.append(
                    f"{lead}: {name} is absent during it; pin less, or if {name} left part of the"
                    f" way through, begin the absence after this shift and give --absent {shift.id}"
                )
    if problems:
        raise InputError(problems, "")


class PeopleAnchors(Constraint):
    """Ties the people of a board to the old plan. Like `Anchors`, it adds itself to one planner.

    `changes` are the objective's terms, by shift, for other people and for changed days.
    """

    name = "people_anchors"

    def __init__(self, planner: Planner, anchors: Anchors, problem: StaffedReplanProblem) -> None:
        super().__init__(planner.board, planner.neighbourhood.routes)
        self.staffing = staffing_of(planner)
        matching, price = self.staffing.matching, anchors.anchoring.price
        matching.change_price = price
        tasks = {task.id: at for at, task in enumerate(problem.tasks)}
        stays: list[list[tuple[int, int, int]]] = [[] for _ in range(self.board.shifts)]
        for shift, old in anchors.old.items():
            matching.usual[shift] = problem.person_of(old)
            matching.is_locked[shift] = bool(old.pin)
            stays[shift] = [(tasks[one.task.id], one.start, one.length) for one in old.stays]
        self._days = ChangedDays(self.board, stays, price)
        self.changes = matching.changes, self._days.term
        planner.constraints.append(self)

    def links(self, timetable: Timetable) -> Iterable[Link]:
        """None, but a task that the search has left at its old time is not moved for overlap."""
        for shift, stops in timetable.stops.items():
            for stop in stops:
                if stop.piece >= 0 and self._days.had(shift, stop.piece, stop.start, stop.start):
                    stop.earliest = stop.latest = stop.start
        return ()


def _shifts(commitments: Commitments) -> Iterator[OldShift]:
    return (shift for block in commitments.blocks for shift in block)
