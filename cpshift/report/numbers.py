"""Amounts, bounds and shares as text. Rounding never makes a result look better than it is."""

from __future__ import annotations

import math
from decimal import ROUND_FLOOR, Decimal


def money(amount: float, separator: str = "") -> str:
    """To the cent, or to three digits below 1. The separator goes between thousands."""
    if abs(amount) < 1:
        return f"{amount:.3g}"
    return f"{amount:{separator}.2f}".removesuffix(".00")


def signed(amount: float) -> str:
    return ("-" if amount < 0 else "+") + money(round(abs(amount), 6))


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


def shown_bound(bound: float, total: float) -> float:
    """A lower bound for `money` to print: rounded down, and like the total only if it is that."""
    if bound == total or bound <= 0:
        return bound
    exact = Decimal(repr(float(bound)))
    unit = Decimal("0.01") if bound >= 1 else Decimal(1).scaleb(exact.adjusted() - 2)
    shown = (exact / unit).to_integral_value(ROUND_FLOOR) * unit
    if money(float(shown)) == money(total):
        shown -= unit
    return float(shown)


def shortfall(share: float) -> str:
    """A share above 0 of which less is better, such as a gap: a percentage that is rounded up."""
    hundredths = math.ceil(round(share * 10_000, 6))  # the inner rounding drops a float's last bits
    return f"{max(1, hundredths) / 100:.2f}%"
