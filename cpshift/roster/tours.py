"""Column generation for named staff, with a dive on a rolling horizon.

A column is one person's whole line, as a path of one move a day. In go a run and first lines. Out
come a Lagrangian bound, and a line for each person.
"""

from __future__ import annotations

import math
from array import array
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from cpshift.mip.diving import Rounding, dive
from cpshift.mip.generation import generate_columns
from cpshift.mip.lp import WHOLE, Lp, Vector
from cpshift.roster.cover_lp import CoverLp
from cpshift.roster.pricing import LinePricing
from cpshift.roster.run import RosterRun, Tour
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import proven

_LEAST_GAIN = 1e-7  # by which a line's reduced cost must be below 0
_PATIENCE = 10  # rounds that the root goes on for within its tolerance, to close the gap altogether
# Labels of a day. More are allowed only if fewer find no column, and the most only at the root.
_ROOMS = 12, 432, 40_000
Path = tuple[int, ...]


class TourMaster:
    """The restricted master: rows for the demand, and a convexity row for each person.

    It knows neither opaque rules nor fair shares. After `generate`, `least` is a bound for the
    rosters that have the moves which were fixed.
    """

    def __init__(self, run: RosterRun, pricing: LinePricing) -> None:
        self._run, self._pricing, self.lp = run, pricing, Lp()
        self.lp.prefer_primal()
        self._cover = CoverLp(run.builder, self.lp)
        moves = range(len(run.day_options.duties))
        with self.lp.building(run.budget):
            self._links = [
                self._cover.links(line_model, moves)[0] for line_model in run.line_models
            ]
        self._rows = [self.lp.add_row(1, 1, {}) for _ in run.line_models]
        self._prices = [np.array(line_model.price) for line_model in run.line_models]
        self._open = [set(range(run.builder.moves.days)) for _ in run.line_models]
        self.columns: list[dict[Path, int]] = [{} for _ in run.line_models]
        self.least = -math.inf
        self._is_root = True
        self._is_in_doubt = False  # whether the last pricing may have missed a cheaper line

    @property
    def value(self) -> float:
        return self.lp.value + self._cover.constant

    def add(self, person: int, path: Path) -> bool:
        """Returns whether the line is a new column."""
        if path in self.columns[person]:
            return False
        weights = dict.fromkeys(self._links[person][list(path)].tolist(), 1.0)
        weights.pop(-1, None)
        line_model = self._run.line_models[person]
        cost = line_model.walk(line_model.start, path, 0)[1] + line_model.excess_of(path)
        self.columns[person][path] = self.lp.add_variable(
            cost, rows=weights | {self._rows[person]: 1}, whole=True
        )
        return True

    def fix(self, person: int, moves: Iterable[int]) -> None:
        """The person makes these moves, each on its day."""
        self.lp.bound_variables(self._restrict(person, moves), 0)

    def generate(self, budget: Budget, below: float = math.inf, tolerance: float = 0) -> bool:
        """Whether it has a solution in time, and one for less than `below` is still possible.

        It stops once the LP's value is within `tolerance` of the bound.
        """
        self.least, patience = -math.inf, _PATIENCE if self._is_root else 0

        def price(duals: Vector) -> list[tuple[int, Path]]:
            nonlocal patience
            self._run.steps += 1
            for room in _ROOMS if self._is_root else _ROOMS[:2]:
                columns = self._price(duals, budget, room)
                if columns or not self._is_in_doubt or self.least >= below:
                    break
            if self.least >= below:
                return []
            if self.value - self.least <= tolerance:
                patience -= 1
                if patience < 0 or proven(self.least, self._run.cost_step) >= self.value:
                    return []
            return columns

        is_solved = generate_columns(self.lp, price, lambda column: self.add(*column), budget)
        return is_solved and self.least < below

    def dive(self, budget: Budget, below: float, stride: int) -> list[Tour] | None:
        """Rolls forward, `stride` days at a time. It ends this master's use."""

        def solve(_: float) -> bool:
            if is_solved := self.generate(budget, below, 0.1 * self._run.unit):
                self._fix_whole_lines()
            return is_solved

        return self._tours() if dive(self.lp, lambda: self._roundings(stride), solve) else None

    def _price(self, duals: Vector, budget: Budget, room: int) -> list[tuple[int, Path]]:
        """Each person's line of least reduced cost. With them all, the duals prove a bound."""
        self._is_in_doubt = False
        with_none = np.append(duals, 0)  # for the moves that are in no row (-1)
        columns, gains = [], 0.0
        for person, line_model in enumerate(self._run.line_models):
            if budget.is_spent():
                return []
            if not self._open[person]:
                continue
            prices = self._prices[person] - with_none[self._links[person]]
            convexity = duals[self._rows[person]]
            below = convexity - self._overlooked
            found = self._pricing.find(line_model, array("d", prices.tobytes()), below, room)
            self._is_in_doubt |= found.least < min(found.value, below)
            gains += convexity - found.least
            path = tuple(found.path or ())
            if found.value < convexity - _LEAST_GAIN and path not in self.columns[person]:
                columns.append((person, path))
        priced = [x for at, own in enumerate(self.columns) if self._open[at] for x in own.values()]
        bound = self.lp.lagrangian_bound(duals, without=priced) + self._cover.constant - gains
        self.least = max(self.least, bound)
        return columns

    @cached_property
    def _overlooked(self) -> float:
        """How far below 0 a reduced cost may go unseen. The bound loses that for each person.

        Looking past the lines that tie saves time, but all of it must stay well within a step.
        """
        return min(1e-5, 0.1 * self._run.cost_step / len(self._rows))

    def _restrict(self, person: int, moves: Iterable[int]) -> list[int]:
        """Holds pricing to these moves. Returns the variables of the lines that lack them."""
        day_options, prices, columns = (
            self._run.day_options,
            self._prices[person],
            self.columns[person],
        )
        self._is_root = False
        for move in moves:
            day, price = day_options.day[move], prices[move]
            prices[day_options.first[day] : day_options.first[day + 1]] = math.inf
            prices[move] = price
            self._open[person].discard(day)
        barred = [path for path in columns if prices[list(path)].max() == math.inf]
        return [columns.pop(path) for path in barred]

    def _roundings(self, stride: int) -> list[Rounding]:
        """Just one: of the first `stride` days that are fractional, it fixes the surest moves."""
        if not (shares := self._fractional()):
            return []
        first = min(day for _, day, _ in shares)
        near = [key for key in shares if key[1] < first + stride]
        near.sort(key=lambda key: -shares[key] - 0.05 * self._run.random.uniform())
        fixed, barred = set[int](), []
        for person, day, move in near[: 1 + int(len(near) * 0.03)]:
            if person not in fixed and (not fixed or shares[person, day, move] > 0.5):
                fixed.add(person)
                barred += self._restrict(person, [move])
        return [dict.fromkeys(barred, (0, 0))]

    def _used(self, person: int) -> list[tuple[Path, float]]:
        values = self.lp.values
        return [(path, values[x]) for path, x in self.columns[person].items() if values[x] > WHOLE]

    def _fix_whole_lines(self) -> None:
        for person, days in enumerate(self._open):
            if days and len(used := self._used(person)) == 1:
                self.fix(person, used[0][0])

    def _fractional(self) -> dict[tuple[int, int, int], float]:
        """By person, day and move: its share in the solution, unless that is all or nothing."""
        shares: dict[tuple[int, int, int], float] = defaultdict(float)
        for person, days in enumerate(self._open):
            if not days:
                continue
            for path, value in self._used(person):
                for day in days:
                    shares[person, day, path[day]] += value
        return {key: share for key, share in shares.items() if share < 1 - 1e-4}

    def _tours(self) -> list[Tour]:
        paths = [max(self._used(at), key=lambda pair: pair[1])[0] for at in range(len(self._rows))]
        return self._cover.tours(enumerate(paths), self._run.line_models)
