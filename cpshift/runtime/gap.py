"""The gap test: whether a cost is proven optimal, or within an asked share of a lower bound.

"Optimal" means that nothing cheaper exists, so the only tolerance here is for the last bits of a
float. One that grew with the total would hide real money once a penalty makes the total large.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Collection
from fractions import Fraction
from functools import lru_cache

_DECIMALS = 9  # to which the checkers round each part of a cost
_PARTS = 10  # of a cost, at most
_LAST_BITS = 8  # units in the last place that adding up costs in another order can lose
_FINEST = 6  # a step is at least 10 ** -_FINEST, well above what the checkers round away
_LEEWAY = 1e-3  # of a step: a bound no further than this above a multiple is not rounded up


def common_step(amounts: Collection[float]) -> float:
    """Every sum of these is a multiple of it; 0 if there is no such step.

    It may be any fraction: 20 minutes at 10 an hour cost ten thirds.
    """
    step = Fraction(0)
    for amount in amounts:
        if (exact := _fraction(amount)) is None:
            return 0
        numerator = math.gcd(step.numerator, exact.numerator)
        step = Fraction(numerator, math.lcm(step.denominator, exact.denominator))
        if step.denominator > 10**_FINEST:
            return 0
    return float(step)


@lru_cache
def _fraction(amount: float) -> Fraction | None:
    """A fraction with a small denominator that is the amount but for the last bits."""
    exact = Fraction(amount)
    for digits in range(_FINEST + 1):
        near = exact.limit_denominator(10**digits)
        if abs(near - exact) <= _LAST_BITS * math.ulp(amount):
            return near
    return None


def proven(bound: float, step: float) -> float:
    """A valid bound, rounded up to the next total that is a multiple of the `common_step`."""
    bound = max(0.0, float(bound))
    if not step or bound == math.inf:
        return bound
    multiples = math.ceil((bound - _LAST_BITS * math.ulp(bound)) / step - _LEEWAY)
    # In fractions, so that the result is the very float that the total would be.
    return round(float(multiples * (_fraction(step) or Fraction(step))), _DECIMALS)


def meets(cost: float, bound: float | None, gap: float = 0) -> bool:
    """Whether the cost is proven to be within `gap` of the optimum. No cost is below 0."""
    bound, rounding = bound or 0, _PARTS * 10**-_DECIMALS / 2
    return cost * (1 - gap) <= bound + max(rounding, _LAST_BITS * math.ulp(bound))


def stated_bound(cost: float, bound: float | None) -> float | None:
    """The bound to write beside a cost: the same figure, where the two are one but for rounding.

    A bound above a cost that the checker has passed is refuted by it, and proves nothing.
    """
    if bound is not None and not meets(bound, cost):
        message = f"a lower bound of {bound} is refuted by a result of {cost}, so none is given"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        return None
    return cost if meets(cost, bound) else bound
