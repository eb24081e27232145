"""The gap test: whether a cost is proven optimal, or within an asked share of a lower bound.

"Optimal" means that nothing cheaper exists, so the only tolerance here is for the last bits of a
float. One that grew with the total would hide real money once a penalty makes the total large.
"""

from __future__ import annotations

import math
from collections.abc import Collection

_SAFETY = 1e-7  # of a bound, against the solver's tolerances
_DECIMALS = 9  # to which the checkers round a cost
_LAST_BITS = 8  # units in the last place that adding up costs in another order can lose


def common_step(amounts: Collection[float]) -> float:
    """Every sum of these is a multiple of it; 0 if there is no such step."""
    is_exact = all(abs(amount * 1000 - round(amount * 1000)) < 1e-7 for amount in amounts)
    return math.gcd(*(round(amount * 1000) for amount in amounts)) / 1000 if is_exact else 0


def proven(bound: float, step: float) -> float:
    bound = max(0, float(bound - _SAFETY * (1 + abs(bound))))
    return round(math.ceil(bound / step - 1e-3) * step, 9) if step else bound


def meets(cost: float, bound: float | None, gap: float = 0) -> bool:
    """Whether the cost is proven to be within `gap` of the optimum. No cost is below 0."""
    bound = bound or 0
    return cost * (1 - gap) <= bound + max(10**-_DECIMALS, _LAST_BITS * math.ulp(bound))


def stated_bound(cost: float, bound: float | None) -> float | None:
    """The bound to write beside a cost: the same figure, where the two are one but for rounding."""
    return cost if meets(cost, bound) else bound
