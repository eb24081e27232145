"""Maximises a smooth concave function by limited-memory BFGS (Liu and Nocedal, 1989).

In goes a function that gives its value, its gradient and a guess at its curvature along each axis.
Out come better and better points.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from cpshift.mip.lp import Vector

_MEMORY = 20  # steps
_SUFFICIENT = 1e-4  # the share of the gain that the gradient promises, which a step must make
_SHORTER = 0.3
_MOST_TRIES = 20


class Slope(NamedTuple):
    value: float
    gradient: Vector
    curvature: Vector  # above 0


def ascend(
    function: Callable[[Vector], Slope], point: Vector, longest: float
) -> Iterator[tuple[Vector, Slope]]:
    """Yields after each evaluation, and ends where no step gains.

    The first step moves no coordinate by more than `longest`.
    """
    history: deque[tuple[Vector, Vector, float]] = deque(maxlen=_MEMORY)
    here = function(point)
    while True:
        yield point, here
        step = _direction(here, history)
        size = float(np.abs(step).max(initial=0))
        if size > longest:
            step *= longest / size
        for _ in range(_MOST_TRIES):
            there = function(point + step)
            if there.value > here.value + _SUFFICIENT * float(here.gradient @ step):
                break
            step *= _SHORTER
            yield point, here
        else:
            return
        longest = max(longest / 2, 3 * float(np.abs(step).max()))
        change = here.gradient - there.gradient
        if (bend := float(step @ change)) > 0:
            history.append((step, change, bend))
        point, here = point + step, there


def _direction(here: Slope, history: deque[tuple[Vector, Vector, float]]) -> Vector:
    """The two-loop recursion, with the guessed curvature in place of the identity."""
    direction, weights = here.gradient.copy(), []
    for step, change, bend in reversed(history):
        weights.append(step @ direction / bend)
        direction -= weights[-1] * change
    direction /= here.curvature
    if history:
        _, change, bend = history[-1]
        direction *= bend / (change @ (change / here.curvature))
    for (step, change, bend), weight in zip(history, reversed(weights), strict=True):
        direction += (weight - change @ direction / bend) * step
    return direction
