"""Shift limits as linear rows: least and most numbers of shifts, and least and most shares.

In go a scenario's limits. Out come rows, and the weights in them of each kind of shift.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from cpshift.mip.lp import Lp


class LimitLike(Protocol):
    """What this module needs of a scenario's `ShiftLimit`."""

    @property
    def min(self) -> int: ...

    @property
    def max(self) -> int | None: ...

    @property
    def min_share(self) -> float: ...

    @property
    def max_share(self) -> float | None: ...

    @property
    def hard(self) -> bool: ...


# Of a shift: the limits that count it, and those in whose pool it is, by their index.
Kind = tuple[frozenset[int], frozenset[int]]


class LimitRow(NamedTuple):
    """The weights of all shifts add up to at least `least`."""

    limit: int
    least: float
    sign: int  # 1 for a minimum, and -1 for a maximum
    share: float
    is_priced: bool = False  # it may be exceeded; a limit's two maximums share one excess

    @property
    def is_maximum(self) -> bool:
        return self.sign < 0

    def weight(self, kind: Kind) -> float:
        counted, pooled = kind
        if self.limit not in pooled:
            return 0
        return self.sign * ((self.limit in counted) - self.share)


def limit_rows(limits: Sequence[LimitLike]) -> list[LimitRow]:
    rows = []
    for number, limit in enumerate(limits):
        if limit.min:
            rows.append(LimitRow(number, limit.min, 1, 0))
        if limit.min_share:
            rows.append(LimitRow(number, 0, 1, limit.min_share))
        if limit.max is not None:
            rows.append(LimitRow(number, -limit.max, -1, 0, not limit.hard))
        if limit.max_share is not None:
            rows.append(LimitRow(number, 0, -1, limit.max_share, not limit.hard))
    return rows


class ShiftLimitRows:
    """Adds the limits' rows to an LP, and a whole variable for the excess over each soft maximum.

    `penalty` is the price of a shift too many, and `shortfall` of missing a hard row by one,
    if that is allowed.
    """

    def __init__(
        self, lp: Lp, limits: Sequence[LimitLike], penalty: float, shortfall: float = math.inf
    ) -> None:
        self.excess: dict[int, int] = {}  # variables, by limit
        self.rows: dict[int, LimitRow] = {}  # by their number in the LP
        self._weights: dict[Kind, dict[int, float]] = {}
        lacking: dict[int, int] = {}
        for row in limit_rows(limits):
            slacks, price = (self.excess, penalty) if row.is_priced else (lacking, shortfall)
            if price < math.inf and row.limit not in slacks:
                slacks[row.limit] = lp.add_variable(price, whole=row.is_priced)
            slack = {slacks[row.limit]: 1} if row.limit in slacks else {}
            self.rows[lp.add_row(row.least, math.inf, slack)] = row

    def weights(self, kind: Kind) -> dict[int, float]:
        """Of one shift, by row. The result is shared, so it must not be changed."""
        if kind not in self._weights:
            weights = {at: row.weight(kind) for at, row in self.rows.items()}
            self._weights[kind] = {at: weight for at, weight in weights.items() if weight}
        return self._weights[kind]
