"""Large neighbourhood search: release a few tasks, place them again, keep the result or not."""

from __future__ import annotations

import math
import time
from collections.abc import Collection

from cpshift.planning import Order, Release
from cpshift.runtime.annealing import Acceptance
from cpshift.runtime.budget import Budget
from cpshift.search.breaches import Breaches
from cpshift.search.legalising import legalise
from cpshift.search.roulette import Roulette
from cpshift.search.run import Run
from cpshift.search.squeezing import Squeeze

_SIZE = 10  # pieces that a step releases, on average, before neighbourhoods grow
_MOST_WIDENING = 4
_INERTIA = 0.99
_MOST_GROWTH = 1.5
_PATIENCE = 20  # steps for each piece without a new best plan, until they have grown in full
_SKIP = 0.01
# A discrepancy makes a step about four times as dear, so it is mostly spent once greed has stalled.
_LDS_SHARE = 0.02
_LDS_SHARE_WHEN_STALLED = 0.1
_FAILURES = 200
_POLISH_FROM = 0.97
_WARM_START = 0.3  # how far into the cooling a given plan begins
_STEPS_BETWEEN_REVIEWS = 8
_STEPS_BETWEEN_MEMORIES = 3  # for each piece; remembering then takes about 2% of the time
_MOST_REFUSALS = 20  # shifts in a row that the limits will not let go


class Lns:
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
        *_, acceptance = run.plugins.provided("acceptances", Acceptance).values()
        self._acceptance: Acceptance = acceptance(self._random)
        self._breaches = Breaches(run)
        self._team_size = run.problem.scenario.team_size
        self._widening = 1.0  # by how much constraints have lately enlarged what a strategy chose
        self._stalled = 0  # steps since the last best plan

    def anneal(self, budget: Budget, cooling: tuple[float, float] = (0, 1)) -> None:
        """Spends the budget, the last of it on polishing the best plan. Ends at the gap.

        `cooling` is the stretch that it covers of the whole way from hot to cold.
        """
        self._search(budget, _POLISH_FROM, cooling)

    def polish(self, budget: Budget) -> None:
        """Accepts only steps that are no worse, by cost and then by the tie-breaks."""
        self._search(budget, 0)

    def squeeze(self, budget: Budget) -> None:
        """Spends the budget on doing without a shift. Where it cannot try that, it anneals."""
        run, squeeze = self._run, Squeeze(self._run)
        began, first_step = time.monotonic(), run.steps

        def goes_on() -> bool:
            return budget.progress(run.steps - first_step, began) < 1 and not run.is_close_enough()

        run.return_to_best()
        self._board.objective.steer(1, 1)
        self._breaches = Breaches(run)
        refusals = 0
        while goes_on() and squeeze.is_possible() and refusals < _MOST_REFUSALS:
            best, last_step = run.best_cost(), run.steps + squeeze.patience
            with squeeze.attempt() as emptied:
                refusals = 0 if emptied else refusals + 1
                run.steps += not emptied
                while emptied and run.best_cost() == best and run.steps < last_step and goes_on():
                    emptied = self._step(squeeze.allowance(), False, squeeze)
                    squeeze.after_step()
                    run.steps += not emptied
                    self._review(0, False)
        if goes_on():
            self.anneal(budget.less(run.steps - first_step))

    def _review(self, progress: float, polishing: bool) -> None:
        run = self._run
        if run.steps % _STEPS_BETWEEN_REVIEWS == 0:
            run.report()
            if not polishing:
                self._breaches.review(progress)
            if run.steps >= self._next_memory and not self._board.objective.breach():
                self._next_memory = run.steps + _STEPS_BETWEEN_MEMORIES * self._board.placed.size()
                run.remember()

    def _search(
        self, budget: Budget, polish_from: float, cooling: tuple[float, float] = (0, 1)
    ) -> None:
        run, objective = self._run, self._board.objective
        began, steps, polishing = time.monotonic(), 0, False
        first, last = max(cooling[0], _WARM_START if run.has_start else 0), cooling[1]
        objective.steer(1, 1)
        self._breaches = Breaches(run)
        while (progress := budget.progress(steps, began)) < 1:
            if polish_from and run.is_close_enough():
                break
            if progress >= polish_from and not polishing:
                polishing = True
                run.return_to_best()
                legalise(run)
                objective.steer(0, 1)
            allowance = 0.0
            if not polishing:
                cooled = first + (last - first) * progress / polish_from
                allowance = self._acceptance.allowance(cooled) * self._board.typical_cost
            if not self._step(allowance, polishing):
                break
            steps += 1
            self._review(progress, polishing)
        run.return_to_best()

    def _step(self, allowance: float, polishing: bool, squeeze: Squeeze | None = None) -> bool:
        """False if there is nothing to release."""
        run, planner, neighbourhood = self._run, self._planner, self._planner.neighbourhood
        if not neighbourhood.pick_seed():
            return False
        if run.drift_check:
            run.drift_check.before_step()
        if squeeze:
            squeeze.aim()
        self._aim()
        drawn = self._release_wheel.draw()
        stall = min(1.0, self._stalled / (_PATIENCE * (self._board.placed.size() + 1)))
        size = _SIZE * (1 + (_MOST_GROWTH - 1) * stall) / self._widening
        self._releases[drawn].choose(neighbourhood, 1 + self._random.below(int(2 * size)))
        chosen = neighbourhood.pieces.size()
        neighbourhood.add_waiting()
        neighbourhood.add_empty_shift()
        self._draw_manner(squeeze is not None)
        order = self._orders[self._order_wheel.draw()]
        discrepancies = int(self._random.chance(max(_LDS_SHARE, _LDS_SHARE_WHEN_STALLED * stall)))
        if self._discrepancies is not None:
            discrepancies = self._discrepancies
        kept = planner.step(order, allowance, discrepancies, _FAILURES * max(1, discrepancies))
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
        self._breaches.aim()

    def _draw_manner(self, squeezing: bool) -> None:
        board, agenda = self._board, self._board.agenda
        agenda.skip, agenda.may_sample = _SKIP, True
        # Small tasks may pay for a shift only together, and a shift may not be worth its tasks.
        agenda.cover_first = self._random.chance(0.5) or squeezing
        worth_it = board.pieces.has_shortcuts or (board.waiting.size() > 0 and not squeezing)
        agenda.lenient = worth_it and self._random.chance(0.25)
        # Thorough steps are slow, so the larger the scenario, the rarer they are.
        agenda.thorough = self._planner.rules is not None and self._random.chance(
            1 / (3 + board.pieces.seats**2 / 50)
        )
