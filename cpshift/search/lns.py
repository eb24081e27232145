"""Adaptive large neighbourhood search (LNS) over the plan on a run's board.

A step destroys part of the plan with a release strategy, and repairs it by branch-and-bound with
limited discrepancy search (LDS). The acceptance criterion's threshold is that search's bound.
Release strategies are drawn by their recent success. Each better plan is kept by the run.
"""

from __future__ import annotations

import math
from collections.abc import Collection

from cpshift.planning import Order, Release
from cpshift.planning.step_settings import StepSettings
from cpshift.runtime.annealing import Allowance, NoWorse, acceptance_of, anneal
from cpshift.runtime.budget import Budget
from cpshift.search.adaptive_penalty import AdaptivePenalty
from cpshift.search.fleet_minimisation import FleetMinimisation
from cpshift.search.repair import repair
from cpshift.search.roulette import Roulette
from cpshift.search.run import Run

_SIZE = 10  # pieces that a step releases, on average, before neighbourhoods grow
_MOST_WIDENING = 4
_INERTIA = 0.99  # of the running mean of the widening
_MOST_GROWTH = 1.5
_PATIENCE = 20  # steps for each piece without a new best plan, until they have grown in full
_SKIP = 0.01
_WIDE_SKIP = 0.3  # rules can make the cheapest position the wrong one every time
# A discrepancy makes a step about four times as dear, so it is mostly spent once greed has stalled.
_LDS_SHARE = 0.02
_LDS_SHARE_WHEN_STALLED = 0.1
_FAILURES = 200
_UNHURRIED = 0.1  # the least share of steps that are not hasty
_POLISH_FROM = 0.97  # of the budget
_WARM_START = 0.3  # how far into the cooling a given plan begins
_COLDEST = (1.0, 1.0)
_STEPS_BETWEEN_REVIEWS = 8
_STEPS_BETWEEN_MEMORIES = 3  # for each piece; remembering then takes about 2% of the time
_MOST_REFUSALS = 20  # shifts in a row that the limits will not let go


