"""A scenario's clock and map."""

from __future__ import annotations

from datetime import datetime

from cpshift.model.calendar import Calendar
from cpshift.model.scenario import Scenario


class Setting:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.calendar = Calendar(scenario)
        travel = scenario.travel
        self.depot = travel.depot if travel else None
        self._minutes = travel.minutes if travel else []
        self._index = {name: at for at, name in enumerate(travel.locations if travel else [])}
        self._instants: dict[int, datetime] = {}

    def trip(self, origin: str | None, destination: str | None) -> int:
        """Travel minutes; None is the depot."""
        if self.depot is None:
            return 0
        row = self._minutes[self._index[origin or self.depot]]
        return row[self._index[destination or self.depot]]

    def instant(self, minute: int) -> datetime:
        found = self._instants.get(minute)
        if found is None:
            found = self._instants[minute] = self.calendar.instant(minute)
        return found
