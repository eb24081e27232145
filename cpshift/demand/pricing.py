"""The pricing problem of shift design, by prefix sums or by dynamic programming.

In go prices for each step of each curve and for each task: the duals of an LP, or the marginal
prices of a design. Out come the most that one worker can earn on each variant, and the breaks,
tasks and curves that earn it. Earnings less cost are the *profit*: minus the reduced cost.
"""

from __future__ import annotations

import math

from cpshift.coverage.staffing import CurveStaffing
from cpshift.coverage.variants import in_time
from cpshift.demand.grid import NO_BREAK, Grid
from cpshift.kernel.arrays import Floats, floats, ints, ints_of, packed
from cpshift.runtime.budget import Budget

_NOTHING = -1e30  # the value of a state that cannot be reached
_ROUNDING = 1e-9


class VariantPricing:
    """Steps count from the grid's first. `price` has a row of `width` steps for each curve.

    Without tasks and with free switching, sums of prices decide. Otherwise there is a cell for each
    step and number of breaks behind. `_fresh` is the best value just after a task, a break or the
    start; `_ended` may add a stretch on one curve to that; `_running` holds the open stretches.
    """

    def __init__(self, grid: Grid, task_price: Floats, budget: Budget | None = None) -> None:
        """`task_price` stays the caller's to change. With a budget, it may raise `OutOfTime`."""
        curves = grid.curves
        self.width = grid.last - grid.first
        self.price, self.task_price = floats(len(curves.names) * self.width), task_price
        self.cap = math.inf  # on what a step is worth, on a curve or in a task
        self.group = ints_of(grid.group)
        self.curves_at, self.curves = packed(grid.groups)
        self._origin, self._step = grid.first, curves.step
        self._is_plain, self._switches = grid.is_plain, grid.design.switching == "free"
        self._sums = floats(len(grid.groups) * (self.width + 1))
        self._set_up_variants(grid, budget)
        if grid.tasks:
            self._set_up_deadlines(grid, budget)
        self._set_up_tasks(grid)
        most = max([0] + [len(kind.breaks) for kind in grid.scenario.shift_types])
        longest = max(map(len, grid.spans), default=0)
        self._chosen, self._depth = ints(most), most + 1
        cells = (longest + 1) * self._depth
        self._fresh, self._ended = floats(cells), floats(cells)
        self._fresh_from, self._ended_from = ints(cells), ints(cells)
        self._by_task, self._by_break, self._by_curve = ints(cells), ints(cells), ints(cells)
        self._running = floats(self._depth * len(curves.names))
        self._since = ints(self._depth * len(curves.names))
        self._longest_twin = ints_of(grid.longest_twins(budget))
        self._tabled = -1  # the variant that the table is for
        self._lanes = 1  # curves with stretches of their own

    def _set_up_variants(self, grid: Grid, budget: Budget | None) -> None:
        """Each variant's steps, its breaks from `_breaks_at` on, and their starts."""
        count = len(grid.variants)
        self.cost, self.begin, self.end = floats(count), ints(count), ints(count)
        self._opens, self._closes = ints(count), ints(count)
        breaks_at, starts_at, starts, lengths = ints(1), ints(1), ints(0), ints(0)
        for at, variant in enumerate(in_time(grid.variants, budget)):
            span, active = grid.spans[at], grid.active[at]
            self.cost[at] = variant.cost
            self.begin[at], self.end[at] = span.start - self._origin, span.stop - self._origin
            self._opens[at] = active.start - self._origin
            self._closes[at] = self._opens[at] + len(active)
            for rule, own in zip(variant.option.shift_type.breaks, variant.starts, strict=True):
                starts.extend(own)
                starts_at.append(len(starts))
                lengths.append(rule.length)
            breaks_at.append(len(lengths))
        self._breaks_at, self._starts_at = breaks_at, starts_at
        self._starts, self._length = starts, lengths

    def _set_up_deadlines(self, grid: Grid, budget: Budget | None) -> None:
        """In minutes: when each variant is free for tasks, and the windows of its breaks."""
        kinds = {kind.id: at for at, kind in enumerate(grid.scenario.shift_types)}
        count = len(grid.variants)
        self._ready, self._due, self._kind = ints(count), ints(count), ints(count)
        earliest, latest = ints(0), ints(0)
        for at, variant in enumerate(in_time(grid.variants, budget)):
            option = variant.option
            role = grid.curves.roles[option.shift_type.id]
            self._ready[at] = option.start + role.preparation
            self._due[at] = option.end - role.wrap_up
            self._kind[at] = kinds[option.shift_type.id] * len(grid.tasks)  # its row of `_may`
            for rule in option.shift_type.breaks:
                earliest.append(option.start + rule.earliest)
                latest.append(option.start + rule.latest)
        self._earliest, self._latest = earliest, latest

    def _set_up_tasks(self, grid: Grid) -> None:
        """When each task starts and ends, and which shift types have the skills for it."""
        curves = grid.curves
        starting: list[list[int]] = [[] for _ in range(self.width + 1)]
        for task, steps in enumerate(grid.task_steps):
            if grid.first <= steps.start and steps.stop <= grid.last:
                starting[steps.start - grid.first].append(task)
        self._tasks_at, self._tasks = packed(starting)
        self._task_end = ints_of([steps.stop - grid.first for steps in grid.task_steps])
        self._leave = ints_of([curves.away(task)[0] for task in grid.tasks])
        self._back = ints_of([curves.away(task)[1] for task in grid.tasks])
        minute = curves.setting.calendar.minute
        self._task_start = ints_of([minute(task.start) for task in grid.tasks])
        self._room = ints_of([task.length * task.contains_break for task in grid.tasks])
        self._may = ints_of(
            [
                kind.qualifications is None or set(task.qualifications) <= set(kind.qualifications)
                for kind in grid.scenario.shift_types
                for task in grid.tasks
            ]
        )

    def set_marginal_prices(self, staffing: CurveStaffing, first: int, last: int) -> None:
        """In these steps, each curve pays what one more worker would save there, up to `cap`."""
        for step in range(first, last):
            for curve in range(staffing.curves):
                gain = staffing.gain_on(curve, step + self._origin)
                self.price[curve * self.width + step] = min(gain, self.cap)
        self.prepare(first, last)

    def prepare(self, first: int, last: int) -> None:
        """Call it after any price has changed, for the steps that variants will be asked about."""
        self._tabled = -1
        if not self._is_plain:
            return
        for group in range(len(self.curves_at) - 1):
            base = group * (self.width + 1)
            for step in range(first, last):
                curve = self.best_curve(group, step)
                gain = self.price[curve * self.width + step] if curve >= 0 else 0.0
                self._sums[base + step + 1] = self._sums[base + step] + gain

    def best_curve(self, group: int, step: int) -> int:
        """The group's curve that pays most in this step; -1 if it has none."""
        best = -1
        for at in range(self.curves_at[group], self.curves_at[group + 1]):
            curve = self.curves[at]
            if (
                best < 0
                or self.price[curve * self.width + step] > self.price[best * self.width + step]
            ):
                best = curve
        return best

    def profits(self, extra: Floats, out: Floats) -> None:
        """For every variant: its earnings and `extra`, less its cost. A very low extra skips it."""
        self.prepare(0, self.width)
        self.fill_profits(extra, out, 0, len(self.cost))

    def fill_profits(self, extra: Floats, out: Floats, first: int, last: int) -> None:
        """The same for the variants from `first` up to `last`, at prices that are prepared."""
        for variant in range(first, last):
            earned = self.earnings(variant) if extra[variant] > _NOTHING else 0.0
            out[variant] = earned + extra[variant] - self.cost[variant]

    def best_chain(self, profits: Floats) -> list[int]:
        """The variants that do not overlap, and together have the most profit: a longest path."""
        best, choice = floats(self.width + 1), ints(self.width + 1)  # from each step on
        variant = len(self.cost) - 1
        for step in range(self.width - 1, -1, -1):
            best[step], choice[step] = best[step + 1], -1
            least = best[step] + _ROUNDING
            while variant >= 0 and self.begin[variant] == step:
                value = profits[variant] + best[self.end[variant]]
                if value > least and value >= best[step]:
                    best[step], choice[step] = value, variant
                variant -= 1
        chain, step = [], 0
        while step < self.width:
            if choice[step] < 0:
                step += 1
            else:
                chain.append(choice[step])
                step = self.end[choice[step]]
        return chain

    def earnings(self, variant: int) -> float:
        """What the variant's best shift earns."""
        if self._is_plain:
            return self._by_sums(variant)
        if self._tabled != self._longest_twin[variant]:
            self._fill_table(self._longest_twin[variant])
        count = self._breaks_at[variant + 1] - self._breaks_at[variant]
        return self._ended[(self.end[variant] - self.begin[variant]) * self._depth + count]

    def found(self, variant: int) -> tuple[tuple[int, ...], tuple[int, ...], list[tuple[int, int]]]:
        """The breaks and tasks of the variant's best shift, and each of its steps' curves."""
        self._tabled = -1
        self.earnings(variant)
        self._tabled = -1
        count = self._breaks_at[variant + 1] - self._breaks_at[variant]
        if self._is_plain:
            return tuple([self._chosen[number] for number in range(count)]), (), []
        breaks, served = [NO_BREAK] * count, []
        tasks: list[int] = []
        cell = (self.end[variant] - self.begin[variant]) * self._depth + count
        while True:
            fresh = self._ended_from[cell]
            for position in range(fresh // self._depth, cell // self._depth):
                step = self.begin[variant] + position
                if self._serves(variant, step):
                    served.append(
                        (step + self._origin, self._curve(variant, self._by_curve[cell], step))
                    )
            if fresh == 0:
                return tuple(breaks), tuple(sorted(tasks)), sorted(served)
            cell = self._fresh_from[fresh]
            if self._by_task[fresh] >= 0:
                tasks.append(self._by_task[fresh])
            else:
                breaks[cell % self._depth] = self._by_break[fresh]

    def _serves(self, variant: int, step: int) -> bool:
        group = self.group[variant]
        has_curves = self.curves_at[group] < self.curves_at[group + 1]
        return has_curves and self._opens[variant] <= step < self._closes[variant]

    def _curve(self, variant: int, lane: int, step: int) -> int:
        """The curve that a lane serves in this step. With free switching there is only one lane."""
        if self._switches:
            return self.best_curve(self.group[variant], step)
        return self.curves[self.curves_at[self.group[variant]] + lane]

    def _first_step(self, minute: int) -> int:
        return minute // self._step - self._origin

    def _step_after(self, minute: int) -> int:
        return -(-minute // self._step) - self._origin

    def _by_sums(self, variant: int) -> float:
        """All active steps, less the cheapest place for each break, which goes into `_chosen`."""
        base = self.group[variant] * (self.width + 1)
        opens, closes = self._opens[variant], self._closes[variant]
        if opens == closes:
            opens = closes = self.begin[variant]
        total = self._sums[base + closes] - self._sums[base + opens]
        for rule in range(self._breaks_at[variant], self._breaks_at[variant + 1]):
            least = -_NOTHING
            for at in range(self._starts_at[rule], self._starts_at[rule + 1]):
                first = min(max(self._first_step(self._starts[at]), opens), closes)
                last = min(
                    max(self._step_after(self._starts[at] + self._length[rule]), opens), closes
                )
                if self._sums[base + last] - self._sums[base + first] < least:
                    least = self._sums[base + last] - self._sums[base + first]
                    self._chosen[rule - self._breaks_at[variant]] = self._starts[at]
            total -= least
        return total

    def _fill_table(self, variant: int) -> None:
        """The forward pass. A shorter shift with the same start reads its value off the table."""
        self._tabled = variant
        size, group = self.end[variant] - self.begin[variant], self.group[variant]
        count = self._breaks_at[variant + 1] - self._breaks_at[variant]
        self._lanes = (
            1 if self._switches else max(1, self.curves_at[group + 1] - self.curves_at[group])
        )
        for cell in range((size + 1) * self._depth):
            self._fresh[cell] = _NOTHING
        for at in range(self._depth * self._lanes):
            self._running[at] = _NOTHING
        self._fresh[0] = 0.0
        for position in range(size + 1):
            step = self.begin[variant] + position
            for taken in range(count + 1):
                cell = position * self._depth + taken
                self._extend_stretches(variant, cell, taken, step)
                if self._ended[cell] > _NOTHING and position < size:
                    if taken < count:
                        self._take_break(variant, cell, taken, step)
                    for at in range(self._tasks_at[step], self._tasks_at[step + 1]):
                        self._take_task(variant, cell, taken, self._tasks[at])

    def _extend_stretches(self, variant: int, cell: int, taken: int, step: int) -> None:
        """Begins stretches here, ends the best one, and takes them all through the step."""
        serves = self._serves(variant, step)
        self._ended[cell] = _NOTHING
        for lane in range(self._lanes):
            at = taken * self._lanes + lane
            if self._fresh[cell] > self._running[at]:
                self._running[at], self._since[at] = self._fresh[cell], cell
            if self._running[at] > self._ended[cell]:
                self._ended[cell], self._ended_from[cell] = self._running[at], self._since[at]
                self._by_curve[cell] = lane
            if serves and self._running[at] > _NOTHING:
                self._running[at] += self.price[
                    self._curve(variant, lane, step) * self.width + step
                ]

    def _take_break(self, variant: int, cell: int, taken: int, step: int) -> None:
        rule = self._breaks_at[variant] + taken
        for at in range(self._starts_at[rule], self._starts_at[rule + 1]):
            if self._first_step(self._starts[at]) == step:
                after = self._step_after(self._starts[at] + self._length[rule])
                self._relax(variant, cell, after, taken + 1, -1, self._starts[at])

    def _take_task(self, variant: int, cell: int, taken: int, task: int) -> None:
        """Does the task, and also lets it stand in for each next break that fits inside it."""
        if self._leave[task] < self._ready[variant] or self._back[task] > self._due[variant]:
            return
        if not self._may[self._kind[variant] + task]:
            return
        self._relax(variant, cell, self._task_end[task], taken, task, 0)
        for rule in range(self._breaks_at[variant] + taken, self._breaks_at[variant + 1]):
            start = max(self._task_start[task], self._earliest[rule])
            last = self._task_start[task] + self._room[task] - self._length[rule]
            if start > min(self._latest[rule], last):
                return
            taken += 1
            self._relax(variant, cell, self._task_end[task], taken, task, 0)

    def _relax(self, variant: int, cell: int, step: int, taken: int, task: int, start: int) -> None:
        """Offers a later cell the way there from this one, by a task, or with -1 by a break."""
        target = (step - self.begin[variant]) * self._depth + taken
        value = self._ended[cell]
        if task >= 0:
            value += min(
                self.task_price[task], self.cap * (target // self._depth - cell // self._depth)
            )
        if value > self._fresh[target]:
            self._fresh[target], self._fresh_from[target] = value, cell
            self._by_task[target], self._by_break[target] = task, start
