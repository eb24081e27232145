"""What is different about a plan whose shifts have people."""

from __future__ import annotations

import math

from cpshift.model.calendar import Calendar
from cpshift.model.plan import Plan
from cpshift.model.prices import Prices
from cpshift.model.scenario import Scenario


def is_staffed(scenario: Scenario, plan: Plan) -> bool:
    """Without `staff`, a `person` is only another program's remark."""
    return bool(scenario.staff) and plan.has_people


def with_wages(prices: Prices, scenario: Scenario, dearest: float) -> Prices:
    """Raises the default price of uncovered work where wages would dwarf it.

    The usual default follows the shifts' own cost, which may be 0 where all the pay is wages.
    Leaving out the shortest piece of work must still cost twice the `dearest` shift with wages.
    """
    if scenario.penalties.unassigned_minute is not None or not scenario.tasks:
        return prices
    shortest = min(task.min_split or task.length for task in scenario.tasks)
    least = math.ceil(2 * dearest * scenario.team_size / shortest)
    return prices._replace(unassigned_minute=max(prices.unassigned_minute, least))


def has_open_eve(scenario: Scenario) -> bool:
    """Whether people are also planned for the day before the first, because its shifts reach work.

    With `previous_shifts` that day is settled.
    """
    if scenario.previous_shifts or not scenario.tasks:
        return False
    calendar = Calendar(scenario)
    eve, first = calendar.days()[0], min(calendar.minute(task.start) for task in scenario.tasks)
    options = (one for kind in scenario.shift_types for one in calendar.options(kind, eve))
    return any(option.end > first for option in options)
