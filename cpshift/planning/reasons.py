"""Why work is uncovered: because no shift could ever do it, or because it was not placed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from cpshift.model.problem import Problem
from cpshift.planning.constraint import Constraint
from cpshift.planning.planner import Planner
from cpshift.planning.route import Routes
from cpshift.planning.rules.blockers import Blockers, Rules

_NEVER = "no shift could ever do this, because"
NOT_WORTH_IT = "not placed: the search found no way to cover it that costs less than its penalty"
_NO_SHIFT = "no shift type is on duty at that time"


def _named(rules: Rules) -> str:
    *others, last = [rule.label for rule in rules]
    return f"the rules {', '.join(others)} and {last} together" if others else f"the rule {last}"


class Reasons:
    """Tries a seat alone on an empty board. If that fails leniently, it fails in every plan."""

    def __init__(self, problem: Problem, constraints: Sequence[type[Constraint]]) -> None:
        self._problem = problem
        self._constraints = constraints

    @cached_property
    def _planner(self) -> Planner:
        return Planner(self._problem, self._constraints, 0)

    def explain(self, seat: int, covered: Sequence[tuple[int, int]], blockers: Blockers) -> str:
        """`covered` holds the start and the end of each part of the seat that is on a shift."""
        if obstacle := self.obstacle(seat, covered):
            return f"{_NEVER} {obstacle}"
        if rules := blockers.forever(seat):
            return f"{_NEVER} it is blocked by {_named(rules)}"
        if obstacle := self.obstacle(seat, covered, lenient=False):
            return f"not placed: it cannot have a shift to itself, because {obstacle}"
        if rules := blockers.now(seat):
            return f"not placed: in this plan it is blocked by {_named(rules)}"
        return NOT_WORTH_IT

    def obstacle(self, seat: int, covered: Sequence[tuple[int, int]], lenient: bool = True) -> str:
        """What stops even a shift with nothing else to do; empty if nothing does."""
        board = self._planner.board
        placer = self._planner.placer_of(seat)
        lead = board.spare(self._problem.team_group(seat) is not None)
        found = _NO_SHIFT
        for start, latest, length in self._trials(seat, covered):
            day = board.catalogue.first_day_open_at(start + length)
            while board.catalogue.opens_by(day, latest):
                board.pieces.set_lenient(lenient)
                placer.adopt(seat, board.routes.head(lead), day, start, length)
                fits = board.engine.fixpoint()
                self._planner.undo()
                culprit = board.engine.culprit
                if fits or culprit is None:
                    return ""
                # An attempt that got past the clock tells more than one that did not.
                if found == _NO_SHIFT or not isinstance(culprit, Routes):
                    found = culprit.reason()
                day += 1
        return found

    def _trials(
        self, seat: int, covered: Sequence[tuple[int, int]]
    ) -> Iterator[tuple[int, int, int]]:
        """(earliest start, latest start, length) of the least work that covers anything new."""
        problem, task = self._problem, self._problem.task_of(seat)
        earliest = problem.earliest_start[problem.seats[seat].task]
        latest = problem.latest_start[problem.seats[seat].task]
        if task.min_split is None or not self._planner.board.divisible[seat]:
            yield earliest, latest, task.length
            return
        done = {minute for start, end in covered for minute in range(start, end)}
        catalogue, end = self._planner.board.catalogue, latest + task.length
        earliest = max(earliest, min(catalogue.start, default=end))
        for start in range(earliest, min(end, max(catalogue.end, default=0)) - task.min_split + 1):
            if not done.issuperset(range(start, start + task.min_split)):
                yield start, start, task.min_split
