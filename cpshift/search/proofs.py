"""From the LP solver's figure to a bound that holds, and whether a cost meets it."""

from __future__ import annotations

import math
from collections.abc import Collection

_SAFETY = 1e-7  # of a bound, against the solver's tolerances


def common_step(amounts: Collection[float]) -> float:
    """Every sum of these is a multiple of it; 0 if there is no such step."""
    is_exact = all(abs(amount * 1000 - round(amount * 1000)) < 1e-7 for amount in amounts)
    return math.gcd(*(round(amount * 1000) for amount in amounts)) / 1000 if is_exact else 0


def proven(bound: float, step: float) -> float:
    bound = max(0, float(bound - _SAFETY * (1 + abs(bound))))
    return round(math.ceil(bound / step - 1e-3) * step, 9) if step else bound


def meets(cost: float, bound: float | None, gap: float) -> bool:
    return cost * (1 - gap) <= (bound or 0) + 3 * _SAFETY * (1 + (bound or 0))
