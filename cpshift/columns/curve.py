"""A Lagrangian bound for every scenario: shifts must cover the workload curve, minute by minute.

In goes a problem, and out comes a bound. Each minute has a dual. A task is worth its cheapest run
of minutes, and a shift collects its minutes less the cheapest that its breaks could take. The duals
come from a cutting-plane method. Site rules count as far as their limits are linear. Travel,
qualifications, crews, teams and other rules can only make a plan dearer, so they are left out.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpshift.api.rulebook import BoundRule
from cpshift.columns.curve_rules import RuleMultipliers, Weights, total
from cpshift.columns.rule_relaxation import RuleRelaxation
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
    uses: tuple[tuple[int, float], ...]  # of the rules' resources, divided by the share


def curve_bound(problem: Problem, budget: Budget, rules: Sequence[BoundRule] = ()) -> float:
    """No plan costs less. If the budget ends early, the bound is weaker, and 0 at worst.

    `rules` are those of the problem's scenario, such as a run's `checker.site_rules`.
    """
    relaxation, bound = RuleRelaxation(problem, rules, budget), 0.0
    if relaxation.loses_a_coarse_step:
        bound = curve_bound(problem, budget.share(0.5), [rule for rule in rules if rule.is_hard])
    return max(bound, _bound(problem, relaxation, budget))


def _bound(problem: Problem, rules: RuleRelaxation, budget: Budget) -> float:
    try:
        curve = _CurveDual(problem, rules, budget)
    except OutOfTime:
        return 0
    step, best, best_duals = rules.cost_step, 0.0, None
    most_wages = len(problem.seats) * max(rules.cost.values(), default=0)
    rounds = _MOST_ROUNDS
    if budget.steps is not None:  # so that a short counted run stays short
        rounds = min(rounds, 1 + _ROUNDS_A_STEP_A_SEAT * budget.steps // max(1, len(problem.seats)))
    if rules.resources and (best_duals := curve.duals_of_resources(budget)) is not None:
        best = curve.evaluate(best_duals)
        curve.add_cuts()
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


def _demands(
    problem: Problem, rules: RuleRelaxation, uses: Sequence[Weights]
) -> tuple[Counter[_CurveDemand], float]:
    """Those that some shift may reach, and the penalty for the others."""
    opens = min((option.start for option in problem.options), default=0)
    closes = max((option.end for option in problem.options), default=0)
    beyond_reach = 0.0
    parts_overlap = any(task.is_splittable and task.max_overlap for task in problem.tasks)
    demands: Counter[_CurveDemand] = Counter()
    barred = set[int]()
    if rules.resources:
        barred = set(range(len(problem.tasks))).difference(*rules.reach.values())
    for at, task in enumerate(problem.tasks):
        price = problem.minute_price(at)
        first = max(problem.earliest_start[at], opens - task.length + 1)
        last = min(problem.latest_start[at], closes - 1)
        if first > last or not problem.options or at in barred:
            beyond_reach += price * task.length * task.workers
            continue
        if task.is_splittable:  # at most two tasks overlap at any time
            share = 0.5 if task.max_overlap else 1
            run = _Minutes(first, last, task.length)
            scaled = tuple((rate, use / share) for rate, use in uses[at].items())
            demands[_CurveDemand(run, share, price, True, scaled)] += task.workers
            continue
        # A whole task counts only for the minutes that it surely has to itself. Of two that
        # overlap, it is enough for the later to yield, unless that may be a part.
        late = problem.allowance(at)
        length = task.length - (2 * late if parts_overlap else late)
        if length or uses[at]:
            run = _Minutes(first + late, last + late, length)
            whole = _CurveDemand(run, 1, price * task.length, False, tuple(uses[at].items()))
            demands[whole] += task.workers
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

    def __init__(self, problem: Problem, rules: RuleRelaxation, budget: Budget) -> None:
        self._problem, self._costs = problem, rules.cost
        self.lp = lp = Lp()
        with lp.building(budget):
            self._on_rules = RuleMultipliers(problem, rules, lp)
        self._demands, self.beyond_reach = _demands(problem, rules, self._on_rules.of_task)
        self._rows = limit_rows(problem.scenario.shift_limits)
        self._edges = self._choose_edges()
        self._totals = [lp.add_variable(0, math.inf if at else 0) for at in range(len(self._edges))]
        # A dearer minute does no good, and one that no shift reaches would be unbounded.
        dearest = max((demand.penalty for demand in self._demands), default=0)
        for at in range(1, len(self._edges)):
            most = (self._edges[at] - self._edges[at - 1]) * dearest
            lp.add_row(0, most, {self._totals[at]: 1, self._totals[at - 1]: -1})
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
        """The LP's: those of the stretches, then the limits', and then the rules'."""
        values = self.lp.values
        steps = np.diff([values[x] for x in self._totals])
        others = [values[x] for x in (*self._limit_duals, *self._on_rules.variables)]
        return np.maximum(0, np.concatenate((steps, others)))

    def duals_of_resources(self, budget: Budget) -> Vector | None:
        """The best that leave the minutes free. With wide windows, cuts are slow to find those."""
        with self.lp.limited_to(dict.fromkeys(self._totals, 0)):
            return self.duals() if self.lp.solve(budget) else None

    def evaluate(self, duals: Vector) -> float:
        """The bound that they prove for the tasks in reach. It notes the cuts that they break."""
        problem, widths = self._problem, np.diff(self._edges)
        of_stretches, of_limits, of_rules = np.split(
            duals, [len(widths), len(widths) + len(self._rows)]
        )
        rates = self._on_rules.values(of_rules)
        by_minute = np.repeat(of_stretches / widths, widths)
        totals = _Totals(by_minute, self._edges[0])
        price = problem.prices.unassigned_minute
        capped = _Totals(np.minimum(by_minute, price), self._edges[0])
        worth, rested = 0.0, {}
        for group, demands in self._groups.items():
            weights: dict[int, float] = {}
            constant = 0.0
            for demand, count in demands:
                run, share, penalty, splittable, uses = demand
                least, start = totals.cheapest(run)
                for_rules = sum(use * rates[rate] for rate, use in uses)
                whole = penalty * run.length if splittable else penalty
                if not splittable:
                    worth += count * share * min(least + for_rules, penalty)
                elif for_rules or penalty != price:
                    worth += count * share * self._worth_of_parts(demand, by_minute, for_rules)
                else:
                    worth += count * share * capped.cheapest(run)[0]
                if least + for_rules > whole:
                    constant += count * share * whole
                else:
                    self._add_demand(weights, demand, start, count)
            self._note(group, weights, constant)
        for run in self._break_runs:
            rested[run], start = totals.cheapest(run)
            self._note(run, self._span(start, start + run.length), 0)
        on_limits = list(zip(self._rows, self._within_penalty(of_limits), strict=True))
        of_kind = {
            kind: sum(dual * row.weight(kind) for row, dual in on_limits)
            for kind in set(problem.limits_of_option)
        }
        priced = []
        for at, cost in self._costs.items():
            option, runs = problem.options[at], self._breaks[at]
            collected = totals.between(option.start, option.end) - sum(rested[run] for run in runs)
            collected -= total(self._on_rules.of_option[at], rates)
            priced.append((cost, cost - collected - of_kind[problem.limits_of_option[at]]))
        terms = [worth, *(dual * row.least for row, dual in on_limits)]
        terms += self._on_rules.gains(rates)
        return pricing_bound(sum(terms) - _ROUNDING * sum(map(abs, terms)), priced)

    def _worth_of_parts(self, demand: _CurveDemand, by_minute: Vector, for_rules: float) -> float:
        """Each minute has its share of what the rules add, and is worth at most its penalty."""
        run, begin = demand.run, self._edges[0]
        minutes = by_minute[run.first - begin : run.last + run.length - begin]
        capped = np.minimum(minutes + for_rules / run.length, demand.penalty)
        return _Totals(capped, run.first).cheapest(run)[0]

    def _within_penalty(self, duals: Vector) -> list[float]:
        """The limits' duals, cut back so that no excess has a negative reduced cost."""
        room = {row.limit: self._problem.prices.shift_limit for row in self._rows}
        found: list[float] = duals.tolist()
        for at, row in enumerate(self._rows):
            if row.is_priced:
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
            left, right = self._totals[at - 1], self._totals[at]
            weights[right] = weights.get(right, 0) + sign * part
            weights[left] = weights.get(left, 0) + sign * (1 - part)

    def _add_demand(self, weights: Weights, demand: _CurveDemand, start: int, count: int) -> None:
        """Adds what so many seats are worth if they start then, with their use of resources."""
        times = count * demand.share
        self._add_span(weights, start, start + demand.run.length, times)
        for rate, use in demand.uses:
            weights[rate] = weights.get(rate, 0) + times * use

    def _add_limits(self) -> list[int]:
        lp, penalty = self.lp, self._problem.prices.shift_limit
        shared = {row.limit: lp.add_row(0, penalty, {}) for row in self._rows if row.is_priced}
        return [
            lp.add_variable(-row.least, rows={shared[row.limit]: 1} if row.is_priced else {})
            for row in self._rows
        ]

    def _add_options(self) -> None:
        for run in self._break_runs:
            self._unknowns[run] = self.lp.add_variable(0)
            for start in (run.first, run.last):
                self._cap(run, self._span(start, start + run.length))
        for at, cost in self._costs.items():
            option = self._problem.options[at]
            weights = self._span(option.start, option.end)
            weights |= {x: -weight for x, weight in self._on_rules.of_option[at].items()}
            for run, count in Counter(self._breaks[at]).items():
                weights[self._unknowns[run]] = -count
            for row, dual in zip(self._rows, self._limit_duals, strict=True):
                weights[dual] = row.weight(self._problem.limits_of_option[at])
            self.lp.add_row(-math.inf, cost, weights)

    def _add_demands(self) -> None:
        for group, demands in self._groups.items():
            weights: dict[int, float] = {}
            most = 0.0
            for demand, count in demands:
                run, share, penalty, splittable, _ = demand
                self._add_demand(weights, demand, (run.first + run.last) // 2, count)
                most += count * share * (penalty * run.length if splittable else penalty)
            self._unknowns[group] = self.lp.add_variable(-1, most)
            if any(use < 0 for demand, _ in demands for _, use in demand.uses):
                # Work that helps a shift to reach a minimum can be worth less than nothing.
                self.lp.bound_variable(self._unknowns[group], -math.inf, most)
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
