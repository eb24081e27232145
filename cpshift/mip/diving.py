"""A diving heuristic with look-ahead: round, solve the LP again, and never go back.

In go a solved LP and a rule for rounding it. Out comes the LP with a solution in whole numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

from cpshift.mip.lp import WHOLE, Lp

Rounding = Mapping[int, tuple[float, float]]  # new bounds, by variable


def is_fractional(value: float, tolerance: float = WHOLE) -> bool:
    return tolerance < value % 1 < 1 - tolerance


def dive(
    lp: Lp,
    candidates: Callable[[], Sequence[Rounding]],
    solve: Callable[[float], bool],
    *,
    target: float = -math.inf,
    slack: float = WHOLE,
    cutoff: float = math.inf,
) -> bool:
    """Whether it reached a whole solution below the cutoff. The LP's bounds are then put back.

    `candidates` returns ways to round the present solution, the likeliest first, and none once it
    is whole. The dive takes the first that keeps the LP's value within `slack` of the `target`, or
    else the one that raises it least. The target rises with the value.

    `solve` solves the LP again, and returns whether it could. It is given a value that is low
    enough, at which column generation may stop.
    """
    original: dict[int, tuple[float, float]] = {}

    def apply(rounding: Rounding) -> Rounding:
        """Returns what undoes it."""
        before = {variable: lp.bounds_of(variable) for variable in rounding}
        for variable, bounds in rounding.items():
            original.setdefault(variable, before[variable])
            lp.bound_variable(variable, *bounds)
        return before

    def take_one(roundings: Sequence[Rounding], target: float) -> bool:
        values = []
        for rounding in roundings:
            undo = apply(rounding)
            values.append(lp.value if solve(target) else math.inf)
            if values[-1] <= target + slack or len(roundings) == 1:
                return values[-1] < math.inf
            apply(undo)
        least = min(values)
        apply(roundings[values.index(least)])
        return least < math.inf and solve(least)

    try:
        while lp.value < cutoff:
            if not (roundings := candidates()):
                return True
            target = max(target, lp.value)
            if not take_one(roundings, target):
                break
        return False
    finally:
        for variable, bounds in original.items():
            lp.bound_variable(variable, *bounds)
