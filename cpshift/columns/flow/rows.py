"""The rows of the flow relaxation, and what each kind of arc costs and adds to them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cpshift.columns.flow.network import Numbers
from cpshift.mip.lp import Vector


class Row(NamedTuple):
    """It asks for `least`, and its dual lies from `lowest` to `highest`.

    A range without a lower end makes it an equation. The upper end is the penalty for each unit
    that is missing. The other fields only guide the search for good duals.
    """

    least: float = 0
    lowest: float = -math.inf
    highest: float = math.inf
    guess: float = 0  # at its dual
    entropy: float = 0  # more than the logarithm of a path's choices for each unit that it adds
    grain: float = 1  # how many of its units make the work of a common task


class Rows:
    """Rows and kinds are numbered as they are added. Add none after the first use of duals."""

    def __init__(self) -> None:
        self._rows: list[Row] = []
        self.cost: list[float] = [0]  # by kind; the first is `FREE`
        self._entries: list[tuple[int, int, float]] = []

    def add(self, row: Row) -> int:
        self._rows.append(row)
        return len(self._rows) - 1

    def field(self, name: str) -> Vector:
        """That of each `Row`."""
        return np.array([getattr(row, name) for row in self._rows], float)

    def add_kind(self, weights: Mapping[int, float], cost: float = 0) -> int:
        kind = len(self.cost)
        self.cost.append(cost)
        self._entries += [(kind, row, weight) for row, weight in weights.items() if weight]
        return kind

    def rewards(self, duals: Vector) -> Vector:
        """By kind: minus the reduced cost."""
        kind, row, weight, cost = self._matrix
        return np.bincount(kind, weight * duals[row], len(cost)) - cost

    def activity(self, flows: Vector, power: int = 1) -> Vector:
        """By row: what these flows by kind add to it, with each weight raised to the `power`."""
        kind, row, weight, _ = self._matrix
        return np.bincount(row, weight**power * flows[kind], len(self._rows)).astype(float)

    @cached_property
    def _matrix(self) -> tuple[Numbers, Numbers, Vector, Vector]:
        kind, row, weight = np.array(self._entries, float).reshape(-1, 3).T
        cost = np.array(self.cost, float)
        return kind.astype(np.int64), row.astype(np.int64), weight.copy(), cost
