"""Why a task is where it is, and what the nearest alternatives would cost or break."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from cpshift.api.facts import Assignment, Duty, Entry, PlanFacts
from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.model.errors import InputError, suggestion
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.planning.constraint import all_constraints
from cpshift.questions.moves import Target, TaskMoves, Work
from cpshift.staffing.choice import problem_of
from cpshift.staffing.reasons import with_reasons

_MOST_POSSIBLE = 4
_MOST_BLOCKED = 3


@dataclass(frozen=True)
class Alternative:
    """It has a `rise` in cost if it is possible, and else `detail` says what stops it."""

    name: str
    rise: float | None
    detail: str = ""


@dataclass(frozen=True)
class Placement:
    """Of some seats, or of a part of one."""

    seats: list[int]
    facts: list[str]
    alternatives: list[Alternative]


class Explanation:
    """Of one task in a plan. Raises `InputError` if the scenario has no such task."""

    def __init__(self, scenario: Scenario, plan: Plan, task_id: str, plugins: Plugins) -> None:
        self._checker = Checker(scenario, plugins)
        self._rules = self._checker.site_rules
        if (task := self._checker.facts.tasks.get(task_id.strip())) is None:
            remedy = suggestion(task_id, self._checker.facts.tasks)
            raise InputError([f"--task: the scenario has no task {task_id!r}; {remedy}"])
        self.task = task
        self.verdict = self._checker.judge(plan)
        self._problem = problem_of(scenario, plan, plugins)
        self._plan = PlanFacts(self._checker.read(plan))
        self._constraints = [*self._problem.constraints, *all_constraints(scenario, plugins)]
        self._moves = TaskMoves(self._problem, self._constraints, self._rules, self._plan.duties)
        missed = [item for item in self.verdict.unassigned if item.task == task.id]
        self._missed = {one.seat: one for one in with_reasons(missed, plan, self._checker, bool)}

    def placements(self) -> Iterator[Placement]:
        problem, groups = self._problem, dict[object, list[int]]()
        for number in range(1, self.task.workers + 1):
            seat = problem.seat_index[self.task.id, number]
            group = None if self.task.is_splittable else problem.team_group(seat)
            groups.setdefault((group or seat, number in self._missed), []).append(seat)
        for seats in groups.values():
            numbers = [problem.seats[seat].number for seat in seats]
            parts = self._plan.seats.get((self.task.id, numbers[0]), [])
            for start, end, task, seat, duty in parts:
                entry = Entry(start, end, task, seat)
                work = Work(tuple(seats), start, end - start)
                yield Placement(numbers, list(self._facts(duty, entry)), self._alternatives(work))
            if item := self._missed.get(numbers[0]):
                facts = [f"uncovered for {item.length} minutes", item.reason]
                work = Work(tuple(seats), *self._first_gap(parts))
                yield Placement(numbers, facts, self._alternatives(work))

    def _clock(self, minute: int) -> str:
        return f"{self._problem.calendar.instant(minute):%H:%M}"

    def _first_gap(self, parts: list[Assignment]) -> tuple[int, int]:
        """The start and length of the seat's first uncovered stretch, cut to one part's size."""
        first, last = self._checker.facts.window(self.task)
        free = max(first, min(parts[0].start, last)) if parts else first
        end = free + self.task.length
        for part in parts:
            if part.start > free:
                end = part.start
                break
            free = part.end
        least = self.task.min_split or self.task.length
        return free, end - free if end - free < 2 * least else least

    def _facts(self, duty: Duty, entry: Entry) -> Iterator[str]:
        facts, shift = self._checker.facts, duty.shift
        team = f", with team {shift.team}" if shift.team else ""
        person = f", worked by {shift.person}" if shift.person else ""
        hours = f"{self._clock(entry.start)} to {self._clock(entry.end)}"
        yield f"on shift {shift.id} ({shift.type}){person}{team}, {hours}"
        at = duty.entries.index(entry)
        tasks = [one.task for one in duty.entries[:at] if one.task]
        trip = facts.trip(tasks[-1].last_location if tasks else None, self.task.location)
        before = duty.entries[at - 1] if at else None
        free = before.end if before else duty.option.start if duty.option else entry.start
        yield f"after {_name(before, 'start')} at {self._clock(free)}, and {trip} minutes of travel"
        following = duty.entries[at + 1] if duty.entries[at + 1 :] else None
        due = following.start if following else duty.option.end if duty.option else entry.end
        yield f"before {_name(following, 'end')} at {self._clock(due)}"
        first, last = facts.window(self.task)
        features, plan = self._checker.features, self._plan
        if first < last and entry.start == first:
            yield "it starts as early as its window allows"
        elif first < last and entry.start <= free + trip:
            yield "it starts as soon as the worker can be there"
        elif first < last:
            yield from features.answers(lambda one: one.why_not_earlier(plan, duty, entry))
        yield from features.gather(lambda one: one.explain(plan, duty, entry), str)

    def _alternatives(self, work: Work) -> list[Alternative]:
        moves = self._moves
        moves.planner.undo()
        targets = sorted(moves.targets(work))
        tried = [(moves.attempt(work, t), t) for lack, t in targets if lack <= 0]
        moves.planner.undo()
        possible = sorted((a.rise, t, a) for a, t in tried if a.rise is not None)
        found = []
        for at, (rise, target, attempt) in enumerate(possible):
            if at < _MOST_POSSIBLE or target.shift not in moves.names:
                kind = self._problem.options[attempt.option].shift_type.id
                detail = f"from {self._clock(attempt.start)}, as type {kind}"
                if attempt.person >= 0:
                    detail += f", worked by {self._problem.people[attempt.person].id}"
                found.append(Alternative(self._target_name(target), rise, detail))
        blocked = [(self._idle_time(work, t), t, a.obstacle) for a, t in tried if a.rise is None]
        clashes = [(lack, t, self._clash(t, lack)) for lack, t in targets if lack > 0]
        nearest = [one for one in blocked if one[0] == 0] + clashes + sorted(blocked)
        for _, target, obstacle in list(dict.fromkeys(nearest))[:_MOST_BLOCKED]:
            obstacle = self._broken_rules(work, target) or obstacle
            found.append(Alternative(self._target_name(target), None, obstacle))
        if moves.pieces_of(work):
            left = moves.attempt(work, None)
            found.append(Alternative("uncovered", left.rise, left.obstacle))
        return found

    def _target_name(self, target: Target) -> str:
        name = self._moves.names.get(target.shift)
        return f"shift {name}" if name else "a new shift"

    def _idle_time(self, work: Work, target: Target) -> int:
        """How far the work lies outside the shift's present hours."""
        board = self._moves.board
        if (option := board.cheapest(board.lead[target.shift])) < 0:
            return 0
        first, last = self._moves.window(work)
        hours = self._problem.options[option]
        return max(0, hours.start - last, first + work.length - hours.end)

    def _clash(self, target: Target, lack: int) -> str:
        tasks = [self._moves.board.pieces.task[piece] for piece in self._moves.neighbours(target)]
        names = " and ".join(self._problem.tasks[task].id for task in tasks)
        return f"there is no room beside {names}, by {lack} minute{'s' * (lack != 1)}"

    @cached_property
    def _without_rules(self) -> TaskMoves:
        return TaskMoves(self._problem, self._constraints, [], self._plan.duties)

    def _broken_rules(self, work: Work, target: Target) -> str:
        """What the checker says of the move, if only rules stop it."""
        if not self._rules:
            return ""
        moves, name = self._without_rules, self._moves.names.get(target.shift)
        moves.planner.undo()
        twins = (
            t
            for _, t in moves.targets(work)
            if (moves.names.get(t.shift), t.day) == (name, target.day)
        )
        if (twin := next(twins, None)) is None or moves.attempt(work, twin).rise is None:
            return ""
        known = {violation.message for violation in self.verdict.violations}
        violations = self._checker.judge(moves.planner.plan()).violations
        new = [violation for violation in violations if violation.message not in known]
        return "; ".join(dict.fromkeys(violation.message for violation in new[:3]))


def _name(entry: Entry | None, end: str) -> str:
    if entry is None:
        return f"the shift's {end}"
    name = f"task {entry.task.id}" if entry.task else "a break"
    return f"{name} ends" if end == "start" else f"{name} starts"
