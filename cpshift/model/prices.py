"""The scenario's penalties, with their defaults filled in."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.scenario import Scenario


class Prices(NamedTuple):
    unassigned_minute: float
    shift_limit: float
    qualification_limit: float


def prices(scenario: Scenario, options: Iterable[Option]) -> Prices:
    """The defaults follow the dearest shift, so that covering work comes first in any currency."""
    costs = [shift_type.cost or 0 for shift_type in scenario.shift_types]
    dearest = max(1, *costs, *(option.cost for option in options))
    if scenario.travel and scenario.travel_price:  # with the longest trip there and back
        dearest += 2 * scenario.travel_price * max(map(max, scenario.travel.minutes))
    unit = dearest * scenario.team_size
    defaults = Prices(25 * unit, 10 * unit, 10 * unit)
    return defaults._replace(**scenario.penalties.model_dump(exclude_none=True))
