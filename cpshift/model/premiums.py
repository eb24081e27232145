"""The price of one shift: its type's cost, less unpaid breaks, plus premiums.

Every solver and checker gets its shifts from the calendar, which prices them here. So a premium
counts wherever a shift does. A shift has one price wherever its breaks fall, because for its pay
they count as taken as early as they may be.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from cpshift.model.fields import DAY, on_day
from cpshift.model.pay import Premium
from cpshift.model.public_holidays import is_holiday
from cpshift.model.scenario import Scenario, ShiftType

Span = tuple[int, int]  # a first minute and an end
BandOn = Callable[[date, Premium], Span]


class Rates(NamedTuple):
    """What the premiums add from `start` to `end`, during which they do not change."""

    start: int
    end: int
    share: float  # of the usual pay
    per_hour: float
    per_shift: float


class Pay(NamedTuple):
    cost: float
    premium_minutes: float  # of wages, that are paid on top of the working minutes


class Tariff:
    """Prices the shifts of one type that start on one day, and last `longest` minutes at most."""

    def __init__(
        self, scenario: Scenario, kind: ShiftType, day: date, longest: int, band_on: BandOn
    ) -> None:
        self._kind = kind
        # A band of the day before can reach into this one, and a shift can start until midnight.
        days = [day + timedelta(days=offset) for offset in range(-1, longest // DAY + 3)]
        bands = [
            (band_on(one, premium), premium)
            for premium in scenario.premiums
            if premium.shift_types is None or kind.id in premium.shift_types
            for one in days
            if _begins_on(scenario, premium, one)
        ]
        self._rates = list(_rates(bands))

    def pay(self, start: int, end: int, breaks: Sequence[tuple[int, int]]) -> Pay:
        """`breaks` have the start and the length of each of the type's."""
        kind = self._kind
        rests = [(first, first + length) for first, length in breaks]
        unpaid = [rest for rest, rule in zip(rests, kind.breaks, strict=True) if rule.unpaid]
        paid_minutes = end - start - sum(last - first for first, last in unpaid)
        cost = (kind.cost or 0) + (kind.cost_per_hour or 0) * paid_minutes / 60
        premium = premium_minutes = 0.0
        for rates in self._rates:
            within = max(start, rates.start), min(end, rates.end)
            if within[0] >= within[1]:
                continue
            paid = _minutes_outside(within, unpaid)
            premium += paid * (cost * rates.share / max(1, paid_minutes) + rates.per_hour / 60)
            premium += rates.per_shift if rates.start <= start else 0
            premium_minutes += rates.share * _minutes_outside(within, rests)
        return Pay(cost + round(premium, 2), premium_minutes)


def _begins_on(scenario: Scenario, premium: Premium, day: date) -> bool:
    if premium.on_holidays:
        return on_day(premium.days or [], day) or is_holiday(scenario.public_holidays, day)
    return on_day(premium.days, day)


def _rates(bands: Sequence[tuple[Span, Premium]]) -> Iterator[Rates]:
    """Cuts time wherever a band begins or ends."""
    for start, end in pairwise(sorted({minute for span, _ in bands for minute in span})):
        if due := [premium for (first, last), premium in bands if first <= start < last]:
            amounts = (_combined(due, key) for key in ("share", "per_hour", "per_shift"))
            yield Rates(start, end, *amounts)


def _combined(premiums: Iterable[Premium], key: str) -> float:
    """The sum of one kind of amount, with only the highest of each group."""
    highest: dict[object, float] = {}
    for premium in premiums:
        group = premium.group or (premium.id,)
        highest[group] = max(highest.get(group, 0), getattr(premium, key) or 0)
    return sum(highest.values())


def _minutes_outside(span: Span, breaks: Iterable[Span]) -> int:
    start, end = span
    return end - start - sum(max(0, min(end, last) - max(start, first)) for first, last in breaks)
