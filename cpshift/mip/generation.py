"""Column generation with dual smoothing, and the bound that a round of pricing proves.

In go a restricted master LP and its pricing. Out comes the master, solved over all columns although
it holds only a few of them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from cpshift.mip.highs import BudgetLike
from cpshift.mip.lp import Lp, Vector

Column = TypeVar("Column")
MOST_COLUMNS = 1e6  # no result of more shifts could be written


def generate_columns(
    lp: Lp,
    price: Callable[[Vector], Sequence[Column]],
    add: Callable[[Column], object],
    budget: BudgetLike,
    *,
    smoothing: float = 0,
    rounds: float = math.inf,
    is_done: Callable[[], bool] = bool,
) -> bool:
    """Whether it ended in time, in which case `lp` holds a solution over all the columns added.

    `price` takes duals, and returns new columns of negative reduced cost. It may give up once the
    budget is spent. The loop ends when there are none, after `rounds` of pricing, or when
    `is_done`, which is asked before and after each round.

    A master's duals swing widely, and a running mean of them finds better columns. `smoothing` is
    the weight of the past in that mean. If the mean finds nothing, the duals themselves are priced.
    """
    mean = None
    while lp.solve(budget):
        if rounds <= 0 or is_done():
            return True
        rounds -= 1
        duals = lp.signed(lp.duals)
        columns: Sequence[Column] = ()
        if smoothing and mean is not None:
            mean = smoothing * mean + (1 - smoothing) * duals
            columns = price(mean)
        if not columns:
            mean, columns = duals, price(duals)
        if budget.is_spent():
            break
        if not columns or is_done():
            return True
        for column in columns:
            add(column)
    return False


def pricing_bound(
    dual_value: float, priced: Iterable[tuple[float, float]], most_columns: float = MOST_COLUMNS
) -> float:
    """No solution costs less: the better of the Lagrangian bound and Farley's. No cost is negative.

    `dual_value` is the bound that some duals would prove if no column had a negative reduced cost.
    `priced` has a cost and a least reduced cost for each class of columns, from exact pricing. Some
    optimal solution uses at most `most_columns`.

    The Lagrangian bound lets each of those have the least reduced cost. Farley's scales the duals
    down until none is negative. That is stronger early on, but loses a share of the whole total,
    which is much money once penalties make the total large.
    """
    least, scale = 0.0, 1.0
    for cost, reduced_cost in priced:
        if reduced_cost < 0:
            least = min(least, reduced_cost)
            scale = max(scale, 1 - reduced_cost / cost if cost else math.inf)
    return max(0.0, dual_value + most_columns * least, dual_value / scale)
