"""Checks on what a model is given. Compiled code trusts its arguments, so these come first."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sized
from typing import Any, TypeVar

from cpshift.model.errors import CpshiftError

T = TypeVar("T")

LARGEST = 2**60  # a propagator may add a few such numbers, and must stay within 64 bits


class ModelError(CpshiftError, ValueError):
    """A model, or a question to it, that makes no sense. The message gives the remedy."""


def whole(value: Any, what: str, least: int | None = None) -> int:
    """The value as an `int`. numpy's integers will do, but no float."""
    try:
        number = operator.index(value)
    except TypeError:
        remedy = " (scale fractions up, such as euros to cents)" if isinstance(value, float) else ""
        raise ModelError(f"{what} is {value!r}; give a whole number{remedy}") from None
    if least is not None and number < least:
        raise ModelError(f"{what} is {number}; give at least {least}")
    return int(number)


def within_64_bits(number: int, what: str) -> int:
    if abs(number) > LARGEST:
        raise ModelError(
            f"{what} can reach {number}, and could overflow 64 bits; "
            "keep it within ±2**60, by tighter bounds or larger units"
        )
    return number


def position(value: Any, size: int, what: str) -> int:
    number = whole(value, what)
    if not 0 <= number < size:
        raise ModelError(f"{what} is {number}; there are {size}, numbered from 0")
    return number


def listed(values: Iterable[T], what: str) -> list[T]:
    if not isinstance(values, Iterable):
        raise ModelError(f"{what} is {values!r}; give a list")
    return list(values)


def require_length(values: Sized, length: int, what: str, each: str) -> None:
    if len(values) != length:
        raise ModelError(f"there are {len(values)} {what}; give {length}, one for each {each}")


def require_one_of(value: object, allowed: Iterable[str], what: str) -> None:
    if not isinstance(value, str) or value not in allowed:
        raise ModelError(f"{what} is {value!r}; give one of {', '.join(map(repr, allowed))}")
