"""Finds what is wrong with a scenario's premiums and public holidays."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import timedelta

from cpshift.model.flaws import Flaw, repeats, under, unknown
from cpshift.model.pay import Premium, PublicHolidays
from cpshift.model.public_holidays import audit_holidays
from cpshift.model.scenario import Scenario

_AMOUNTS = "share", "per_hour", "per_shift"
_NO_HOLIDAYS = "there are no 'public_holidays'; give their country or their dates"


def audit_pay(scenario: Scenario) -> Iterator[Flaw]:
    holidays, last_day = scenario.public_holidays, scenario.first_day + timedelta(scenario.days - 1)
    yield from under(("public_holidays",), audit_holidays(holidays, scenario.first_day, last_day))
    if scenario.roster.unfair_holiday_cost and holidays == PublicHolidays():
        yield Flaw(("roster", "unfair_holiday_cost"), _NO_HOLIDAYS)
    yield from repeats("premiums", [premium.id for premium in scenario.premiums])
    for at, premium in enumerate(scenario.premiums):
        yield from under(("premiums", at), _premium(premium, scenario))


def _premium(premium: Premium, scenario: Scenario) -> Iterator[Flaw]:
    if not _amounts(premium):
        yield Flaw((), "it has no amount; give 'share', 'per_hour' or 'per_shift'")
    if premium.on_holidays and scenario.public_holidays == PublicHolidays():
        yield Flaw(("on_holidays",), _NO_HOLIDAYS)
    types = [kind.id for kind in scenario.shift_types]
    for name in premium.shift_types or []:
        yield from unknown(("shift_types",), name, "a shift type", types)
    if premium.group is not None:
        first = next(other for other in scenario.premiums if other.group == premium.group)
        if _amounts(premium) and _amounts(first) not in ([], _amounts(premium)):
            text = f"it cannot be compared with {first.id!r} of that group"
            yield Flaw(("group",), f"{text}; give both as {' and '.join(_amounts(first))}")


def _amounts(premium: Premium) -> list[str]:
    return [key for key in _AMOUNTS if getattr(premium, key) is not None]
