"""Made-up shifts and plans to ask a rule about, from a scenario's own tasks and shift types.

They come in *series* that run from empty to crowded, so that bisection can find two neighbours of
which the rule accepts just one. Tasks are moved freely, whatever their windows.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from cpshift.api.views import ShiftView
from cpshift.model.calendar import Option
from cpshift.model.problem import Problem
from cpshift.model.scenario import Task
from cpshift.model.setting import Setting

_MOST_TASKS = 14  # on a shift
_LONGEST_PART = 180  # minutes of a splittable task
_SPREADS = (0, 10, 30, 90)  # minutes, by which the stops of a plan differ from one moment


class MadeStop(NamedTuple):
    task: Task | None  # None for a break
    start: int
    length: int


class MadeShift(NamedTuple):
    option: Option
    stops: Sequence[MadeStop]

    def view(self, setting: Setting, number: int) -> ShiftView:
        view = ShiftView(setting, f"#{number}", self.option, None)
        for task, start, length in self.stops:
            view._add(task, start, length, True)
        return view


Example = Sequence[MadeShift]


class Series(NamedTuple):
    """`example` takes a number from 0 to `last`."""

    last: int
    example: Callable[[int], Example]


def with_only(example: Example, task: Task) -> Example:
    """The same times, with this task in the place of every other."""
    return [
        MadeShift(option, [MadeStop(task if old else None, *when) for old, *when in stops])
        for option, stops in example
    ]


def smaller(example: Example) -> Iterator[Example]:
    """Each way of leaving out one shift or one task."""
    for at, (option, stops) in enumerate(example):
        before, after = example[:at], example[at + 1 :]
        if len(example) > 1:
            yield [*before, *after]
        for position, stop in enumerate(stops):
            if stop.task is not None:
                fewer = [*stops[:position], *stops[position + 1 :]]
                yield [*before, MadeShift(option, fewer), *after]


class Examples:
    """The same problem always gives the same series."""

    def __init__(self, problem: Problem, options: Sequence[Option]) -> None:
        self._problem, self._options = problem, options
        self._random = Random(0)

    def of_a_shift(self) -> Series:
        """First its tasks are added one by one. Then its idle minutes go, one by one."""
        random = self._random
        option = random.choice(self._options)
        items = self._route(option)
        slack = option.end - option.start - self._busy(items)
        gaps = random.choices(range(len(items) + 1), k=max(0, slack))  # of each idle minute
        positions = [at for at, (task, _) in enumerate(items) if task is not None]

        def example(number: int) -> Example:
            idle = Counter(gaps[max(0, number - len(positions)) :])
            absent, stops, free, place = positions[number:], [], option.start, None
            for at, (task, length) in enumerate(items):
                free += idle[at]
                if task is not None:
                    free += self._problem.setting.trip(place, task.location)
                    place = task.last_location
                if at not in absent:
                    stops.append(MadeStop(task, free, length))
                free += length
            return [MadeShift(option, stops)]

        return Series(len(positions) + len(gaps), example)

    def of_a_plan(self, most_shifts: int) -> Series:
        """Shifts are added one by one. Each has a task or a break at about the same moment."""
        random, pool = self._random, self._pool()
        first = random.choice(self._options)
        moment = random.choice(
            random.choice(first.break_windows or [[first.start]]) or [first.start]
        )
        options = [one for one in self._options if one.start <= moment < one.end]
        spread, resting = random.choice(_SPREADS), random.choice((0, 0, 0.3, 0.6, 1))
        alike, shifts = random.random(), []
        for _ in range(most_shifts):
            near = moment + random.randint(0, spread)
            option = first if random.random() < alike else random.choice(options)
            if random.random() < resting:
                shifts.append(MadeShift(option, self._breaks(option, near)))
            else:
                shifts.append(self._working(option, random.choice(pool), near))
        return Series(most_shifts, lambda number: shifts[:number])

    def _pool(self) -> Sequence[Task]:
        """Often tasks of one kind, since a rule may be about few of them."""
        tasks = self._problem.tasks
        one = self._random.choice(tasks)
        match self._random.randrange(4):
            case 0:
                return [one]
            case 1:
                return [task for task in tasks if task.qualifications == one.qualifications]
            case 2:
                return [task for task in tasks if task.length == one.length]
        return tasks

    def _length(self, task: Task) -> int:
        if task.min_split is None or task.min_split >= task.length:
            return task.length
        longest = max(task.min_split, min(task.length, _LONGEST_PART))
        return self._random.randint(task.min_split, longest)

    def _route(self, option: Option) -> list[tuple[Task | None, int]]:
        """Tasks and breaks in order, with their lengths."""
        random, pool = self._random, self._pool()
        items: list[tuple[Task | None, int]] = []
        room = option.working_minutes * random.uniform(0.5, 1)
        for _ in range(_MOST_TASKS):
            task = random.choice(pool)
            longer = [*items, (task, self._length(task))]
            if self._busy(longer) <= room:
                items = longer
        breaks = option.shift_type.breaks
        positions = sorted(random.randint(0, len(items)) for _ in breaks)
        for position, rule in reversed(list(zip(positions, breaks, strict=True))):
            items.insert(position, (None, rule.length))
        return items

    def _busy(self, items: Sequence[tuple[Task | None, int]]) -> int:
        tasks = [task for task, _ in items if task is not None]
        origins = [None, *(task.last_location for task in tasks)]
        trips = map(self._problem.setting.trip, origins, [*(task.location for task in tasks), None])
        return sum(length for _, length in items) + sum(trips)

    def _breaks(self, option: Option, near: int | None) -> list[MadeStop]:
        """Each as near to that minute as it may be, or else anywhere in its window."""
        stops: list[MadeStop] = []
        for window, rule in zip(option.break_windows, option.shift_type.breaks, strict=True):
            last = max(window.start, window.stop - 1)
            wanted = self._random.randint(window.start, last) if near is None else near
            start = min(max(wanted, window.start), last)
            if stops:
                start = max(start, stops[-1].start + stops[-1].length + rule.gap_before)
            stops.append(MadeStop(None, start, rule.length))
        return stops

    def _working(self, option: Option, task: Task, start: int) -> MadeShift:
        """Without the task, if it does not fit."""
        stops, length = self._breaks(option, None), self._length(task)
        is_free = all(
            one.start >= start + length or one.start + one.length <= start for one in stops
        )
        if is_free and start + length <= option.end:
            stops.append(MadeStop(task, start, length))
        return MadeShift(option, sorted(stops, key=lambda stop: stop.start))
