"""A scenario's clock and map."""

from __future__ import annotations

from datetime import datetime
from functools import cached_property

from cpshift.model.calendar import Calendar
from cpshift.model.extension import Extension, extension_of
from cpshift.model.scenario import Scenario


class Setting:
    """Travel minutes between places, and the instant of each minute of the horizon."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.calendar = Calendar(scenario)
        self.depot: str | None = None
        self._minutes: list[list[int]] = []
        self._index: dict[str, int] = {}  # of each location in the matrix
        if travel := scenario.travel:
            self.depot = travel.depot
            self._minutes = travel.minutes
            self._index = {name: at for at, name in enumerate(travel.locations)}
        self._instants: dict[int, datetime] = {}

    @cached_property
    def _extension(self) -> Extension:
        """Its models. A made-up task or shift type needs them, to have the features' fields."""
        return extension_of(self.scenario)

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
