"""Quantities, which are weighted sums of statistics, and the limits that compare them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, NoReturn, Self

from cpshift.api.limits.spans import Slice, Span

ROUNDING = 1e-9  # an excess of no more than this is none


class Figure(float):
    """A number in a message. Without a format of its own, it has no needless digits."""

    def __format__(self, spec: str) -> str:
        return format(round(float(self), 6) + 0, spec or ".10g")


class Selection:
    """Which spans a statistic is about. See `selections` for what a rule can do with one."""

    def _spans(self, subject: Any) -> list[Span]:
        """In order of time."""
        raise NotImplementedError

    def _origin(self, subject: Any) -> tuple[int, int]:
        """The first and the last minute of the subject, from which starts and ends are counted."""
        raise NotImplementedError

    def _clock(self, subject: Any, minute: int) -> str:
        """The minute as a planner reads it."""
        raise NotImplementedError

    def _noun(self) -> str:
        """In the plural, for messages."""
        raise NotImplementedError


class Measure:
    """Turns spans into a number."""

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        raise NotImplementedError

    def describe(self, noun: str) -> str:
        raise NotImplementedError


class Axis:
    """What a statistic is taken over: windows, moments, runs or groups."""

    def slices(self, statistics: Sequence[Statistic], subject: Any) -> Iterator[Slice]:
        raise NotImplementedError


@dataclass(frozen=True)
class Statistic:
    """Without an `axis` it is one number for the whole subject."""

    selection: Selection
    measure: Measure
    axis: Axis | None = None


@dataclass(frozen=True, eq=False)
class Quantity:
    """A number plus multiples of statistics. Comparing two with `<=` or `>=` makes a limit."""

    _terms: tuple[tuple[float, Statistic], ...] = ()
    _constant: float = 0

    def __add__(self, other: Quantity | float) -> Quantity:
        added = _as_quantity(other)
        return Quantity(self._terms + added._terms, self._constant + added._constant)

    __radd__ = __add__

    def __neg__(self) -> Quantity:
        return self * -1

    def __sub__(self, other: Quantity | float) -> Quantity:
        return self + -_as_quantity(other)

    def __rsub__(self, other: float) -> Quantity:
        return -self + other

    def __mul__(self, factor: float) -> Quantity:
        if isinstance(factor, Quantity):
            raise TypeError("two measures cannot be multiplied; multiply one by a number")
        terms = tuple((weight * factor, statistic) for weight, statistic in self._terms)
        return Quantity(terms, self._constant * factor)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Quantity:
        if isinstance(divisor, Quantity):
            raise TypeError("for a ratio of two measures, write a <= share * b")
        return self * (1 / divisor)

    def __le__(self, other: Quantity | float) -> Limit:
        return Limit(Inequality(self, _as_quantity(other), 1, is_strict=False))

    def __ge__(self, other: Quantity | float) -> Limit:
        return Limit(Inequality(self, _as_quantity(other), -1, is_strict=False))

    def __lt__(self, other: Quantity | float) -> Limit:
        return Limit(Inequality(self, _as_quantity(other), 1, is_strict=True))

    def __gt__(self, other: Quantity | float) -> Limit:
        return Limit(Inequality(self, _as_quantity(other), -1, is_strict=True))

    def __call__(self) -> Self:
        """Empty brackets do no harm, so `.count()` is `.count`."""
        return self

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError("a limit is <= or >=; for a value that must be met exactly, give both")

    def __bool__(self) -> NoReturn:
        raise TypeError("a measure has no value yet; for a condition, write limit.when(...)")


def _as_quantity(value: Quantity | float) -> Quantity:
    if isinstance(value, Quantity):
        return value
    if not isinstance(value, int | float) or not math.isfinite(value):
        raise TypeError(f"{value!r} is in a limit; give a finite number, or a measure")
    return Quantity((), value)


class Inequality(NamedTuple):
    """`value` is at most `bound` if `sign` is 1, and at least `bound` if it is -1."""

    value: Quantity
    bound: Quantity
    sign: int
    is_strict: bool

    def excess(self) -> Quantity:
        """Above 0 where it is violated."""
        return (self.value - self.bound) * self.sign


@dataclass(frozen=True, eq=False)
class Limit:
    """What a rule's `limits` yields. Where it is exceeded, the excess is the violation's amount."""

    _inequality: Inequality
    _conditions: tuple[Inequality, ...] = ()
    _message: str | None = None
    _words: tuple[tuple[str, object], ...] = ()  # further fields of the message

    def when(self, condition: Limit) -> Limit:
        """The same limit, binding only where another comparison holds."""
        if not isinstance(condition, Limit):
            raise TypeError(f"when takes a comparison of a measure, and got {condition!r}")
        added = (condition._inequality, *condition._conditions)
        return replace(self, _conditions=self._conditions + added)

    def saying(self, message: str, **words: object) -> Limit:
        """The same limit with its own message.

        Its fields are `{value}`, `{bound}`, `{amount}`, `{where}`, `{item}` and any `words`.
        """
        figures = dict.fromkeys(("value", "bound", "amount"), Figure(0))
        fields = {**figures, "where": "", "item": "", **words}
        try:
            message.format(**fields)
        except (LookupError, ValueError, AttributeError, TypeError) as error:
            names = ", ".join(f"{{{name}}}" for name in fields)
            raise ValueError(
                f"the message {message!r} cannot be filled in ({error!r}); its fields are {names},"
                " and a brace itself is written twice"
            ) from None
        return replace(self, _message=message, _words=tuple(words.items()))

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a limit is not true or false yet; yield each comparison on its own,"
            " and for a condition write limit.when(...)"
        )
