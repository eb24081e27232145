"""Simulated annealing on a whole roster, with a few steps of ruin and recreate in between.

Most moves are the small compiled ones of `LocalMoves`. Now and then, a few people's days are taken
out and planned anew by a shortest path search. The acceptance plugin decides on both kinds.
In goes a roster whose lines keep to their terms. Each better one is offered to the run.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from cpshift.coverage.staffing import CurveStaffing
from cpshift.kernel import COMPILED
from cpshift.kernel.arrays import floats_of
from cpshift.model.claims import Burden
from cpshift.roster.cover import RosterCover
from cpshift.roster.cover_lp import coverage_problem
from cpshift.roster.cycles import closing_state
from cpshift.roster.day_options import DayOptions
from cpshift.roster.local_moves import LocalMoves
from cpshift.roster.pricing import LinePricing
from cpshift.roster.run import RosterRun, Tour
from cpshift.roster.shares import FairShares
from cpshift.roster.working_roster import WorkingRoster
from cpshift.runtime.annealing import Allowance, acceptance_of, anneal
from cpshift.runtime.budget import Budget

# What an allowance of the acceptance criterion is multiplied by, besides the cost of a shift.
_ANNEALING_SCALE, _POLISHING_SCALE, _EVENING_SCALE = 4 / 3, 1 / 3, 7e-4
_HOTTEST = 0.28  # where on the way from hot to cold a roster begins; more heat only undoes it
_COLD = 1, 1
_SOFTEST, _FIRMEST = 3, 20  # what a missing shift counts for, in shifts
_TRIES_A_STEP = 100
# Asking the criterion takes as long as a compiled try, so a batch of tries shares its allowances.
_ALLOWANCES_A_STEP = 5
_STEPS_A_CELL = 2000  # more are of no use
_TIE_BREAK = 1e-5  # of a shift's cost: the price of an unfair shift, where the site gives none
_MOST_NOISE = 0.1  # of a shift's cost
_GRACE = 0.2  # seconds
_ROOM = 100  # labels of a day, when a person's days are planned anew


def staffing_of(run: RosterRun, forbidding: float) -> CurveStaffing:
    """With only the shifts from before the period. No price is above `forbidding`."""
    problem = coverage_problem(run.builder)
    under = [[min(price, forbidding) for price in curve] for curve in problem.under]
    staffing = CurveStaffing(problem._replace(under=under, over=min(problem.over, forbidding)))
    for group, steps in run.builder.carried_in:
        for step in steps:
            staffing.change(group, step, step + 1, 1)
    return staffing


def fair_shares_of(day_options: DayOptions, burdens: Sequence[Burden]) -> FairShares:
    """With nothing counted yet."""
    options = [duty and duty.option for duty in day_options.duties] if burdens else []
    return FairShares(day_options.checker.claims, burdens, options)


class RosterLocalSearch:
    """It offers the run each better roster, from the one that it is given on."""

    def __init__(self, run: RosterRun, tours: Sequence[Tour]) -> None:
        self._run, self._random = run, run.random
        self._acceptance = acceptance_of(run.day_options.checker.plugins, run.random)
        self._is_slow = bool(run.builder.opaque) or not COMPILED
        self._owners = [tour.owner for tour in tours]
        builder, cyclic = run.builder, run.day_options.period.cyclic
        self._line_models = [
            builder.cycle(run.owners[at], run.line_models[at], len(path) // 7)
            if cyclic
            else run.line_models[at]
            for at, path, _ in tours
        ]
        # Demand that must be met exactly gets a finite price that outweighs all others.
        is_exact = math.inf in (run.day_options.surplus, *run.day_options.prices[0])
        self._cells = sum(len(tour.path) for tour in tours)
        worst = (run.shortage + 10 * run.unit) * (
            self._cells + sum(map(sum, run.day_options.demand))
        )
        self._forbidding = float(math.ceil(100 * worst)) if is_exact else math.inf
        self._shortage = self._forbidding if is_exact else max(run.shortage, 1e-9)
        times = {at for shift in run.day_options.shifts if shift for at in (shift.start, shift.end)}
        self._grain = int(np.diff(sorted(times)).min()) if times else 1
        self._judge = lru_cache(20_000)(
            lambda at, path: builder.judge(run.owners[self._owners[at]], path)
        )
        self._claims = run.day_options.checker.claims
        self._pricing = LinePricing(builder.moves, run.budget)
        self._load(tours)

    def anneal(self, budget: Budget, heat: float = 1, days: range | None = None) -> None:
        """Cools from this share of the full heat. A breach and a shortage grow dearer meanwhile."""
        within, batch = days or range(self._roster.moves.days), 1 if self._is_slow else 20
        self._local_moves.first, self._local_moves.last = within.start, within.stop
        scale = _ANNEALING_SCALE * self._run.unit

        def move(allowance: Allowance, progress: float) -> int:
            self._set_prices(_SOFTEST * (_FIRMEST / _SOFTEST) ** (1 - heat * (1 - progress)))
            self._try_changes(batch, allowance, scale)
            if not self._roster.cyclic and self._random.chance(0.1):
                self._replan(within, allowance, scale)
            return self._count(batch)

        cooling = 1 - heat * (1 - _HOTTEST), 1
        anneal(move, self._acceptance, budget.within(_STEPS_A_CELL * self._cells), cooling)

    def polish(self, budget: Budget) -> None:
        """Searches on from the best roster, cold and at the true prices."""
        self._load(self._best())
        self._set_prices(math.inf)
        scale = _POLISHING_SCALE * self._run.unit

        def move(allowance: Allowance, progress: float) -> int:
            self._try_changes(1, allowance, scale)
            if not self._roster.cyclic and self._random.chance(0.02):
                self._replan(range(self._roster.moves.days), allowance, scale)
            return self._count(1)

        anneal(move, self._acceptance, budget.within(_STEPS_A_CELL * self._cells // 20), _COLD)

    def even_out(self) -> None:
        """Of rosters that cost the same, finds one with fairer shares of every burden."""
        run, burdens = self._run, self._claims.burdens
        self._load(self._best(), burdens)
        shares = self._roster.shares
        deadline = run.budget.deadline + _GRACE
        if run.budget.steps is None:
            deadline = min(deadline, time.monotonic() + 1)
        self._set_prices(math.inf)
        for at, burden in enumerate(burdens):
            if not burden.price:
                shares.price[at] = _TIE_BREAK * run.unit
                if burden.is_hours:  # to be within a shift of one's share is even enough
                    shares.unit[at] = max(1, run.day_options.minutes.max())
        self._roster.reprice()
        self._start_moves()

        def move(allowance: Allowance, progress: float) -> int:
            self._try_changes(1, allowance, _EVENING_SCALE * run.unit)
            return 1

        budget = Budget(self._cells * (1 if self._is_slow else 10), deadline)
        anneal(move, self._acceptance, budget.until(lambda: not shares.cost()), _COLD)
        self._load(tours := self._best())
        if not self._local_moves.best_breach and self._local_moves.best_cost <= run.rank[1] + 1e-6:
            run.best = tours

    def _try_changes(self, steps: int, allowance: Allowance, scale: float) -> None:
        allowances = floats_of([scale * allowance() for _ in range(steps * _ALLOWANCES_A_STEP)])
        self._local_moves.run(steps * _TRIES_A_STEP, allowances)

    def _count(self, steps: int) -> int:
        """Tells the run of these steps and of the best roster, and returns them."""
        self._run.steps += steps
        self._offer()
        return steps

    def _load(self, tours: Sequence[Tour], burdens: Sequence[Burden] = ()) -> None:
        """It keeps count of these `burdens`, or else of those that have a price."""
        run, moves = self._run, self._run.builder.moves
        cover = RosterCover(moves, staffing_of(run, self._forbidding), self._cells, self._random)
        burdens = burdens or self._claims.priced
        shares = fair_shares_of(run.day_options, burdens)
        judge, cyclic = self._judge if run.builder.opaque else None, run.day_options.period.cyclic
        self._roster = WorkingRoster(self._line_models, cover, shares, judge, cyclic)
        for line, (line_model, tour) in enumerate(zip(self._line_models, tours, strict=True)):
            state = closing_state(line_model, tour.path) if cyclic else line_model.start
            self._roster.load(line, state, tour.path, tour.timings)
        self._start_moves()
        self._offer()

    def _start_moves(self) -> None:
        """The working roster becomes the best one known."""
        self._local_moves = LocalMoves(self._roster, self._random, self._grain, self._forbidding)
        self._local_moves.keep()

    def _set_prices(self, firmness: float) -> None:
        """Softens the penalties, so that a missing shift costs about `firmness` shifts at most."""
        roster, unit = self._roster, self._run.unit
        roster.scale = min(1, firmness * unit / self._shortage)
        roster.breach_price = (
            min(firmness, 1000) * (unit + roster.scale * self._shortage) / _SOFTEST
        )

    def _offer(self) -> None:
        self._run.offer((self._local_moves.best_breach, self._local_moves.best_cost), self._best)

    def _best(self) -> list[Tour]:
        first, local_moves = self._roster.first, self._local_moves
        moves, timings = (
            np.asarray(x).tolist() for x in (local_moves.best_moves, local_moves.best_timings)
        )
        cells = [slice(first[line], first[line + 1]) for line in range(len(self._owners))]
        return [
            Tour(owner, moves[own], timings[own])
            for owner, own in zip(self._owners, cells, strict=True)
        ]

    def _replan(self, within: range, allowance: Allowance, scale: float) -> None:
        """Releases a few people for some days, and gives each in turn the best that is left."""
        roster, random, cover = self._roster, self._random, self._roster.cover
        length = min(len(within), 2 + random.below(1 + random.below(13)))
        first = within.start + random.below(len(within) - length + 1)
        days, before = range(first, first + length), roster.objective()
        lines = list(dict.fromkeys(random.below(roster.lines) for _ in range(1 + random.below(4))))
        cells = [roster.first[line] + day for line in lines for day in days]
        old = [(cell, roster.move[cell], cover.timing[cell]) for cell in cells]
        for cell in cells:
            cover.put(roster.line_models[roster.line[cell]], cell, 0, 0)
        noise = min(max(0, scale * allowance()), _MOST_NOISE * self._run.unit)
        for line in lines:
            path = self._best_path(line, days, noise)
            for day in days:
                roster.stage(roster.first[line] + day, path[day], -1)
            roster.settle(math.inf, False)
        if roster.objective() <= before + scale * allowance():
            self._local_moves.keep()
            return
        for change in old:
            roster.stage(*change)
        roster.settle(math.inf, False)

    def _best_path(self, line: int, days: range, noise: float) -> Sequence[int]:
        """The line's cheapest moves at the present marginal prices, if only these days change."""
        roster = self._roster
        line_model, path = roster.line_models[line], roster.path(line)
        prices = floats_of([math.inf]) * roster.moves.count
        for move in path:
            prices[move] = 0
        for day in days:
            roster.cover.price(line_model, day, roster.scale, noise, prices)
        self._pricing.forget(line_model)
        return self._pricing.find(line_model, prices, room=_ROOM, proves=False).path or path
