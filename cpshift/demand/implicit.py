"""Shift design with implicit breaks, by forward and backward rows (Herbers, 2005, chapter 8).

In goes a design run on a plain grid. Out come a bound and a design, from one integer programme in
which breaks are counted by their start, not by their shift.

Shifts whose breaks are alike share one count for each start. Two chains of rows let no break be
taken before a window has opened, or be missing when one closes. That is enough only if no window
lies strictly inside another (extraordinary overlap), so windows are first sorted into layers.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.coverage.rows import StaffingRows
from cpshift.demand.grid import Grid, Pattern
from cpshift.demand.model import DesignModel
from cpshift.demand.run import DesignRun
from cpshift.demand.type_bound import bound_types
from cpshift.mip.diving import Rounding, dive
from cpshift.mip.lp import WHOLE, Vector
from cpshift.runtime.budget import Budget

_FOR_THE_DIVE = 0.5  # of the budget, at most
_NEARLY = 0.85  # a dive rounds all such fractions up at once
_TRACE = 1e-4  # of a shift: too little to matter, but well above the solver's tolerance
_VARIANTS_A_CHECK = 1000  # between two looks at the budget
# At the root, HiGHS goes through each value of each whole variable, up to the widest range. With
# millions that takes minutes, in which it ignores the clock. So a model with more than the most
# values is first solved near the LP's solution, and that incumbent then narrows the ranges.
_WIDEST_RANGE, _MOST_VALUES, _NEAR = 1024, 300_000, 15


class _Rest(NamedTuple):
    """One way to take a break: its minute, and the steps that it takes from the curves."""

    start: int
    steps: range


_Window = tuple[_Rest, ...]


class _WindowLayer(NamedTuple):
    """Its `rests` are in order of time, and each window is a run of them."""

    group: int
    rests: list[_Rest]
    windows: dict[_Window, list[tuple[int, int]]]  # each variant and break number that has it


class ImplicitModel(DesignModel):
    """For a plain grid. Steps between *action times*, where staffing can change, share a row."""

    @staticmethod
    def size(grid: Grid) -> int:
        """About how many variables it would have."""
        pieces = 20 if grid.design.squared else 2
        per_step = sum(len(group) for group in grid.groups if len(group) > 1)
        return len(grid.variants) + grid.curves.steps * (per_step + pieces * len(grid.curves.names))

    def __init__(self, run: DesignRun) -> None:
        super().__init__(run)
        grid, lp = self.grid, self.lp
        self._layers = list(_layers(grid, run.budget))
        with lp.building(run.budget):
            self._staffing = StaffingRows(lp, grid.coverage(grid.groups), self._action_times())
            self._prices = self._staffing.prices
            weights = [
                self._staffing.weights(grid.group[at], grid.active[at], 1)
                for at in _variants(grid, run.budget)
            ]
            self._taken = [self._add_layer(layer, weights) for layer in self._layers]
            for at, variant in enumerate(grid.variants):
                self._add_shift(at, variant.cost, weights[at])
        self._shifts = np.array(self._variables, int)  # by variant

    def solve(self, budget: Budget) -> bool:
        return self.lp.solve(budget)

    def bound(self, budget: Budget) -> bool:
        bound_types(self.run, budget)
        if solved := self.solve(budget):
            self._raise_bound(self.lp.lagrangian_bound() + self._constant)
        return solved

    def promise(self) -> Vector:
        return np.bincount(self._types, self.gains(), len(self.grid.types)).astype(float)

    def gains(self) -> Vector:
        """By variant, what one more shift of it would save at the present duals."""
        return np.asarray(np.maximum(0, -self.lp.reduced_costs()[self._shifts]))

    def alternative_gains(self, wanted: NDArray[np.bool_], budget: Budget) -> Vector | None:
        """The `gains` at the optimal duals that make those of the `wanted` variants least.

        The LP finds them if it may use a trace of each. None if the budget ended first.
        """
        barred = ~np.isin(self._types, list(self.allowed))
        variables = self._shifts[wanted & barred].tolist()
        self.lp.bound_variables(variables, _TRACE)
        gains = self.gains() if self.solve(budget) else None
        self.lp.bound_variables(variables, 0)
        return gains

    def make_whole(self, budget: Budget) -> None:
        """With every type allowed, it also raises the run's bound."""
        if not self.solve(budget) or self.offer_if_whole():
            return
        lp, run = self.lp, self.run
        bound, reduced = lp.lagrangian_bound() + self._constant, lp.reduced_costs().tolist()
        self._dive(budget.share(_FOR_THE_DIVE))
        if run.is_close_enough():
            return
        useful = dict.fromkeys(lp.whole, math.inf)
        if not _has_shares(self.grid):
            for variant in _variants(self.grid, run.budget):
                useful[self._variables[variant]] = self.most_shifts(variant)

        def affordable() -> dict[int, float]:
            """Reduced-cost fixing: more of a variable would cost more than the incumbent does."""
            most, room = dict(useful), max(0, run.best_cost() - bound)
            for x in most:
                if reduced[x] > WHOLE and room < math.inf:
                    most[x] = min(most[x], math.floor(room / reduced[x] + WHOLE))
            return most

        most = affordable()
        ranges = (min(most[x], lp.bounds_of(x)[1], _WIDEST_RANGE) for x in most)
        if sum(ranges) > _MOST_VALUES:
            near = {x: min(most[x], math.ceil(lp.values[x]) + _NEAR) for x in most}
            self._solve_mip(near, budget)
            if not lp.is_settled or run.is_close_enough():
                return
            most = affordable()
        incumbent = run.best_cost()
        self._solve_mip(most, budget)
        if not self.grid.counts_types:
            self._raise_bound(min(lp.mip_bound + self._constant, incumbent))

    def _dive(self, budget: Budget) -> None:
        """Offers the run a first design. On a week with breaks, HiGHS finds none for long."""
        lp, whole, steps = self.lp, np.array(self.lp.whole), count()

        def roundings() -> list[Rounding]:
            """Just one: it keeps whole shifts and breaks, and rounds up the largest fractions."""
            values = np.asarray(lp.values)[whole]
            least = np.floor(values + WHOLE)
            fractions = values - least
            if fractions.max() < WHOLE or next(steps) > len(whole):
                return []
            least[fractions >= _NEARLY] += 1
            if fractions.max() < _NEARLY:
                least[fractions.argmax()] += 1
            pairs = zip(whole[least > 0].tolist(), least[least > 0].tolist(), strict=True)
            return [{x: (n, math.inf) for x, n in pairs if n > lp.bounds_of(x)[0]}]

        cutoff = self.run.best_cost() - self._constant
        if dive(lp, roundings, lambda _: self.solve(budget), cutoff=cutoff):
            self.offer_if_whole()

    def _solve_mip(self, most: dict[int, float], budget: Budget) -> None:
        """Offers the run the best design that it finds within these upper bounds."""
        start = self._start()
        if start and any(shifts > most[x] for x, shifts in start.items()):
            start = None
        with self.lp.limited_to(most):
            if self.lp.solve_mip(budget, start):
                self.run.offer(list(self._patterns()))

    def solve_directly(self, budget: Budget) -> None:
        """With a yes or no for each type. It ends this model's use."""
        grid, lp, uses = self.grid, self.lp, {}
        for kind, variants in enumerate(grid.variants_of_type):
            uses[kind] = lp.add_variable(grid.design.shift_type_cost, 1, whole=True)
            for variant in variants:
                weights = {uses[kind]: self.most_shifts(variant), self._variables[variant]: -1}
                lp.add_row(0, math.inf, weights)
            if budget.is_spent():
                return
        lp.add_row(0, grid.most_types, dict.fromkeys(uses.values(), 1))
        used = {grid.type[pattern.variant] for pattern in self.run.promising}
        if lp.solve_mip(budget, {uses[kind]: kind in used for kind in uses}):
            self.run.offer(list(self._patterns()))
        if not _has_shares(grid):  # with them, `most_shifts` is only a guess
            self.run.raise_bound(lp.mip_bound + self._constant)

    def most_shifts(self, variant: int) -> int:
        """No more of a variant are of use, unless they lift a share."""
        grid, steps = self.grid, self.grid.active[variant]
        rows = [row for step in steps if (row := grid.curves.row(step)) >= 0]
        curves = [grid.curves.demand[curve] for curve in grid.groups[grid.group[variant]]]
        peak = max((sum(curve[row] for curve in curves) for row in rows), default=0)
        most = peak
        if grid.variants[variant].starts:  # during breaks, a shift may only relieve another
            most *= 1 + len(rows)
        if _has_shares(grid):
            most *= 10
        return most + sum(limit.min for limit in grid.limits)

    def _start(self) -> dict[int, float] | None:
        """The incumbent as a MIP start, if its types are allowed."""
        patterns = self.run.promising
        if not self.allowed.issuperset(self.grid.type[pattern.variant] for pattern in patterns):
            return None
        start = dict.fromkeys(self._variables, 0.0)
        for pattern in patterns:
            start[self._variables[pattern.variant]] += 1
        return start

    def _action_times(self) -> list[int]:
        grid = self.grid
        spans = [*grid.active, *(rest.steps for layer in self._layers for rest in layer.rests)]
        times = {
            0,
            *(grid.curves.row(edge) for steps in spans for edge in (steps.start, steps.stop)),
        }
        if any(len(group) > 1 for group in grid.groups):  # who serves what follows the demand
            needs = list(zip(*grid.curves.demand, strict=True))
            times |= {step for step in range(1, len(needs)) if needs[step] != needs[step - 1]}
        return sorted(times - {-1})

    def _add_layer(self, layer: _WindowLayer, weights: list[dict[int, float]]) -> list[int]:
        """Returns the variables that count its rests, and adds to the variants' weights."""
        lp, position = self.lp, {rest: at for at, rest in enumerate(layer.rests)}
        opened, closed = ([lp.add_row(0, 0, {}) for _ in layer.rests] for _ in range(2))
        for rows in (opened, closed):
            for row, following in pairwise(rows):
                lp.add_variable(0, rows={row: -1, following: 1})
        for window, users in layer.windows.items():
            for variant, _ in users:
                weights[variant][opened[position[window[0]]]] += 1
                weights[variant][closed[position[window[-1]]]] -= 1
        return [
            lp.add_variable(
                0,
                rows=self._staffing.weights(layer.group, rest.steps, -1) | {a: -1, b: 1},
                whole=True,
            )
            for rest, a, b in zip(layer.rests, opened, closed, strict=True)
        ]

    def _patterns(self) -> Iterator[Pattern]:
        """In each layer, the window that opens and closes first gets the first break."""
        values, grid = self.lp.values, self.grid
        breaks = {
            variant: [[0] * len(grid.variants[variant].starts) for _ in range(round(values[x]))]
            for variant, x in enumerate(self._variables)
            if values[x] > 0.5
        }
        for layer, taken in zip(self._layers, self._taken, strict=True):
            pairs = zip(layer.rests, taken, strict=True)
            starts = iter([rest.start for rest, x in pairs for _ in range(round(values[x]))])
            for window in sorted(layer.windows, key=lambda w: (w[0].start, w[-1].start)):
                for variant, number in layer.windows[window]:
                    for shift in breaks.get(variant, ()):
                        shift[number] = next(starts)
        return (Pattern(variant, tuple(one)) for variant in breaks for one in breaks[variant])


