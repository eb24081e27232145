"""Random plans that are legal, rules aside: any shift that fits, any times and any cuts.

They are built by random insertion, with the checker as the only judge. So they also hold what no
search would choose, such as empty shifts and needless handovers.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from random import Random

from cpshift.check.checker import Checker
from cpshift.model.calendar import Option
from cpshift.model.scenario import Task
from cpshift.testing.examples.shifts import (
    Piece,
    Route,
    SamplePlan,
    SampleShift,
    are_legal_alone,
    as_plan,
)

_ATTEMPTS = 4  # at new shifts for one piece, and at times for one break


class PlanSampler:
    """`checker` must have no rules."""

    def __init__(self, checker: Checker, random: Random) -> None:
        self._checker, self._facts, self._random = checker, checker.facts, random
        self._team_size = checker.facts.scenario.team_size
        self._options = [one for options in checker.facts.options.values() for one in options]

    def draw(self) -> SamplePlan:
        random, tasks = self._random, self._facts.scenario.tasks
        sharing = random.choice([1, 1, 0.8, 0.3])  # the chance of trying the shifts that are there
        shifts: list[SampleShift] = []
        for task in random.sample(tasks, len(tasks)):
            for pieces in self._pieces(task):
                if random.random() < 0.95:
                    self._insert(shifts, pieces, may_share=random.random() < sharing)
        for _ in range(random.choice([0, 1, 2, 4]) or not shifts):
            shifts += self._empty_shifts(shifts)
        return self._without_faults(tuple(shifts))

    def _pieces(self, task: Task) -> Iterator[list[Piece]]:
        """The pieces of each list go to one shift, or to the shifts of one team."""
        earliest, latest = self._facts.window(task)
        seats = range(1, task.workers + 1)
        if task.min_split is None:
            start = earliest if task.crew else self._any_of(earliest, latest)
            pieces = [Piece(start, start + task.length, task.id, seat) for seat in seats]
            for first in range(0, task.workers, self._team_size):
                yield pieces[first : first + self._team_size]
            return
        for seat in seats:
            cuts = [self._any_of(earliest, latest)]
            end = cuts[0] + task.length
            while end - cuts[-1] >= 2 * task.min_split and self._random.random() < 0.6:
                cuts.append(self._any_of(cuts[-1] + task.min_split, end - task.min_split))
            yield from ([Piece(a, b, task.id, seat)] for a, b in pairwise([*cuts, end]))

    def _insert(self, shifts: list[SampleShift], pieces: list[Piece], may_share: bool) -> None:
        """Leaves the pieces out if no place is found for them."""
        random, task = self._random, self._facts.tasks[pieces[0].task]
        needs_team = bool(task.subcrew) or (task.workers > 1 and task.min_split is None)
        if may_share:
            for at in random.sample(range(len(shifts)), len(shifts)):
                is_fit = not needs_team or len(shifts[at].routes) == self._team_size
                if is_fit and (fuller := self._with(shifts[at], pieces)):
                    shifts[at] = fuller
                    return
        spanning = [one for one in self._options if _spans(one, pieces[0])]
        if not spanning:
            return
        for _ in range(_ATTEMPTS):
            size = self._team_size if needs_team else random.choice([1, self._team_size])
            if opened := self._with(SampleShift(self._pick(spanning), ((),) * size, ()), pieces):
                shifts.append(opened)
                return

    def _with(self, shift: SampleShift, pieces: Sequence[Piece]) -> SampleShift | None:
        """The shift with the pieces on different routes and with new breaks, if that is legal."""
        if not _spans(shift.option, pieces[0]):
            return None
        free = [at for at, route in enumerate(shift.routes) if self._has_room(route, pieces[0])]
        if len(free) < len(pieces):
            return None
        routes = list(shift.routes)
        for at, piece in zip(self._random.sample(free, len(pieces)), pieces, strict=True):
            routes[at] = tuple(sorted([*routes[at], piece]))
        return self._with_breaks(shift._replace(routes=tuple(routes)))

    def _has_room(self, route: Route, new: Piece) -> bool:
        """Two parts of one seat may not touch, since rules would see them as one."""
        task = self._facts.tasks[new.task]
        for piece in route:
            overlap = min(piece.end, new.end) - max(piece.start, new.start)
            if overlap > task.max_overlap or (overlap >= 0 and piece.task == new.task):
                return False
            if task.crew and task.crew == self._facts.tasks[piece.task].crew:
                return False
        return True

    def _with_breaks(self, shift: SampleShift) -> SampleShift | None:
        option, pieces, starts = shift.option, shift.pieces, list[int]()
        free = None  # when the last break ended
        for due in option.shift_type.breaks:
            first = option.start + due.earliest
            first = first if free is None else max(first, free + due.gap_before)
            last = min(option.start + due.latest, option.end - due.length)
            if first > last:
                return None
            tried = [self._any_of(first, last) for _ in range(_ATTEMPTS)]
            tried += [piece.end for piece in pieces if first <= piece.end <= last]
            clear = [
                start
                for start in tried
                if all(piece.end <= start or start + due.length <= piece.start for piece in pieces)
            ]
            if not clear:
                return None
            starts.append(self._random.choice(clear))
            free = starts[-1] + due.length
        shift = shift._replace(breaks=tuple(starts))
        return shift if are_legal_alone(self._checker, [shift]) else None

    def _empty_shifts(self, shifts: Sequence[SampleShift]) -> list[SampleShift]:
        """One or a few of one option. Most are on duty beside a shift that is there."""
        random, options = self._random, self._options
        if shifts and random.random() < 0.7:
            near = random.choice(shifts).option
            options = [one for one in options if one.start < near.end and near.start < one.end]
            if random.random() < 0.5:
                options = [one for one in options if one.day != near.day] or options
        if not options:
            return []
        empty = SampleShift(self._pick(options), ((),), ())
        drawn = [self._with_breaks(empty) for _ in range(random.choice([1, 1, 1, 2, 4]))]
        return [shift for shift in drawn if shift]

    def _without_faults(self, plan: SamplePlan) -> SamplePlan:
        """Takes out the tasks that break a constraint between shifts, or else all shifts."""
        if faults := self._faults(plan):
            plan = tuple(shift.keeping(lambda piece: piece.task not in faults) for shift in plan)
            if self._faults(plan):
                return ()
        return plan

    def _faults(self, plan: SamplePlan) -> set[str | None]:
        """The tasks that violations name. A minimum of shifts need not be met."""
        violations = self._checker.judge(as_plan(self._facts, plan)).violations
        return {one.task for one in violations if one.constraint != "shift_limits"}

    def _pick(self, options: Sequence[Option]) -> Option:
        """Each shift type is as likely as any other, however large its family."""
        name = self._random.choice(list(dict.fromkeys(one.shift_type.id for one in options)))
        return self._random.choice([one for one in options if one.shift_type.id == name])

    def _any_of(self, first: int, last: int) -> int:
        """The two ends are more likely than other values."""
        between = self._random.randint(first, last)
        return self._random.choice([first, last, between, between, between])


def _spans(option: Option, piece: Piece) -> bool:
    return option.start <= piece.start and piece.end <= option.end
