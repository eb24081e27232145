"""One worker's search for one roster."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cpshift.kernel import Random
from cpshift.roster.line_model import LineModel
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import common_step, proven
from cpshift.runtime.run import SolverRun


class Tour(NamedTuple):
    """One owner's moves, day by day, with the timing of each one's breaks; -1 leaves that open."""

    owner: int
    path: list[int]
    timings: list[int]


class RosterRun(SolverRun):
    """What a `Rosterer` is given. It keeps the best roster, as a tour for each line, and the bound.

    Public: `scenario`, `plan`, `is_cyclic`, `random`, `worker`, `workers`, `steps`, `lower_bound`,
    `best_cost`, `left` and `is_over`.
    """

    def __init__(self, builder: LineModelBuilder, budget: Budget, seed: int) -> None:
        super().__init__(budget)
        self.builder, self.day_options, self.owners = builder, builder.day_options, builder.owners
        self.scenario, self.plan = builder.needs.scenario, builder.needs.plan
        self.is_cyclic = self.day_options.period.cyclic
        self.random = Random(seed)
        self.line_models: list[LineModel] = builder.line_models(builder.owners)
        self.best: list[Tour] | None = None
        self.conflict: list[
            str
        ] = []  # why no roster can be made of the day options, once that is proven
        self.obstacles: list[str] = []  # what the search has failed at, without such a proof

    @property
    def is_impossible(self) -> bool:
        """Whether it is proven that there is no roster."""
        return bool(self.conflict) and self.day_options.is_complete

    @property
    def is_priced_by_lines(self) -> bool:
        """Whether line models and demand know the whole cost: no opaque rule, no fair shares."""
        return not (self.builder.opaque or self.day_options.checker.claims.priced)

    @cached_property
    def shortage(self) -> float:
        """The most that one more shift can save on the demand."""
        finite = [
            price for prices in self.day_options.prices for price in set(prices) if price < math.inf
        ]
        rows = max((len(duty.rows) for duty in self.day_options.duties if duty), default=1)
        return rows * max(finite, default=0) * max(owner.crew for owner in self.owners)

    @cached_property
    def unit(self) -> float:
        """About what a shift costs, or else what a wish does."""
        prices = np.concatenate([np.asarray(line_model.price) for line_model in self.line_models])
        prices = prices[(prices > 0) & (prices < math.inf)]
        weights = [rule.rule.weight or 0 for rule in self.day_options.checker.roster_rules]
        return float(prices.mean()) if len(prices) else max(1.0, *weights, 0.0)

    def offer(self, rank: tuple[float, float], tours: Callable[[], list[Tour]]) -> None:
        """Keeps the tours if their breach of hard rules, or else their cost, is the lowest yet."""
        if (round(rank[0], 6), rank[1]) < (self.rank[0], self.rank[1] - 1e-7):
            self.best, self.rank = tours(), (round(rank[0], 6), rank[1])

    def raise_bound(self, bound: float) -> None:
        """Only for a cost that no roster can fall below."""
        if self.day_options.is_complete and math.isfinite(bound):
            super().raise_bound(proven(bound, self.cost_step))

    def _count_shifts(self) -> int:
        return sum(int((self.day_options.type[tour.path] >= 0).sum()) for tour in self.best or [])

    def is_over(self) -> bool:
        """Whether the time is up, a stop is asked for, or the best roster meets the bound."""
        return self.is_close_enough() or self.budget.is_spent()

    def left(self) -> Budget:
        """What remains of the budget. It is spent too once the best roster meets the bound."""
        left = self.budget.less(self.steps)
        return Budget(left.steps, left.deadline, self.is_over)

    @cached_property
    def cost_step(self) -> float:
        """Every total is a multiple of this; 0 if no such step is known."""
        day_options = self.day_options
        if any(not rule.is_hard for rule in self.builder.opaque):
            return 0
        amounts = {day_options.surplus, *(one.price for one in day_options.checker.claims.priced)}
        amounts.update(*day_options.prices)
        for network, crew in {
            (line_model.network, line_model.crew) for line_model in self.line_models
        }:
            for layer in network.automaton.layers:  # start changes, and weighted roster rules
                amounts.update((crew * np.unique(layer.cost)).tolist())
        for owner, line_model in zip(self.owners, self.line_models, strict=True):
            amounts.update(np.unique(np.asarray(line_model.price)).tolist())
            if (steps := self.builder.excess_steps(owner)) is None:
                return 0
            amounts.update(steps)
        return common_step(amounts - {math.inf})
