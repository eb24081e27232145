"""The flow relaxation of a task plan, and the bound that any duals of it prove.

Workers flow through a time-space network, and cover the tasks on their paths. Shifts are bought
apart from that, and balance rows tie the two together: as many paths start, end or take a break at
each time as the shifts do. In goes a problem. Out come the rows and the networks.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cpshift.columns.flow.network import FREE, Network, TooLarge
from cpshift.columns.flow.pools import Pool
from cpshift.columns.flow.routes import Events, Routes, Trips
from cpshift.columns.flow.rows import Row, Rows
from cpshift.columns.flow.work import ENTROPY, GRID, Work
from cpshift.mip.generation import MOST_COLUMNS, pricing_bound
from cpshift.mip.limits import LimitRow, limit_rows
from cpshift.mip.lp import Vector
from cpshift.model.calendar import Option
from cpshift.model.fields import on_day
from cpshift.model.problem import Problem
from cpshift.runtime.budget import Budget

_ROUNDING = 1e-11  # what floating point can lose along a path, as a share of the largest sum
_LARGEST_FACTOR = 10  # for the duals, and so for their rounding errors


class _Shift(NamedTuple):
    """An option in a pool: its kind of arc, and for each break the kinds of its possible times."""

    option: int
    kind: int
    breaks: list[list[int]]


class _PoolModel(NamedTuple):
    events: Events
    routes: Routes
    shifts: list[_Shift]


class FlowRelaxation:
    """`costs` has those of the options that may be used. `rate` is the least for a minute.

    It raises `TooLarge` for more than `most_arcs`, and `OutOfTime` if the budget ends.
    """

    def __init__(
        self,
        problem: Problem,
        costs: Mapping[int, float],
        pools: Sequence[Pool],
        most_arcs: int,
        budget: Budget,
    ) -> None:
        self._problem, self._costs = problem, costs
        self.rows = Rows()
        options = problem.options
        most_arcs -= sum(_arcs_to_buy(options[at]) for pool in pools for at in pool.options)
        if most_arcs < 0:
            raise TooLarge
        rates = [cost / (options[at].end - options[at].start) for at, cost in costs.items()]
        self.rate = min((rate for rate in rates if rate), default=0)
        work, trips = Work(problem, self.rows, self.rate, budget), self._trips()
        self._limits: dict[int, LimitRow] = {}  # by row
        for limit in limit_rows(problem.scenario.shift_limits):
            price = problem.prices.shift_limit if limit.is_priced else math.inf
            self._limits[self.rows.add(Row(limit.least, 0, price))] = limit
        self._holders = {  # limits on qualifications, by row
            self.rows.add(Row(-limit.max, 0, problem.prices.qualification_limit)): limit
            for limit in problem.scenario.qualifications.limits
        }
        self._pools: list[_PoolModel] = []
        for pool in pools:
            budget.require_time()
            events, shifts = self._add_shifts(pool)
            clusters = work.clusters(pool.tasks, min(events.starts), max(events.ends))
            routes = Routes(clusters, events, trips, most_arcs, budget)
            most_arcs -= len(routes.network.tail)
            self._pools.append(_PoolModel(events, routes, shifts))
        self._empty = {at: self.rows.add_kind(self._on_limits(at), costs[at]) for at in costs}
        self.routes = [pool.routes.network for pool in self._pools]
        self.purchases = self._purchases()

    def first_duals(self, temperature: float) -> Vector:
        """So low that next to nothing flows, but for tasks on no path: those have their penalty."""
        rows = self.rows
        duals = rows.field("guess") - temperature * rows.field("entropy")
        on_paths = np.zeros(len(rows.cost))
        for network in (*self.routes, self.purchases):
            network.paths.count_usable(on_paths.data)
        is_uncovered = (rows.activity(on_paths, 2) == 0) & (rows.field("entropy") > 0)
        highest = rows.field("highest")
        return np.where(is_uncovered & np.isfinite(highest), highest, np.minimum(duals, highest))

    def bound(self, duals: Vector, budget: Budget) -> float:
        """What any duals prove."""
        duals = self._within_penalties(duals)
        least = self.least_reduced_costs(duals, budget)
        priced = [(self._costs[option], reduced) for option, reduced in least.items()]
        return max(self._proven(duals, priced), self._proven_scaled_up(duals, priced))

    def least_reduced_costs(self, duals: Vector, budget: Budget) -> dict[int, float]:
        """By option: no shift's is less. Only the paths from its own start to its end count."""
        reward = self.rows.rewards(duals)
        least = {option: -reward[kind] for option, kind in self._empty.items()}
        for pool in self._pools:
            for option, reduced in self._priced(pool, reward, budget):
                least[option] = min(least[option], reduced)
        return least

    def _proven(self, duals: Vector, priced: Sequence[tuple[float, float]]) -> float:
        terms = duals * self.rows.field("least")
        # No shift with a task has less than a minute of it. Only a limit makes an empty one pay.
        minutes = sum(task.workers * task.length for task in self._problem.tasks)
        most = MOST_COLUMNS if self._limits else min(MOST_COLUMNS, minutes)
        return pricing_bound(float(terms.sum() - _ROUNDING * np.abs(terms).sum()), priced, most)

    def _proven_scaled_up(self, duals: Vector, priced: Sequence[tuple[float, float]]) -> float:
        """Smoothing leaves every shift worth less than it costs, so the duals have room to grow.

        A shift's worth grows in step with them, unless it has paid for travel. A task's dual may
        stop at its penalty, which only makes shifts worth less, but a limit's may not.
        """
        worths = [(cost, cost - reduced) for cost, reduced in priced]
        factor = min((cost / worth for cost, worth in worths if worth > 0), default=1)
        if self._problem.scenario.travel_price or not 1 < factor < _LARGEST_FACTOR:
            return 0
        scaled = self._within_penalties(factor * duals)
        if any(scaled[row] != factor * duals[row] for row in (*self._limits, *self._holders)):
            return 0
        factor *= 1 + _ROUNDING
        return self._proven(scaled, [(cost, cost - factor * worth) for cost, worth in worths])

    def _priced(
        self, pool: _PoolModel, reward: Vector, budget: Budget
    ) -> Iterator[tuple[int, float]]:
        """Each option, and the least reduced cost that a shift of it with a task can have."""
        events, routes, options = pool.events, pool.routes, self._problem.options
        by_start = defaultdict(list)
        for shift in pool.shifts:
            by_start[options[shift.option].start].append(shift)
        found = np.empty(routes.network.nodes)
        for start, shifts in by_start.items():
            budget.require_time()
            last = routes.home[max(options[shift.option].end for shift in shifts)]
            routes.network.paths.best_from(routes.out[start], last, reward.data, found.data)
            for option, kind, breaks in shifts:
                end = options[option].end
                terms = [reward[events.starts[start]], reward[events.ends[end]], reward[kind]]
                terms += [reward[times].max() for times in breaks]
                terms.append(found[routes.home[end]])
                yield option, -sum(terms) - _ROUNDING * sum(map(abs, terms))

    def _within_penalties(self, duals: Vector) -> Vector:
        """A limit's two maximums share one excess, and so one penalty."""
        duals = duals.clip(self.rows.field("lowest"), self.rows.field("highest"))
        room = {limit.limit: self._problem.prices.shift_limit for limit in self._limits.values()}
        for row, limit in self._limits.items():
            if limit.is_priced:
                duals[row] = min(duals[row], room[limit.limit])
                room[limit.limit] -= duals[row]
        return duals

    def _trips(self) -> Trips:
        minutes = np.array(self._problem.travel, np.int64)
        if not (price := self._problem.scenario.travel_price):
            return Trips(minutes, np.full_like(minutes, FREE))
        lengths, which = np.unique(minutes, return_inverse=True)
        kinds = np.array([self.rows.add_kind({}, price * length) for length in lengths.tolist()])
        return Trips(minutes, kinds[which].reshape(minutes.shape))

    def _on_limits(self, option: int) -> dict[int, float]:
        kind = self._problem.limits_of_option[option]
        return {row: limit.weight(kind) for row, limit in self._limits.items()}

    def _add_shifts(self, pool: Pool) -> tuple[Events, list[_Shift]]:
        """A path adds 1 to the balance row of each of its events, and a shift takes 1 from it."""
        rows, rate = self.rows, self.rate
        begin = min(self._problem.options[at].start for at in pool.options)
        starts: dict[int, int] = {}  # rows, by minute
        ends: dict[int, int] = {}
        breaks: dict[int, dict[int, int]] = defaultdict(dict)
        taking: dict[int, int] = {}  # the kind by which a shift takes a break, by row

        def row_at(known: dict[int, int], minute: int, row: Row) -> int:
            if minute not in known:
                known[minute] = rows.add(row)
            return known[minute]

        shifts = []
        for at in pool.options:
            option, choices = self._problem.options[at], []
            for rule in option.shift_type.breaks:
                if rule.length < GRID:  # it is taken for waiting
                    continue
                first = option.start + rule.earliest
                minutes = range(first - first % GRID, option.start + rule.latest + 1, GRID)
                balance = Row(guess=rate * rule.length, entropy=ENTROPY)
                times = [row_at(breaks[rule.length], minute, balance) for minute in minutes]
                taking |= {row: rows.add_kind({row: -1}) for row in times if row not in taking}
                choices.append([taking[row] for row in times])
            weights = self._on_limits(at)
            for row, limit in self._holders.items():
                if limit.qualification in pool.counted and on_day(limit.days, option.day):
                    weights[row] = -1
            weights[row_at(starts, option.start, Row(guess=rate * (option.start - begin)))] = -1
            weights[row_at(ends, option.end, Row(guess=rate * (begin - option.end)))] = -1
            shifts.append(_Shift(at, rows.add_kind(weights, self._costs[at]), choices))

        def kinds(known: dict[int, int]) -> dict[int, int]:
            return {minute: rows.add_kind({row: 1}) for minute, row in known.items()}

        by_length = {length: kinds(known) for length, known in breaks.items()}
        return Events(kinds(starts), kinds(ends), by_length), shifts

    def _purchases(self) -> Network:
        """A network with a path for each shift and each timing of its breaks."""
        shifts = [shift for pool in self._pools for shift in pool.shifts]
        if self._limits:
            shifts += [_Shift(option, kind, []) for option, kind in self._empty.items()]
        arcs, lasts, node = [], [], 0
        for _, kind, breaks in shifts:
            node += 1
            arcs.append((0, node, kind))
            for times in breaks:
                node += 1
                arcs += [(node - 1, node, time) for time in times]
            lasts.append(node)
        arcs += [(last, node + 1, FREE) for last in lasts]
        return Network(node + 2, *np.array(arcs, np.int64).T)


def _arcs_to_buy(option: Option) -> int:
    """At most, in the network of purchases."""
    breaks = option.shift_type.breaks
    return 2 + sum(2 + (rule.latest - rule.earliest) // GRID for rule in breaks)
