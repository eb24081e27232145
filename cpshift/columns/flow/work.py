"""Tasks as the flow relaxation sees them, and the clusters within which it remembers them.

A path that forgot what it had done would repeat one short task all through its window, and never
travel. So tasks at one place and time form a cluster, and no path repeats one of them until it has
left the cluster. That is an ng-route relaxation (Baldacci, Mingozzi and Roberti, 2011) whose
neighbourhoods do not overlap.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple

from cpshift.columns.flow.rows import Row, Rows
from cpshift.model.problem import Problem
from cpshift.runtime.budget import Budget

GRID = 5  # minutes that share a row, of breaks or of a splittable task
ENTROPY = 7.0  # of a task or a break, as `Row` has it
_LARGEST_CLUSTER = 4
_COMMON_LENGTH = 20  # minutes of a task


class Stint(NamedTuple):
    """Work that starts at any time from `first` to `last`, as an arc of this `kind`."""

    first: int
    last: int
    length: int
    kind: int


class Cluster(NamedTuple):
    """Whole tasks, or else one splittable task.

    The latter's `stints` are its shortest parts, and `extensions` add a minute to a part.
    """

    place: int
    end_place: int
    allowance: int  # for overlap
    stints: list[Stint]
    extensions: list[Stint] | None = None


class Work:
    """Adds the tasks' rows. `rate` is a guess at what a minute of work costs.

    A stint starts only at the end of the task's overlap allowance, so no two overlap on a path.
    """

    def __init__(self, problem: Problem, rows: Rows, rate: float, budget: Budget) -> None:
        self._problem, self._rows, self._rate = problem, rows, rate
        self._opens = min(option.start for option in problem.options)
        self._closes = max(option.end for option in problem.options)
        self._stints: list[list[Stint]] = []
        self._extensions: dict[int, list[Stint]] = {}
        for at, task in enumerate(problem.tasks):
            # With any `min_split` the seats are independent, so one shift may fill several.
            if task.is_splittable or (task.min_split is not None and task.workers > 1):
                self._add_splittable(at, budget)
            else:
                self._add_whole(at)

    def clusters(self, tasks: Iterable[int], begin: int, end: int) -> list[Cluster]:
        """Of these tasks, as far as they can be done between the two times."""
        problem, found = self._problem, []
        whole: dict[tuple[int, int, int], list[Stint]] = defaultdict(list)
        for task in tasks:
            alike = problem.place[task], problem.end_place[task], problem.allowance(task)
            stints = _between(self._stints[task], begin, end)
            if task not in self._extensions:
                whole[alike] += stints
            elif stints:
                found.append(Cluster(*alike, stints, _between(self._extensions[task], begin, end)))
        for alike, stints in whole.items():
            found += [Cluster(*alike, group) for group in _grouped(stints)]
        return found

    def _add_whole(self, at: int) -> None:
        problem, task = self._problem, self._problem.tasks[at]
        late = problem.allowance(at)
        length, penalty = task.length - late, problem.minute_price(at) * task.length
        row = Row(task.workers, highest=penalty, guess=self._rate * length, entropy=ENTROPY)
        first, last = problem.earliest_start[at] + late, problem.latest_start[at] + late
        kind = self._rows.add_kind({self._rows.add(row): 1})
        self._stints.append([Stint(first, last, length, kind)])

    def _add_splittable(self, at: int, budget: Budget) -> None:
        problem, task = self._problem, self._problem.tasks[at]
        shortest, late = min(task.min_split or task.length, task.length), problem.allowance(at)
        row_at = self._rows_by_minute(at, shortest)
        stints = []
        for start in row_at:
            budget.require_time()
            if start + shortest - 1 in row_at:
                weights = Counter(row_at[minute] for minute in range(start, start + shortest))
                kind = self._rows.add_kind(weights)
                stints.append(Stint(start + late, start + late, shortest - late, kind))
        self._stints.append(stints)
        self._extensions[at] = []
        for row, run in groupby(row_at, row_at.__getitem__):
            minutes, kind = list(run), self._rows.add_kind({row: 1})
            self._extensions[at].append(Stint(minutes[0], minutes[-1], 1, kind))

    def _rows_by_minute(self, at: int, shortest: int) -> dict[int, int]:
        """The minutes that every run of the task includes have rows. All others share one more."""
        problem, task = self._problem, self._problem.tasks[at]
        first, latest = problem.earliest_start[at], problem.latest_start[at]
        sure = range(latest, first + task.length)

        @cache
        def row_from(start: int | None) -> int:
            minutes = task.length - len(sure) if start is None else min(GRID, sure.stop - start)
            row = Row(
                least=minutes * task.workers,
                highest=problem.minute_price(at),
                guess=self._rate,
                entropy=ENTROPY / shortest,
                grain=_COMMON_LENGTH,
            )
            return self._rows.add(row)

        return {
            minute: row_from(minute - (minute - latest) % GRID if minute in sure else None)
            for minute in range(max(first, self._opens), min(latest + task.length, self._closes))
        }


def _between(stints: list[Stint], begin: int, end: int) -> list[Stint]:
    cut = [
        Stint(max(first, begin), min(last, end - length), length, kind)
        for first, last, length, kind in stints
    ]
    return [stint for stint in cut if stint.first <= stint.last]


def _grouped(stints: list[Stint]) -> Iterator[list[Stint]]:
    """Each group's windows have a minute in common. What is too long to repeat stays alone."""
    group: list[Stint] = []
    for stint in sorted(stints):
        if stint.last - stint.first < stint.length:
            yield [stint]
            continue
        is_apart = any(one.last < stint.first for one in group)
        if is_apart or len(group) == _LARGEST_CLUSTER:
            yield group
            group = []
        group.append(stint)
    if group:
        yield group
