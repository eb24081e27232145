"""A proven lower bound on the sum of the squared workload, by the Frank-Wolfe method.

For any curve c, a workload w has w * w >= 2 * c * w - c * c in each minute. The right side is
linear in w, so it is least with each task where c is lowest. Each round moves c towards that
workload. The bound leaves out travel, tours and crews.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.model.setting import Setting

_ROUNDS = 60
_ROUNDING = 1e-9  # of the bound, by floating point

_Curve = NDArray[np.float64]  # by minute, from the earliest start


class _Shape(NamedTuple):
    """All that the bound knows of a seat."""

    earliest_start: int
    latest_start: int
    length: int


def least_sum_of_squares(setting: Setting) -> int:
    minute, tasks = setting.calendar.minute, setting.scenario.tasks
    origin = min(minute(task.start) for task in tasks)
    shapes = Counter[_Shape]()
    for task in tasks:
        first, last = minute(task.start) - origin, minute(task.last_start) - origin
        shapes[_Shape(first, last, task.length)] += task.workers
    curve = np.zeros(max(shape.latest_start + shape.length for shape in shapes))
    best = 0.0
    for number in range(_ROUNDS):
        load = _cheapest_workload(curve, shapes)
        best = max(best, float(2 * curve @ load - curve @ curve))
        direction, step = load - curve, 1.0
        if number and direction.any():  # an exact line search
            step = float(np.clip(-(curve @ direction) / (direction @ direction), 0, 1))
        curve += step * direction
    return int(np.ceil(best * (1 - _ROUNDING)))


def _cheapest_workload(curve: _Curve, shapes: Counter[_Shape]) -> _Curve:
    """With each seat at the start where the curve's sum over its minutes is least."""
    sums, changes = np.concatenate(([0], np.cumsum(curve))), np.zeros(len(curve) + 1)
    for (first, last, length), count in shapes.items():
        start = first
        if first < last:
            by_start = sums[first + length : last + length + 1] - sums[first : last + 1]
            start += int(by_start.argmin())
        changes[start] += count
        changes[start + length] -= count
    return np.cumsum(changes[:-1])
