"""A Lagrangian bound for every scenario: shifts must cover the workload curve, minute by minute.

In goes a problem, and out comes a bound. Each minute has a dual. A task is worth its cheapest run
of minutes, and a shift collects its minutes less the cheapest that its breaks could take. The duals
come from a cutting-plane method. Travel, qualifications, crews, teams and rules can only make a
plan dearer, so they are left out.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import Counter
from typing import NamedTuple

import numpy as np

from cpshift.mip.generation import pricing_bound
from cpshift.mip.limits import limit_rows
from cpshift.mip.lp import Lp, Vector
from cpshift.model.calendar import Option
from cpshift.model.problem import Problem
from cpshift.runtime.budget import Budget, OutOfTime
from cpshift.runtime.gap import proven

_MOST_STRETCHES = 400  # of one dual each; the LP is only a way to find good duals
_GROUP = 30  # minutes; tasks that begin within the same ones share a row
_MOST_ROUNDS = 30
_ROUNDS_A_STEP_A_SEAT = 50
_STRIDE = 0.3  # of the way from the best duals to the LP's
_CLOSE_ENOUGH = 0.002  # of what the shifts may cost: no more is left for further rounds to gain
_ROUNDING = 1e-13  # what floating point can lose of these sums, as a share of them


class _Minutes(NamedTuple):
    """`length` minutes that start from `first` to `last`."""

    first: int
    last: int
    length: int


_Unknown = int | _Minutes  # a group of tasks, or a break


class _CurveDemand(NamedTuple):
    run: _Minutes
    share: float  # of a worker that it surely takes up, given overlap
    penalty: float  # for leaving it whole, or for each minute if it is splittable
    splittable: bool


def curve_bound(problem: Problem, budget: Budget) -> float:
    """No plan costs less. If the budget ends early, the bound is weaker, and 0 at worst."""
    try:
        curve = _CurveDual(problem, budget)
    except OutOfTime:
        return 0
    step, best, best_duals = problem.cost_step / problem.scale, 0.0, None
    most_wages = len(problem.seats) * max((option.cost for option in problem.options), default=0)
    rounds = _MOST_ROUNDS
    if budget.steps is not None:  # so that a short counted run stays short
        rounds = min(rounds, 1 + _ROUNDS_A_STEP_A_SEAT * budget.steps // max(1, len(problem.seats)))
    for _ in range(rounds):
        if not curve.lp.solve(budget):
            break
        hoped, duals = -curve.lp.value, curve.duals()
        # The LP's duals swing widely. Those part of the way to them give far better cuts.
        trials = [duals]
        if best_duals is not None:
            trials.insert(0, _STRIDE * duals + (1 - _STRIDE) * best_duals)
        for trial in trials:
            bound = curve.evaluate(trial)
            if best_duals is None or bound > best:
                best, best_duals = bound, trial
            if budget.is_spent():
                break
        if proven(best, step) >= hoped - _CLOSE_ENOUGH * min(hoped, most_wages):
            break
        curve.add_cuts()
    return proven(curve.beyond_reach + best, step)


def _demands(problem: Problem) -> tuple[Counter[_CurveDemand], float]:
    """Those that some shift may reach, and the penalty for the others."""
    opens = min((option.start for option in problem.options), default=0)
    closes = max((option.end for option in problem.options), default=0)
    beyond_reach = 0.0
    parts_overlap = any(task.is_splittable and task.max_overlap for task in problem.tasks)
    demands: Counter[_CurveDemand] = Counter()
    price = problem.prices.unassigned_minute
    for at, task in enumerate(problem.tasks):
        first = max(problem.earliest_start[at], opens - task.length + 1)
        last = min(problem.latest_start[at], closes - 1)
        if first > last or not problem.options:
            beyond_reach += price * task.length * task.workers
            continue
        if task.is_splittable:  # at most two tasks overlap at any time
            share = 0.5 if task.max_overlap else 1
            demands[_CurveDemand(_Minutes(first, last, task.length), share, price, True)] += (
                task.workers
            )
            continue
        # A whole task counts only for the minutes that it surely has to itself. Of two that
        # overlap, it is enough for the later to yield, unless that may be a part.
        late = problem.allowance(at)
        length = task.length - (2 * late if parts_overlap else late)
        if length:
            run = _Minutes(first + late, last + late, length)
            demands[_CurveDemand(run, 1, price * task.length, False)] += task.workers
    return demands, beyond_reach


def _breaks(option: Option) -> list[_Minutes]:
    runs = []
    for rule in option.shift_type.breaks:
        last = min(option.start + rule.latest, option.end - rule.length)
        runs.append(_Minutes(option.start + rule.earliest, last, rule.length))
    return runs


class _CurveDual:
    """The LP's variables are the running total of the duals, at the edges of the stretches.

    What a group of tasks is worth, and what a break takes, are unknowns that cuts cap: one cut for
    each way to place them that has turned out cheaper than the LP assumed.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem = problem
        self._demands, self.beyond_reach = _demands(problem)
        self._rows = limit_rows(problem.scenario.shift_limits)
        self.lp = lp = Lp()
        self._edges = self._choose_edges()
        for at in range(len(self._edges)):
            lp.add_variable(0, math.inf if at else 0)
        # A dearer minute does no good, and one that no shift reaches would be unbounded.
        dearest = max((demand.penalty for demand in self._demands), default=0)
        for at in range(1, len(self._edges)):
            most = (self._edges[at] - self._edges[at - 1]) * dearest
            lp.add_row(0, most, {at: 1, at - 1: -1})
        self._breaks = [_breaks(option) for option in problem.options]
        self._break_runs = list(dict.fromkeys(run for runs in self._breaks for run in runs))
        self._groups: dict[int, list[tuple[_CurveDemand, int]]] = {}
        for demand, count in self._demands.items():
            self._groups.setdefault(demand.run.first // _GROUP, []).append((demand, count))
        self._unknowns: dict[_Unknown, int] = {}
        self._noted: list[tuple[_Unknown, dict[int, float], float]] = []
        self._limit_duals = self._add_limits()
        with lp.building(budget):
            self._add_options()
            self._add_demands()

    def duals(self) -> Vector:
        """The LP's: those of the stretches, and then those of the limits."""
        values = self.lp.values
        steps = np.diff(values[: len(self._edges)])
        return np.maximum(0, np.concatenate((steps, [values[x] for x in self._limit_duals])))

    def evaluate(self, duals: Vector) -> float:
        """The bound that they prove for the tasks in reach. It notes the cuts that they break."""
        problem, widths = self._problem, np.diff(self._edges)
        by_minute = np.repeat(duals[: len(widths)] / widths, widths)
        totals = _Totals(by_minute, self._edges[0])
        capped = _Totals(np.minimum(by_minute, problem.prices.unassigned_minute), self._edges[0])
        worth, rested = 0.0, {}
        for group, demands in self._groups.items():
            weights: dict[int, float] = {}
            constant = 0.0
            for (run, share, penalty, splittable), count in demands:
                least, start = totals.cheapest(run)
                if splittable:
                    worth += count * share * capped.cheapest(run)[0]
                    whole = penalty * run.length
                else:
                    worth += count * share * min(least, penalty)
                    whole = penalty
                if least > whole:
                    constant += count * share * whole
                else:
                    self._add_span(weights, start, start + run.length, count * share)
            self._note(group, weights, constant)
        for run in self._break_runs:
            rested[run], start = totals.cheapest(run)
            self._note(run, self._span(start, start + run.length), 0)
        on_limits = list(zip(self._rows, self._within_penalty(duals[len(widths) :]), strict=True))
        of_kind = {
            kind: sum(dual * row.weight(kind) for row, dual in on_limits)
            for kind in set(problem.limits_of_option)
        }
        priced = []
        for option, runs, kind in zip(
            problem.options, self._breaks, problem.limits_of_option, strict=True
        ):
            collected = totals.between(option.start, option.end) - sum(rested[run] for run in runs)
            priced.append((option.cost, option.cost - collected - of_kind[kind]))
        terms = [worth, *(dual * row.least for row, dual in on_limits)]
        return pricing_bound(sum(terms) - _ROUNDING * sum(map(abs, terms)), priced)

    def _within_penalty(self, duals: Vector) -> list[float]:
        """The limits' duals, cut back so that no excess has a negative reduced cost."""
        room = {row.limit: self._problem.prices.shift_limit for row in self._rows}
        found: list[float] = duals.tolist()
        for at, row in enumerate(self._rows):
            if row.is_maximum:
                found[at] = min(found[at], room[row.limit])
                room[row.limit] -= found[at]
        return found

    def add_cuts(self) -> None:
        for unknown, weights, constant in self._noted:
            self._cap(unknown, weights, constant)
        self._noted.clear()

    def _note(self, unknown: _Unknown, weights: dict[int, float], constant: float) -> None:
        most = constant + sum(weight * self.lp.values[at] for at, weight in weights.items())
        if self.lp.values[self._unknowns[unknown]] > most + 1e-6:
            self._noted.append((unknown, weights, constant))

    def _cap(self, unknown: _Unknown, weights: dict[int, float], constant: float = 0) -> None:
        self.lp.add_row(-constant, math.inf, weights | {self._unknowns[unknown]: -1})

    def _choose_edges(self) -> list[int]:
        """Even stretches, each with its busiest minute apart, and the ends of the shifts' day."""
        options = self._problem.options
        runs = [demand.run for demand in self._demands]
        begin = min([run.first for run in runs] + [option.start for option in options], default=0)
        ends = [run.last + run.length for run in runs] + [option.end for option in options]
        end = max(ends, default=begin + 1)
        load = np.zeros(end - begin + 1)
        for (run, *_), count in self._demands.items():
            if run.last < run.first + run.length:
                load[run.last - begin] += count
                load[run.first + run.length - begin] -= count
        load = np.cumsum(load)
        most = _MOST_STRETCHES * max(1, min(len(self._problem.days), 7)) ** 0.5
        width = next(
            (w for w in (1, 5, 15, 30, 60) if (end - begin) / w <= most), (end - begin) // int(most)
        )
        edges = {begin, end}
        for left in range(begin - begin % width, end, width):
            left, right = max(left, begin), min(left + width, end)
            peak = left + int(np.argmax(load[left - begin : right - begin]))
            edges |= {left, peak, peak + 1} if load[peak - begin] else {left}
        return sorted(edges)

    def _span(self, start: int, end: int) -> dict[int, float]:
        weights: dict[int, float] = {}
        self._add_span(weights, start, end, 1)
        return weights

    def _add_span(self, weights: dict[int, float], start: int, end: int, times: float) -> None:
        """Adds the duals of these minutes, as weights on the running totals."""
        for minute, sign in ((start, -times), (end, times)):
            at = min(bisect_right(self._edges, minute), len(self._edges) - 1)
            part = (minute - self._edges[at - 1]) / (self._edges[at] - self._edges[at - 1])
            weights[at] = weights.get(at, 0) + sign * part
            weights[at - 1] = weights.get(at - 1, 0) + sign * (1 - part)

    def _add_limits(self) -> list[int]:
        lp, penalty = self.lp, self._problem.prices.shift_limit
        shared = {row.limit: lp.add_row(0, penalty, {}) for row in self._rows if row.is_maximum}
        return [
            lp.add_variable(-row.least, rows={shared[row.limit]: 1} if row.is_maximum else {})
            for row in self._rows
        ]

    def _add_options(self) -> None:
        for run in self._break_runs:
            self._unknowns[run] = self.lp.add_variable(0)
            for start in (run.first, run.last):
                self._cap(run, self._span(start, start + run.length))
        for at, option in enumerate(self._problem.options):
            weights = self._span(option.start, option.end)
            for run, count in Counter(self._breaks[at]).items():
                weights[self._unknowns[run]] = -count
            for row, dual in zip(self._rows, self._limit_duals, strict=True):
                weights[dual] = row.weight(self._problem.limits_of_option[at])
            self.lp.add_row(-math.inf, option.cost, weights)

    def _add_demands(self) -> None:
        for group, demands in self._groups.items():
            weights: dict[int, float] = {}
            most = 0.0
            for (run, share, penalty, splittable), count in demands:
                middle = (run.first + run.last) // 2
                self._add_span(weights, middle, middle + run.length, count * share)
                most += count * share * (penalty * run.length if splittable else penalty)
            self._unknowns[group] = self.lp.add_variable(-1, most)
            self._cap(group, weights)


class _Totals:
    """Sums of the minutes' duals."""

    def __init__(self, duals: Vector, begin: int) -> None:
        self._totals = np.concatenate(([0.0], np.cumsum(duals)))
        self._begin = begin

    def between(self, start: int, end: int) -> float:
        return float(self._totals[end - self._begin] - self._totals[start - self._begin])

    def cheapest(self, run: _Minutes) -> tuple[float, int]:
        """The least sum over the run, and its start."""
        first, stop = run.first - self._begin, run.last - self._begin + 1
        sums = self._totals[first + run.length : stop + run.length] - self._totals[first:stop]
        at = int(sums.argmin())
        return float(sums[at]), run.first + at
