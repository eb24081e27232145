"""Set covering over a pool of shifts, as a neighbourhood of LNS.

In go the shifts that the search has seen. Out comes a cheaper plan that is put together from them.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from cpshift.columns.limits import PlanLimitRows
from cpshift.mip.lp import Lp
from cpshift.model.problem import Problem
from cpshift.planning.patterns import ShiftPattern, Visit
from cpshift.runtime.budget import Budget
from cpshift.search.rebuilding import rebuild
from cpshift.search.run import Run

_MOST_VISITS = 60_000  # of the newest shifts
_FIRST_FREED = 12  # shifts
_WITHIN = 0.8  # the share of a shift's visits that must be freed ones, for it to be on offer
_MOST_MISSES = 2  # programmes without a gain that were too hard, or whose plan the board refused
_STEPS_A_TRY = 500  # what one integer programme counts for in a budget of steps
_KNOWN_COSTS = ("shifts", "travel", "shift_limits", "qualification_limits")


def recombine(run: Run, budget: Budget) -> None:
    """Offers the run a cheaper plan from `run.seen`, if one is found in time.

    One integer programme over all of them is too hard. So each of a series frees only the shifts
    around one moment: more of them while that is solved at once, and fewer when it is not.
    """
    run.return_to_best()
    problem, random = run.problem, run.planner.board.random
    chosen, pool, freed = run.patterns(), _newest(run.seen), _FIRST_FREED
    tries = math.inf if budget.steps is None else budget.steps // _STEPS_A_TRY
    misses, step = 0, max(1, problem.cost_step) / problem.scale
    while chosen and misses < _MOST_MISSES and (tries := tries - 1) >= 0:
        if budget.is_spent() or run.is_close_enough():
            return
        moment = _middle(problem, chosen[random.below(len(chosen))])
        chosen.sort(key=lambda s: abs(_middle(problem, s) - moment) + 240 * random.uniform())
        cover = _SetCovering(problem, chosen[:freed], chosen[freed:], pool)
        if cover.lp.probe_mip(budget, _known_cost(run) - step / 2):
            before = run.best_cost()
            rebuild(run, *cover.chosen())
            run.report()
            chosen = run.patterns()
            misses = 0 if run.best_cost() < before else misses + 1
        elif cover.lp.is_settled and freed >= len(chosen):
            return
        if cover.lp.is_settled:
            freed = math.ceil(freed * 1.4)
        else:
            misses, freed = misses + 1, max(2, int(freed * 0.7))


def _middle(problem: Problem, pattern: ShiftPattern) -> int:
    option = problem.options[pattern.option]
    return (option.start + option.end) // 2


def _known_cost(run: Run) -> float:
    """What the best plan costs, leaving out what recombining cannot see."""
    units = sum(t.total() for name, t in run.planner.board.objective.parts if name in _KNOWN_COSTS)
    return float(units / run.problem.scale)


def _is_mostly_within(pattern: ShiftPattern, seats: set[int]) -> bool:
    inside = [visit.seat in seats for route in pattern.routes for visit in route]
    return sum(inside) >= _WITHIN * len(inside)


def _newest(seen: Iterable[ShiftPattern]) -> list[ShiftPattern]:
    kept, visits = [], 0
    for pattern in reversed(list(seen)):
        if (visits := visits + 1 + len(set(pattern.visits()))) > _MOST_VISITS:
            break
        kept.append(pattern)
    return kept


class _SetCovering:
    """A row for each visit: the chosen shifts make it at least as often as it is needed.

    Where times tie shifts together, the need is a variable too: one for each start of a task, and
    one for each part of a split seat. Further rows keep crews in step and parts end to end.
    """

    def __init__(
        self,
        problem: Problem,
        freed: Sequence[ShiftPattern],
        kept: Sequence[ShiftPattern],
        pool: Iterable[ShiftPattern],
    ) -> None:
        best = [*freed, *kept]
        self._problem = problem
        self.lp = lp = Lp()
        limits = PlanLimitRows(problem, lp)
        self._rows: dict[Visit, int] = {}
        self._columns: dict[ShiftPattern, int] = {}
        seats = {visit.seat for pattern in freed for visit in pattern.visits()}
        others = [one for one in pool if _is_mostly_within(one, seats)]
        for pattern in dict.fromkeys([*best, *others]):
            self._columns[pattern] = self._add_column(pattern, limits)
        for pattern, count in Counter(kept).items():
            lp.bound_variable(self._columns[pattern], count, math.inf)
        self._needs: dict[Visit, tuple[int, int]] = {}  # a variable, and the visits for each unit
        self._starts: dict[int, dict[int | None, int]] = {}  # variables, by task and start
        visits: dict[int, list[Visit]] = defaultdict(list)
        for visit in self._rows:
            visits[visit.seat].append(visit)
        covered: dict[int, list[Visit]] = defaultdict(list)
        for pattern in best:
            for visit in pattern.visits():
                covered[visit.seat].append(visit)
        tasks: dict[int, dict[int, int]] = defaultdict(dict)
        for seat, made in covered.items():
            if problem.is_splittable(seat):
                self._need_parts(seat, visits[seat], made)
            else:
                tasks[problem.seats[seat].task][seat] = len(made)
        for task, counts in tasks.items():
            self._need_seats(task, counts, {v.start: None for seat in counts for v in visits[seat]})
        self._keep_crews_in_step()

    def chosen(self) -> tuple[list[ShiftPattern], dict[Visit, int]]:
        values = self.lp.values
        patterns = [one for one, x in self._columns.items() for _ in range(round(values[x]))]
        return patterns, {v: count * round(values[x]) for v, (x, count) in self._needs.items()}

    def _add_column(self, pattern: ShiftPattern, limits: PlanLimitRows) -> int:
        problem, weights = self._problem, defaultdict[int, float](float)
        cost = problem.options[pattern.option].cost * len(pattern.routes)
        for route in pattern.routes:
            tasks = [problem.seats[visit.seat].task for visit in route]
            cost += problem.travel_cost(tasks)
            for row, weight in limits.weights(pattern.option, tasks).items():
                weights[row] += weight
        for visit, count in Counter(pattern.visits()).items():
            weights[self._row(visit)] = count
        return self.lp.add_variable(cost, rows=weights, whole=True)

    def _row(self, visit: Visit) -> int:
        if visit not in self._rows:
            self._rows[visit] = self.lp.add_row(0, math.inf, {})
        return self._rows[visit]

    def _need(self, counts: dict[Visit, int]) -> int:
        """A variable that is 1 if these visits are needed."""
        rows = {self._row(visit): -count for visit, count in counts.items()}
        variable = self.lp.add_variable(0, 1, rows, whole=True)
        self._needs |= {visit: (variable, count) for visit, count in counts.items()}
        return variable

    def _need_seats(self, task: int, counts: dict[int, int], starts: Iterable[int | None]) -> None:
        length = self._problem.tasks[task].length
        self._starts[task] = {
            start: self._need({Visit(seat, start, length): n for seat, n in counts.items()})
            for start in starts
        }
        self.lp.add_row(1, 1, dict.fromkeys(self._starts[task].values(), 1))

    def _need_parts(self, seat: int, parts: Sequence[Visit], made: Sequence[Visit]) -> None:
        """A path of parts through the task's run. A seat with gaps stays as it is."""
        problem, lp = self._problem, self.lp
        task, length = problem.seats[seat].task, problem.task_of(seat).length
        if sum(part.length for part in made) < length:
            lp.add_row(1, 1, {self._need(dict.fromkeys(made, 1)): 1})
            return
        cuts: dict[int, dict[int, float]] = defaultdict(dict)
        for part in parts:
            variable, start = self._need({part: 1}), part.start or 0
            cuts[start][variable], cuts[start + part.length][variable] = -1, 1
        runs = {
            start: lp.add_variable(0, 1, whole=True)
            for start in cuts
            if problem.earliest_start[task] <= start <= problem.latest_start[task]
        }
        for start, variable in runs.items():
            cuts[start][variable], cuts[start + length][variable] = 1, -1
        for weights in cuts.values():
            lp.add_row(0, 0, weights)
        lp.add_row(1, 1, dict.fromkeys(runs.values(), 1))

    def _keep_crews_in_step(self) -> None:
        problem, crews = self._problem, defaultdict(list)
        for task in sorted(self._starts, key=lambda task: -problem.tasks[task].length):
            crews[problem.tasks[task].crew].append(task)
        crews.pop(None, None)
        for longer, shorter in (pair for crew in crews.values() for pair in pairwise(crew)):
            delays = self._delays(shorter, 1) | self._delays(longer, -1)
            self.lp.add_row(0, problem.tasks[longer].length - problem.tasks[shorter].length, delays)
            # A crew has no starts where one team does all of it.
            pair = ((self._starts[longer], 1), (self._starts[shorter], -1))
            if free := {starts[None]: sign for starts, sign in pair if None in starts}:
                self.lp.add_row(0, 0, free)

    def _delays(self, task: int, sign: int) -> dict[int, float]:
        first = self._problem.earliest_start[task]
        starts = self._starts[task].items()
        return {x: sign * (start - first) for start, x in starts if start is not None}
