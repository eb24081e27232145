"""How large a part of the nights, weekends, holidays and hours falls to each person.

In goes a period for named staff. Out come weights, from which the search and the checker each work
out the fair shares. The formulas are in docs/reference/fairness.md.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.period import Owner, Period
from cpshift.model.staff import shares_by_shifts

_FULL_TIME = 40  # hours a week, for whoever has no term that says


class Burden(NamedTuple):
    """Something that is to be shared fairly."""

    name: str  # in a message
    price: float  # of each `unit` that a person is away from a fair share
    amount: Callable[[Option], int]  # that a shift adds
    carried_key: str  # the key of a person for earlier periods
    is_hours: bool = False

    @property
    def unit(self) -> int:
        """Hours are counted in minutes."""
        return 60 if self.is_hours else 1


class Claim(NamedTuple):
    """One person's part in a burden. Without a weight one has no share."""

    weight: float
    ahead: float = 0  # what counts as borne already; negative for what is still owed


class Claims:
    """`burdens` are the nights, the weekend shifts, the holiday shifts and the hours."""

    def __init__(self, period: Period) -> None:
        self._period, roster = period, period.scenario.roster
        self.burdens = [
            Burden("nights", roster.unfair_night_cost, self._at_night, "carried_nights"),
            Burden(
                "weekend shifts", roster.unfair_weekend_cost, self._at_weekend, "carried_weekends"
            ),
            Burden(
                "holiday shifts", roster.unfair_holiday_cost, self._on_holiday, "carried_holidays"
            ),
            Burden("hours", roster.unfair_hours_cost, _working_minutes, "carried_hours", True),
        ]
        self.priced = [burden for burden in self.burdens if burden.price]
        self._known: dict[str, list[Claim]] = {}
        self._offers: dict[str, list[dict[str, list[Option]]]] = {}

    def goes_by_shifts(self, burden: Burden) -> bool:
        """Whether a weight only says who has a share, whose size goes by that person's shifts."""
        return not burden.is_hours and shares_by_shifts(self._period.scenario.roster)

    def of(self, burden: Burden) -> list[Claim]:
        """For each owner."""
        if burden.name not in self._known:
            find = self._by_shifts if self.goes_by_shifts(burden) else self._by_availability
            self._known[burden.name] = list(find(burden))
        return self._known[burden.name]

    def _at_night(self, option: Option) -> int:
        return self._period.day_shift(option).is_night

    def _at_weekend(self, option: Option) -> int:
        return option.day.weekday() in self._period.weekend

    def _on_holiday(self, option: Option) -> int:
        return option.day in self._period.holidays

    def _by_shifts(self, burden: Burden) -> Iterator[Claim]:
        """Nights are shared among those whose types include one, and the rest among all."""
        types = {name for day in self._offered(burden) for name in day}
        for owner in self._period.owners:
            yield Claim(burden.name != "nights" or any(_works_type(owner, one) for one in types))

    def _by_availability(self, burden: Burden) -> Iterator[Claim]:
        owners = self._period.owners
        for at, (owner, balance) in enumerate(zip(owners, self._balances(burden), strict=True)):
            leave = sum(minutes for day, minutes in owner.paid_leave.items() if day >= 0)
            weight = self._weight(burden, owner, self._sizes[at])
            yield Claim(weight, balance + (leave if burden.is_hours else 0))

    def _weight(self, burden: Burden, owner: Owner, size: float) -> float:
        """The contract's hours in the period, times the part of the open days with such a shift."""
        days, own = len(self._period.dates), len(self._open_days(burden, owner))
        if not own:
            return 0
        if burden.is_hours:
            return size * (days - len(owner.unpaid))
        every = len(self._open_days(self.burdens[-1], owner))
        return size * (days - len(owner.absent)) * own / every

    def _balances(self, burden: Burden) -> list[float]:
        """By how much each one's earlier count exceeds a fair share of all the earlier counts."""
        carried, weights = {}, {}
        for at, owner in enumerate(self._period.owners):
            count = getattr(owner.person, burden.carried_key)
            if count is not None and (
                weight := self._weight(burden, _usual(owner), self._sizes[at])
            ):
                carried[at], weights[at] = burden.unit * count, weight
        rate = sum(carried.values()) / (sum(weights.values()) or 1)
        return [carried.get(at, 0) - rate * weights.get(at, 0) for at in range(len(self._sizes))]

    @cached_property
    def _sizes(self) -> list[float]:
        """Each owner's hours of a usual week, but no more than the availability has room for."""
        owners, weeks = self._period.owners, len(self._period.dates) / 7
        given = [self._contract_hours(owner) for owner in owners]
        full_time = max([_FULL_TIME, *filter(None, given)])
        sizes = []
        for owner, hours in zip(owners, given, strict=True):
            size = full_time if hours is None else hours
            if owner.windows is not None:
                days = len(self._open_days(self.burdens[-1], _usual(owner)))
                size = min(size, days * self._shift_hours / weeks)
            sizes.append(size)
        return sizes

    def _contract_hours(self, owner: Owner) -> float | None:
        """Of a week: as given, or else the lowest most among the terms, or the highest least."""
        terms, weeks = owner.terms, len(self._period.dates) / 7
        if terms.contract_hours is not None:
            return terms.contract_hours
        ranges = [
            (terms.weekly_hours, 1.0),
            (terms.hours, 1 / weeks),
            (terms.work_days, self._shift_hours / weeks),
        ]
        mosts = [span[1] * scale for span, scale in ranges if span and span[1] is not None]
        leasts = [span[0] * scale for span, scale in ranges if span and span[0]]
        return min(mosts, default=max(leasts, default=None))

    @cached_property
    def _shift_hours(self) -> float:
        """Of the longest shift."""
        options = (one for day in self._period.options for one in day)
        return max((one.working_minutes for one in options), default=0) / 60

    def _open_days(self, burden: Burden, owner: Owner) -> Sequence[int]:
        """Those on which the owner may work a shift that adds to the burden."""
        return [
            day
            for day, by_type in enumerate(self._offered(burden))
            if day not in owner.absent
            and any(
                _may_work(owner, day, option)
                for name, options in by_type.items()
                if _works_type(owner, name)
                for option in options
            )
        ]

    def _offered(self, burden: Burden) -> list[dict[str, list[Option]]]:
        """By day and type: the shifts that add to the burden."""
        if burden.name not in self._offers:
            days = self._offers[burden.name] = []
            for options in self._period.options:
                days.append(defaultdict(list))
                for option in filter(burden.amount, options):
                    days[-1][option.shift_type.id].append(option)
        return self._offers[burden.name]


def _working_minutes(option: Option) -> int:
    return option.working_minutes


def _usual(owner: Owner) -> Owner:
    """Without what is special to this period."""
    return owner._replace(absent=frozenset(), unpaid=frozenset(), leave=(), agreed={})


def _works_type(owner: Owner, name: str) -> bool:
    types, caps = owner.terms.shift_types, owner.terms.max_shifts or {}
    return (types is None or name in types) and caps.get(name) != 0


def _may_work(owner: Owner, day: int, option: Option) -> bool:
    return (
        (day not in owner.agreed or option in owner.agreed[day])
        and owner.is_available_during(option.start, option.end)
        and not owner.is_absent_during(option.start, option.end)
    )
