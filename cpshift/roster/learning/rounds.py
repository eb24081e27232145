"""Counterexample-guided refinement: searches a model of nogoods, and learns from what it finds.

Each round builds line models in which the nogoods stand for the opaque rules, and searches them at
compiled speed. The true run is offered the result, which its own rules judge. Lines that break
them give more nogoods, and another round follows.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from cpshift.roster.construction import construct
from cpshift.roster.learning.nogoods import Nogoods
from cpshift.roster.local_search import RosterLocalSearch
from cpshift.roster.run import RosterRun
from cpshift.runtime.budget import Budget, OutOfTime

_SHARE = 0.7  # of the budget. The rest is for the bound, and for lines that a nogood bars wrongly.
_TRIAL = 0.2  # of what is left, for a search while more nogoods may be needed
_MOST_ROUNDS = 40


def search_with_nogoods(
    run: RosterRun, budget: Budget, search: Callable[[RosterRun], None]
) -> bool:
    """Returns whether nogoods have led to a lawful roster. Without opaque rules it does nothing."""
    if not run.builder.opaque or budget.steps == 0:
        return False
    budget, began, nogoods = budget.share(_SHARE).until(run.is_over), run.steps, Nogoods(run)
    with suppress(OutOfTime):
        if run.best and not nogoods.learn(run.best, budget) and run.rank[0]:
            return False
        previous = None
        for _ in range(_MOST_ROUNDS):
            left = budget.less(run.steps - began)
            if left.is_spent() or left.steps == 0:
                break
            guess = _guessing(run, nogoods, left if previous else left.share(_TRIAL))
            if previous and previous.best:
                RosterLocalSearch(guess, previous.best)  # which offers it
            elif not run.is_cyclic:
                if not construct(guess) or guess.best is None:
                    break
                _hand_over(guess, run, nogoods)
                if nogoods.learn(guess.best, budget):
                    continue
            with suppress(OutOfTime):
                search(guess)
            _hand_over(guess, run, nogoods)
            if guess.best and nogoods.learn(guess.best, budget):
                previous = None
            elif previous or guess.conflict or guess.is_close_enough() or run.rank[0]:
                break
            else:
                previous = guess  # the nogoods suffice, so it goes on with all the time
    return nogoods.count > 0 and not run.rank[0]


def _guessing(run: RosterRun, nogoods: Nogoods, budget: Budget) -> RosterRun:
    builder = run.builder.with_rules(run.builder.rules.guessing(nogoods.forms()))
    guess = RosterRun(builder, budget, run.random.below(1 << 30))
    guess.worker, guess.workers = run.worker, run.workers
    return guess


def _hand_over(guess: RosterRun, run: RosterRun, nogoods: Nogoods) -> None:
    run.steps, guess.steps = run.steps + max(1, guess.steps), 0
    if guess.best:
        RosterLocalSearch(run, guess.best)  # which judges it, and offers it
    if not nogoods.count:  # then the model is a relaxation of the true one
        run.conflict = run.conflict or guess.conflict
        if guess.lower_bound is not None:
            run.raise_bound(guess.lower_bound)
