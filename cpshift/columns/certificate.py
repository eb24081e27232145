"""Turns prices into a proven bound. Nothing here trusts an LP solver, or its tolerances.

Give the work any prices such that no shift earns more than it costs. Then no plan can cost less
than all the work is priced at. Shift limits join in as rows with prices of their own.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cpshift.model.problem import Problem

_SAFETY = 1e-9  # relative; far above what floating point can lose in these sums


class LimitRow(NamedTuple):
    """The shifts, each weighted by its option, add up to at least `least`.

    A priced row may fall short at the penalty. The priced rows of one limit share their shortfall.
    """

    weights: dict[int, float]
    least: float
    limit: int
    priced: bool


def limit_rows(problem: Problem) -> list[LimitRow]:
    rows = []
    for number, limit in enumerate(problem.scenario.shift_limits):
        kinds = enumerate(problem.limits_of_option)
        pool = {
            option: float(number in kind.counted) for option, kind in kinds if number in kind.pooled
        }
        counted = [option for option in pool if pool[option]]
        if limit.min:
            rows.append(LimitRow(dict.fromkeys(counted, 1.0), limit.min, number, False))
        if limit.min_share:
            weights = {option: pool[option] - limit.min_share for option in pool}
            rows.append(LimitRow(weights, 0, number, False))
        if limit.max is not None:
            rows.append(LimitRow(dict.fromkeys(counted, -1.0), -limit.max, number, True))
        if limit.max_share is not None:
            weights = {option: limit.max_share - pool[option] for option in pool}
            rows.append(LimitRow(weights, 0, number, True))
    return rows


class LimitPrices:
    """Prices for the rows, cut back to what is allowed: at least 0, and at most the penalty."""

    def __init__(
        self,
        problem: Problem,
        rows: Sequence[LimitRow],
        prices: Sequence[float],
        taken: Mapping[int, float] | None = None,
    ) -> None:
        """`taken` is the part of each limit's penalty that some other row's price has used up."""
        self.worth = 0.0
        self.earned: dict[int, float] = {}  # by option
        penalty = problem.prices.shift_limit
        room = {row.limit: penalty - (taken or {}).get(row.limit, 0) for row in rows}
        for row, price in zip(rows, prices, strict=True):
            price = max(0.0, min(price, room[row.limit]) if row.priced else price)
            room[row.limit] -= price if row.priced else 0
            self.worth += price * row.least
            for option, weight in row.weights.items() if price else ():
                self.earned[option] = self.earned.get(option, 0) + price * weight


def certified(
    problem: Problem, worth: float, earnings: dict[int, float], limits: LimitPrices
) -> float:
    """`worth` is the price of all work, and `earnings` the most that a shift of each option earns.

    If some shift earns more than it costs, all prices are scaled down until none does.
    """
    overpaid = 1.0
    for option, earned in earnings.items():
        earned += limits.earned.get(option, 0)
        cost = problem.options[option].cost
        if cost == 0 and earned > 0:
            return 0.0
        overpaid = max(overpaid, earned / cost if cost else 0)
    slack = _SAFETY * (abs(worth) + abs(limits.worth))
    return max(0.0, (worth + limits.worth - slack) / overpaid)


def rounded_up(problem: Problem, bound: float) -> float:
    """To the next total that the scenario's costs and penalties can add up to."""
    if not (step := problem.cost_step):
        return math.floor(bound * 1e6) / 1e6
    return math.ceil(bound * problem.scale / step) * step / problem.scale