def _has_shares(grid: Grid) -> bool:
    return any(limit.min_share or limit.max_share is not None for limit in grid.limits)


def _variants(grid: Grid, budget: Budget) -> Iterator[int]:
    """Their numbers, until the budget is spent and it raises `OutOfTime`."""
    for at in range(len(grid.variants)):
        if at and not at % _VARIANTS_A_CHECK:
            budget.require_time()
        yield at


def _layers(grid: Grid, budget: Budget) -> Iterator[_WindowLayer]:
    """A window that is not a plain run of whole steps has a layer to itself."""
    classes: dict[tuple[int, object], dict[_Window, list[tuple[int, int]]]] = defaultdict(dict)
    step = grid.curves.step
    for at in _variants(grid, budget):
        active = grid.active[at]
        for number, starts in enumerate(grid.variants[at].starts):
            spans = [grid.resting(at, number, start) for start in starts]
            clipped = [range(max(s.start, active.start), min(s.stop, active.stop)) for s in spans]
            window = tuple(map(_Rest, starts, clipped))
            is_even = (
                starts == tuple(range(starts[0], starts[-1] + 1, step)) and not starts[0] % step
            )
            kind = len(spans[0]) if is_even and clipped == spans else window
            classes[grid.group[at], kind].setdefault(window, []).append((at, number))
    for key, windows in classes.items():
        for part in _without_nesting(windows):
            rests = sorted(
                {rest for window in part for rest in window}, key=lambda rest: rest.start
            )
            yield _WindowLayer(key[0], rests, {window: windows[window] for window in part})


def _without_nesting(windows: Iterable[_Window]) -> list[list[_Window]]:
    """The fewest layers: in order of opening, each goes to the first in which it closes last."""
    layers: list[list[_Window]] = []
    for window in sorted(windows, key=lambda window: (window[0].start, window[-1].start)):
        fitting = (layer for layer in layers if layer[-1][-1].start <= window[-1].start)
        if (layer := next(fitting, None)) is None:
            layers.append(layer := [])
        layer.append(window)
    return layers
