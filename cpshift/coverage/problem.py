"""The demand that shifts are to cover, in the form that designs and rosters share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class CoverageProblem(NamedTuple):
    """Curves of demand, the prices of missing them, and who may serve which.

    A *group* is the workers who can serve the same curves. In each step, a worker who is present
    serves one of the group's curves, and may serve another in the next.
    """

    demand: Sequence[Sequence[int]]  # by curve and step, the workers needed
    under: Sequence[Sequence[float]]  # by curve and step, the price of one worker too few
    over: float  # the price of one worker too many
    groups: Sequence[int]  # each one's curves, as made by `curve_set`
    squared: bool = False  # whether a price is paid for the square of the difference
    cyclic: bool = False  # whether steps outside the horizon wrap around, or count for nothing


def curve_set(curves: Iterable[int]) -> int:
    """The curves as the bits of one number."""
    return sum(1 << curve for curve in curves)