class Lns:
    """Each of `anneal`, `polish` and `squeeze` spends a budget, and ends at the run's best plan."""

    def __init__(
        self,
        run: Run,
        *,
        remembers: bool = False,
        releases: Collection[str] | None = None,
        discrepancies: int | None = None,
    ) -> None:
        """If it `remembers`, it adds to `run.seen` as it goes.

        `releases` names the only ones to use. `discrepancies` fixes the limit of every step.
        """
        self._discrepancies = discrepancies
        self._next_memory = 0 if remembers else math.inf
        self._run = run
        self._planner = run.planner
        self._board = board = run.planner.board
        self._random = board.random
        orders = list(run.plugins.provided("orders", Order).values())
        offered = run.plugins.provided("releases", Release)
        self._releases = [offered[name](board) for name in releases or offered]
        self._orders = [kind(board) for kind in orders]
        self._release_wheel = Roulette(self._random, [1] * len(self._releases))
        self._order_wheel = Roulette(self._random, [getattr(kind, "weight", 1) for kind in orders])
        self._acceptance = acceptance_of(run.plugins, self._random)
        self._penalty = AdaptivePenalty(run)
        self._team_size = run.problem.scenario.team_size
        self._widening = 1.0  # by how much constraints have lately enlarged what a strategy chose
        self._stalled = 0  # steps since the last best plan

    def anneal(self, budget: Budget, cooling: tuple[float, float] = (0, 1)) -> None:
        """Spends the budget, the last of it on polishing the best plan. Ends at the gap.

        `cooling` is the stretch that it covers of the whole way from hot to cold.
        """
        run = self._run
        budget = budget.until(lambda: run.lower_bound is not None and run.is_close_enough())
        hottest = max(cooling[0], _WARM_START if run.has_start else 0)
        self._begin()

        def move(allowance: Allowance, progress: float) -> int:
            taken = self._step(allowance() * self._board.typical_cost, polishing=False)
            self._review(progress)
            return taken

        steps = anneal(move, self._acceptance, budget.share(_POLISH_FROM), (hottest, cooling[1]))
        if self._board.objective.breach():
            repair(run)  # it may well beat the best lawful plan
        self.polish(budget.less(steps))

    def polish(self, budget: Budget) -> None:
        """Accepts only steps that are no worse, by cost and then by the tie-breaks."""
        run = self._run
        if budget.steps != 0 and not budget.is_spent():
            self._begin()
            run.return_to_best()
            repair(run)
            self._board.objective.steer(0, 1)

        def move(allowance: Allowance, progress: float) -> int:
            taken = self._step(allowance(), polishing=True)
            self._review(None)
            return taken

        anneal(move, NoWorse(self._random), budget)
        run.return_to_best()

    def squeeze(self, budget: Budget) -> None:
        """Spends the budget on doing without a shift. Where it cannot try that, it anneals."""
        run, fleet, first_step = self._run, FleetMinimisation(self._run), self._run.steps
        budget = budget.until(lambda: run.lower_bound is not None and run.is_close_enough())
        run.return_to_best()
        self._begin()
        refusals = 0
        while (left := budget.less(run.steps - first_step)).steps != 0 and not left.is_spent():
            if not fleet.is_possible() or refusals == _MOST_REFUSALS:
                self.anneal(left)
                return
            with fleet.attempt() as emptied:
                refusals = 0 if emptied else refusals + 1
                if not (emptied and self._reinsert(fleet, left)):
                    run.steps += 1  # so that a budget of steps comes to an end

    def _reinsert(self, fleet: FleetMinimisation, budget: Budget) -> int:
        """Takes steps until no seat waits, which is a new best plan, or patience runs out."""
        run, best = self._run, self._run.best_cost()

        def move(allowance: Allowance, progress: float) -> int:
            if run.best_cost() != best:
                return 0
            taken = self._step(allowance() * self._board.typical_cost, False, fleet)
            fleet.after_step()
            self._review(0)
            return taken

        return anneal(move, self._acceptance, budget.within(fleet.patience), _COLDEST)

    def _begin(self) -> None:
        self._board.objective.steer(1, 1)
        self._penalty = AdaptivePenalty(self._run)

    def _review(self, progress: float | None) -> None:
        """The chores between steps. Without `progress`, the price of a breach stays as it is."""
        run = self._run
        if run.steps % _STEPS_BETWEEN_REVIEWS == 0:
            run.report()
            if progress is not None:
                self._penalty.review(progress)
            if run.steps >= self._next_memory and not self._board.objective.breach():
                self._next_memory = run.steps + _STEPS_BETWEEN_MEMORIES * self._board.placed.size()
                run.remember()

    def _step(
        self, allowance: float, polishing: bool, fleet: FleetMinimisation | None = None
    ) -> bool:
        """False if there is nothing to release."""
        run, planner, neighbourhood = self._run, self._planner, self._planner.neighbourhood
        if not neighbourhood.pick_seed():
            return False
        if run.drift_check:
            run.drift_check.before_step()
        if fleet:
            fleet.aim()
        self._aim()
        drawn = self._release_wheel.draw()
        stall = min(1.0, self._stalled / (_PATIENCE * (self._board.placed.size() + 1)))
        size = _SIZE * (1 + (_MOST_GROWTH - 1) * stall) / self._widening
        self._releases[drawn].choose(neighbourhood, 1 + self._random.below(int(2 * size)))
        chosen = neighbourhood.pieces.size()
        neighbourhood.add_waiting()
        neighbourhood.add_empty_shift()
        settings = self._draw_settings(fleet is not None)
        order = self._orders[self._order_wheel.draw()]
        discrepancies = int(self._random.chance(max(_LDS_SHARE, _LDS_SHARE_WHEN_STALLED * stall)))
        if self._discrepancies is not None:
            discrepancies = self._discrepancies
        failures = _FAILURES * max(1, discrepancies)
        kept = planner.step(order, allowance, discrepancies, failures, settings)
        if kept and polishing and planner.rank() > run.best_rank:
            planner.undo()
            kept = False
        self._stalled = 0 if kept and run.keep() else self._stalled + 1
        self._release_wheel.record(drawn, kept and planner.gain > 1, planner.released + 1)
        widening = max(1, min(_MOST_WIDENING, planner.released / (chosen * self._team_size + 1)))
        self._widening = _INERTIA * self._widening + (1 - _INERTIA) * widening
        run.steps += 1
        run.released += planner.released
        if run.drift_check:
            run.drift_check.after_step(f"step {run.steps} ({self._releases[drawn].name})", kept)
        return True

    def _aim(self) -> None:
        """May move the step's seed to where a change is most needed."""
        self._penalty.aim()

    def _draw_settings(self, is_minimising_fleet: bool) -> StepSettings:
        board, chance = self._board, self._random.chance
        # Small tasks may pay for a shift only together, and a shift may not be worth its tasks.
        cover_first = chance(0.5) or is_minimising_fleet
        has_uncovered = board.waiting.size() > 0 and not is_minimising_fleet
        lenient = (board.pieces.has_shortcuts or has_uncovered) and chance(0.25)
        thorough = asks = defers = hasty = False
        if self._planner.rules is not None:
            # The first two kinds of step are slow, so the larger the scenario, the rarer all are.
            rarity = 3 + board.pieces.seats**2 / 50
            thorough, asks = chance(1 / rarity), chance(1 / rarity)
            defers = not asks and chance(1 / rarity)
            hasty = not chance(max(_UNHURRIED, 3 / rarity))
        return StepSettings(
            cover_first=cover_first,
            lenient=lenient,
            thorough=thorough,
            may_sample=True,
            skip=_WIDE_SKIP if thorough and chance(0.3) else _SKIP,
            asks_plan_rules=asks,
            defers_plan_rules=defers,
            hasty=hasty,
            trusts_guesses=thorough or not asks,
        )
