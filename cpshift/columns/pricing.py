"""Pricing for task plans: a shortest path problem with resource constraints, by label setting.

In go a shift option and a dual for each task. Out comes the sequence of tasks whose duals add up to
the most, less its travel and what the site rules charge for it. That is the option's column of
least reduced cost.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cpshift.columns.mixes import Mixes
from cpshift.columns.resources import Resources
from cpshift.kernel.arrays import doubled_floats, doubled_ints, floats, ints, ints_of, packed
from cpshift.planning.board import Board

_DEPOT, _ANY = -1, -2  # in place of a task, as in `Flow`
_NO_PATH = -1e30
_MOST_LABELS = 500_000
_LABELS_A_CHECK = 500  # extended between two looks at the budget
# A label's fields.
_TASK, _TAKEN, _END, _RESTED, _HELD, _PARENT, _NEXT_ALIKE, _NEXT_IN_TIME = 0, 1, 2, 3, 4, 5, 6, 7
_FIELDS = 8


class PathPricing:
    """A label is the beginning of a shift, up to the end of a task, with all at its earliest.

    It has the breaks taken, the time from which the next may start, the qualifications held, and
    what it has used of the rules' resources. Of the labels with the same task and breaks, those
    that another dominates are dropped.
    A task whose window is wide enough may be visited twice, which no real shift does.
    """

    def __init__(self, board: Board, mixes: Mixes, resources: Resources) -> None:
        problem = board.problem
        self.dual = floats(len(problem.tasks))
        self.is_exact = True  # whether `best` has left no label out
        self._board = board
        self._mixes = mixes
        self._travel_price = problem.scenario.travel_price
        self._resources = resources
        resources.make_room(256)
        self._seat = ints_of([problem.seat_index[task.id, 1] for task in problem.tasks])
        self._at, self._tasks = packed(problem.reach)
        self._width = board.catalogue.most_breaks + 1
        self._first_alike = ints(len(problem.tasks) * self._width, -1)
        self._first_ending = ints(board.catalogue.longest + 1, -1)
        self._labels = ints(256 * _FIELDS)
        self._value = floats(256)
        self._bonus_from = self._bonus_to = ints(0)
        self._bonus = floats(0)
        self._option = self._beam = self._count = self._winner = self._first_open = 0
        self._best = 0.0

    def set_bonuses(self, bonuses: Sequence[tuple[int, int, float]]) -> None:
        """The duals of branching rows: for going from one task directly to another, or to any."""
        self._bonus_from = ints_of([bonus[0] for bonus in bonuses])
        self._bonus_to = ints_of([bonus[1] for bonus in bonuses])
        self._bonus = floats(len(bonuses))
        for at in range(len(bonuses)):
            self._bonus[at] = bonuses[at][2]

    def best(self, option: int, beam: int, stop: Callable[[], bool]) -> float:
        """The greatest sum of duals along a path; a very low number if there is no path.

        `beam` caps the labels with the same task and breaks. The search ends early if `stop`.
        """
        catalogue = self._board.catalogue
        start = catalogue.start[option]
        self._option, self._beam, self._count = option, beam, 0
        self._first_open = self._at[option]
        self._best, self._winner, self.is_exact = _NO_PATH, 0, True
        for at in range(self._at[option], self._at[option + 1]):
            for taken in range(self._width):
                self._first_alike[self._tasks[at] * self._width + taken] = -1
        self._resources.start()
        self._write(self._new_label(start), _DEPOT, 0, start, start, 0, -1, 0.0)
        extended, is_stopped = 0, False
        for minute in range(catalogue.end[option] - start + 1):
            while self._first_ending[minute] >= 0:
                label = self._first_ending[minute]
                self._first_ending[minute] = self._get(label, _NEXT_IN_TIME)
                if self._value[label] > _NO_PATH and not is_stopped:
                    self._extend(label)
                    extended += 1
                    if extended % _LABELS_A_CHECK == 0 and stop():
                        is_stopped, self.is_exact = True, False
        return self._best

    def path(self) -> tuple[int, ...]:
        """The tasks on the path that `best` has just found."""
        tasks, label = [], self._winner
        while label > 0:
            tasks.append(self._get(label, _TASK))
            label = self._get(label, _PARENT)
        return tuple(reversed(tasks))

    def _get(self, label: int, field: int) -> int:
        return self._labels[label * _FIELDS + field]

    def _extend(self, label: int) -> None:
        """Goes on after each number of further breaks, to another task or home."""
        catalogue, pieces = self._board.catalogue, self._board.pieces
        first, breaks = catalogue.first_break[self._option], catalogue.breaks(self._option)
        free, rested = self._get(label, _END), self._get(label, _RESTED)
        while self._first_open < self._at[self._option + 1]:
            seat = self._seat[self._tasks[self._first_open]]
            if pieces.latest[seat] + pieces.allowance[seat] >= free:
                break
            self._first_open += 1
        for taken in range(self._get(label, _TAKEN), breaks):
            rule = first + taken
            start = max(free, rested, catalogue.break_earliest[rule])
            if start > catalogue.break_latest[rule]:
                return
            self._go_on(label, taken, free, rested, catalogue.break_latest[rule])
            free = rested = start + catalogue.break_length[rule]
            if taken + 1 < breaks:
                rested += catalogue.break_gap[rule + 1]
        self._go_on(label, breaks, free, rested, catalogue.end[self._option])
        task = self._get(label, _TASK)
        home = pieces.trip(self._piece(task), pieces.count)
        if free + home <= catalogue.end[self._option]:
            value = self._value[label] + self._bonus_for(task, _DEPOT) - self._travel_price * home
            value -= self._mixes.charge(self._get(label, _HELD)) + self._resources.charge(label)
            if value > self._best:
                self._best, self._winner = value, label

    def _go_on(self, label: int, taken: int, free: int, rested: int, due: int) -> None:
        """Extends the label to each task that can start from `free` and end by `due`."""
        pieces, task = self._board.pieces, self._get(label, _TASK)
        here, direct = self._piece(task), taken == self._get(label, _TAKEN)
        held = self._get(label, _HELD)
        for at in range(self._first_open, self._at[self._option + 1]):
            other = self._tasks[at]
            there = self._seat[other]
            if pieces.earliest[there] >= due:
                return
            lag = pieces.lag(here, there) if direct else pieces.trip(here, there)
            start = max(free + lag, pieces.earliest[there])
            end = start + pieces.length[there]
            if start > pieces.latest[there] or end > due or other == task:
                continue
            if not self._resources.extend(label, other):
                continue
            then_held = held | self._mixes.needs[other]
            if then_held == held or self._mixes.allows(then_held):
                value = self._value[label] + self.dual[other] + self._bonus_for(task, other)
                if self._travel_price:
                    value -= self._travel_price * pieces.trip(here, there)
                self._offer(other, taken, end, max(rested, end), then_held, label, value)

    def _offer(
        self, task: int, taken: int, end: int, rested: int, held: int, parent: int, value: float
    ) -> None:
        """Adds a label unless another dominates it, and drops those that it dominates."""
        state = task * self._width + taken
        label, before, alike, weakest = self._first_alike[state], -1, 0, -1
        while label >= 0:
            its_end, its_rested = self._get(label, _END), self._get(label, _RESTED)
            its_held, following = self._get(label, _HELD), self._get(label, _NEXT_ALIKE)
            earlier = its_end <= end and its_rested <= rested
            lead = self._value[label] - value
            if earlier and its_held & ~held == 0 and lead >= self._resources.handicap(label, 1):
                return
            later = its_end >= end and its_rested >= rested
            dominated = later and held & ~its_held == 0
            dominated = dominated and -lead >= self._resources.handicap(label, -1)
            if dominated and its_end == end:
                self._write(label, task, taken, end, rested, held, parent, value)
                return
            if dominated or self._value[label] == _NO_PATH:
                self._value[label] = _NO_PATH
                self._link(state, before, following)
            else:
                if weakest < 0 or self._value[label] < self._value[weakest]:
                    weakest = label
                before, alike = label, alike + 1
            label = following
        if alike >= self._beam or self._count >= _MOST_LABELS:
            self.is_exact = False
            if self._count >= _MOST_LABELS or self._value[weakest] >= value:
                return
            self._value[weakest] = _NO_PATH
        label = self._new_label(end)
        self._write(label, task, taken, end, rested, held, parent, value)
        self._labels[label * _FIELDS + _NEXT_ALIKE] = self._first_alike[state]
        self._first_alike[state] = label

    def _link(self, state: int, before: int, following: int) -> None:
        if before < 0:
            self._first_alike[state] = following
        else:
            self._labels[before * _FIELDS + _NEXT_ALIKE] = following

    def _new_label(self, end: int) -> int:
        label, minute = self._count, end - self._board.catalogue.start[self._option]
        if label == len(self._value):
            self._labels = doubled_ints(self._labels)
            self._value = doubled_floats(self._value)
            self._resources.make_room(len(self._value))
        self._count += 1
        self._labels[label * _FIELDS + _NEXT_IN_TIME] = self._first_ending[minute]
        self._first_ending[minute] = label
        return label

    def _write(
        self,
        label: int,
        task: int,
        taken: int,
        end: int,
        rested: int,
        held: int,
        parent: int,
        value: float,
    ) -> None:
        at = label * _FIELDS
        self._labels[at + _TASK] = task
        self._labels[at + _TAKEN] = taken
        self._labels[at + _END] = end
        self._labels[at + _RESTED] = rested
        self._labels[at + _HELD] = held
        self._labels[at + _PARENT] = parent
        self._value[label] = value
        self._resources.keep(label)

    def _piece(self, task: int) -> int:
        return self._board.pieces.count if task == _DEPOT else self._seat[task]

    def _bonus_for(self, first: int, second: int) -> float:
        total = 0.0
        for at in range(len(self._bonus)):
            if self._bonus_from[at] == first and (
                self._bonus_to[at] == second or self._bonus_to[at] == _ANY
            ):
                total += self._bonus[at]
        return total
