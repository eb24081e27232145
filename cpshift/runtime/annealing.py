"""Simulated annealing, and any other local search that accepts a move by a threshold.

This is the one loop that plans, designs and rosters are improved by. A solver brings its move, a
plugin brings the acceptance criterion, and the loop runs them until the budget is spent. The
threshold is drawn before the move is made, so that a move can give up as soon as it exceeds it.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import ClassVar

from cpshift.api.manager import Plugins
from cpshift.kernel import Random
from cpshift.runtime.budget import Budget


class Acceptance:
    """Decides how much worse than the current solution a step's result may be."""

    name: ClassVar[str]

    def __init__(self, random: Random) -> None:
        self.random = random

    def allowance(self, progress: float) -> float:
        """The most that the next step may add, in typical shift costs.

        `progress` runs from 0, where the search is hottest, to 1. Designs, rosters and robust
        plans multiply the answer by a scale that suits their own steps.
        """
        raise NotImplementedError


class NoWorse(Acceptance):
    """Descent: only a step that adds nothing is accepted."""

    name = "no_worse"

    def allowance(self, progress: float) -> float:
        return 0.0


def acceptance_of(plugins: Plugins, random: Random) -> Acceptance:
    """The criterion that was loaded last, or descent if a site has disabled them all."""
    *_, kind = NoWorse, *plugins.provided("acceptances", Acceptance).values()
    acceptance: Acceptance = kind(random)
    return acceptance


# Asks the acceptance criterion for one threshold, at the present temperature.
Allowance = Callable[[], float]
# Tries a neighbour, or a batch of them, and keeps each one that adds at most `allowance()` times
# the solver's scale. It is also given the share of the budget that is spent. It returns the number
# of steps that this counts as, or 0 to end the search.
Move = Callable[[Allowance, float], int]


def anneal(
    move: Move, acceptance: Acceptance, budget: Budget, cooling: tuple[float, float] = (0, 1)
) -> int:
    """Makes moves until the budget is spent, and returns the number of steps.

    `cooling` is the stretch that this call covers of the whole way from hot, 0, to cold, 1.
    """
    began, steps, (hot, cold) = time.monotonic(), 0, cooling

    def allowance() -> float:
        return acceptance.allowance(hot + (cold - hot) * progress)

    while (progress := budget.progress(steps, began)) < 1:
        if not (taken := move(allowance, progress)):
            break
        steps += taken
    return steps
