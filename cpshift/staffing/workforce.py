"""The staff as the search of a plan sees them: a line model for each person.

In goes a scenario. Out come the roster's own models of who may work which shift and what a line
costs, so every term of a roster holds for a plan with people too.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from functools import cached_property

import numpy as np

from cpshift.api.manager import Plugins
from cpshift.check.people import roster_checker_for_plans
from cpshift.check.roster_shifts import RosterShiftRules
from cpshift.kernel.arrays import Floats, floats_of
from cpshift.model.calendar import Option
from cpshift.model.scenario import Scenario
from cpshift.roster.day_options import ABSENT, OFF, DayOptions
from cpshift.roster.line_model import LineModel
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.runtime.budget import Budget


class Workforce:
    """A *move* is what a person does on one day; see `DayOptions`.

    `prices` is by person and move. `rest` has each person's move on each day without a shift.
    """

    def __init__(self, scenario: Scenario, plugins: Plugins, budget: Budget | None = None) -> None:
        self.checker = checker = roster_checker_for_plans(scenario, plugins)
        self.people = checker.period.owners
        # The board judges a shift with its tasks, so no shift rule may bar a move beforehand.
        self._shift_rules = checker.shift_rules
        checker.shift_rules = RosterShiftRules(checker.needs, [])
        self.day_options = day_options = DayOptions(checker, budget)
        self.builder = LineModelBuilder(day_options)
        self.line_models: list[LineModel] = self.builder.line_models(self.people)
        self.days = self.builder.moves.days
        days = range(self.days)
        self.rest = [
            [day_options.first[day] + (ABSENT if day in one.absent else OFF) for day in days]
            for one in self.people
        ]
        self.prices = np.array([line_model.price for line_model in self.line_models])
        self.no_fillers: dict[int, list[int]] = {}  # by person: moves never made without tasks
        self._moves = {
            _hours(duty.option): move for move, duty in enumerate(day_options.duties) if duty
        }

    @cached_property
    def floor(self) -> Floats:
        """For each move that is a shift, the least that it costs with anybody."""
        return floats_of(np.where(self.day_options.type >= 0, self.prices.min(axis=0), 0))

    @cached_property
    def mean_premium(self) -> Floats:
        """For each move: by how much it exceeds its `floor`, with those who may make it."""
        may = self.prices < math.inf
        above = np.subtract(self.prices, self.floor, out=np.zeros_like(self.prices), where=may)
        return floats_of(above.sum(axis=0) / np.maximum(1, may.sum(axis=0)))

    def move_of(self, option: Option) -> int:
        """-1 for a shift of the day before the first, unless that is open."""
        return self._moves.get(_hours(option), -1)

    def priced(self, options: Iterable[Option]) -> list[Option]:
        """Those that somebody may work, each at its `floor`."""
        moves = ((option, self.move_of(option)) for option in options)
        return [
            option._replace(cost=self.floor[move])
            for option, move in moves
            if move >= 0 and self.floor[move] < math.inf
        ]

    @cached_property
    def barred_when_idle(self) -> list[int]:
        """The moves that a hard shift rule forbids whatever their tasks."""
        rules = self._shift_rules
        return [
            move
            for move, duty in enumerate(self.day_options.duties)
            if duty and rules.rules and rules.best_timing(duty.option).price == math.inf
        ]


def _hours(option: Option) -> Hashable:
    return option.shift_type.id, option.day, option.start, option.end
