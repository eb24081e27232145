"""Flat typed arrays: the only containers that compiled code reads in its inner loops."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from itertools import accumulate, chain
from typing import TypeAlias

Ints: TypeAlias = "array[int]"
Floats: TypeAlias = "array[float]"


def ints(size: int, fill: int = 0) -> Ints:
    return array("q", [fill]) * size


def ints_of(values: Iterable[int]) -> Ints:
    return array("q", values)


def floats(size: int) -> Floats:
    return array("d", [0.0]) * size


def floats_of(values: Iterable[float]) -> Floats:
    return array("d", values)


def doubled_ints(values: Ints) -> Ints:
    """A copy with twice the room."""
    return array("q", bytes(values)) * 2


def doubled_floats(values: Floats) -> Floats:
    """A copy with twice the room."""
    return array("d", bytes(values)) * 2


def packed(rows: Iterable[Iterable[int]]) -> tuple[Ints, Ints]:
    """Ragged rows as `(at, items)`: row r is `items[at[r]:at[r + 1]]`."""
    lists = [list(row) for row in rows]
    return ints_of(accumulate(map(len, lists), initial=0)), ints_of(chain.from_iterable(lists))
