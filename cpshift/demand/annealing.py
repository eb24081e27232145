"""A construction heuristic for shift design, and simulated annealing by ruin and recreate.

The construction adds chains of shifts that dynamic programming finds. A step of the annealing takes
out a few shifts around one moment and adds the most profitable ones; the acceptance plugin decides
whether that stays. In goes a design run, which is given each better design.
"""

from __future__ import annotations

import math
from bisect import bisect_left

from cpshift.coverage.variants import GRACE
from cpshift.demand.run import DesignRun
from cpshift.kernel import floats
from cpshift.runtime.annealing import Allowance, acceptance_of, anneal
from cpshift.runtime.budget import Budget, OutOfTime

_SCALE = 4.0  # an allowance is multiplied by so many typical rises of a step
_ROUNDING = 1e-9
_VARIANTS_A_LOOK = 2000  # that are priced between two looks at the clock
_MOST_REMOVED = 5
_MOST_ADDED = 12
_SKIPS = (0.0, 0.3, 0.7, 0.9)  # chances that the choice of a shift passes over a start
_CAPS = (1.1, 1.4, 3)  # times the least cost of a step
_CAP_NOISE = 0.3
_BLIND = 0.3  # the share of steps that add any shift at all, while a plan rule is broken


class Annealer:
    """Call `construct` for a first design, and `improve` for a better one."""

    def __init__(self, run: DesignRun) -> None:
        self._run = run
        self._draft = run.draft
        self._begins = [span.start - run.grid.first for span in run.grid.spans]  # by variant
        self._longest = max(map(len, run.grid.spans), default=0)
        self._verdict = 0.0, 0.0  # of the plan rules on the current design: breach and price
        self._typical_rise = 0.0

    def construct(self) -> None:
        """Adds layer upon layer: each is the most profitable chain of shifts that do not overlap.

        So what is left uncovered, and what limits allow, is spread over the whole horizon.
        If time runs out, the shifts so far are the design, and the run is marked as cut short.
        """
        run = self._run
        try:
            pricing = self._draft.load_pricing(run.budget)
            for cap in self._caps(1):
                pricing.cap = cap
                while self._add_layer():
                    run.keep()
        except OutOfTime:
            run.is_cut_short = True
            run.keep()

    def improve(self, budget: Budget) -> None:
        """Anneals from the cheapest design so far. This is also what makes one obey plan rules."""
        run, draft = self._run, self._draft
        if not self._begins or budget.is_spent():
            return
        draft.replace(run.promising or run.best)
        self._verdict, self._typical_rise = draft.rules.of_plan(draft.patterns), 0.0
        acceptance = acceptance_of(run.grid.checker.plugins, run.random)
        anneal(self._move, acceptance, budget.until(run.is_close_enough))

    def _add_layer(self) -> bool:
        """Returns whether any of its shifts has lowered the cost."""
        draft, is_cheaper = self._draft, False
        for variant in self._best_chain():
            self._require_time()
            draft.set_prices(self._begins[variant], draft.pricing.end[variant])
            before = draft.cost
            if (pattern := draft.best_pattern(variant)) is not None:
                draft.change(pattern, 1)
            if draft.cost < before - _ROUNDING:
                draft.keep()
                is_cheaper = True
            draft.undo()
        return is_cheaper

    def _require_time(self) -> None:
        self._run.budget.require_time(GRACE)

    def _best_chain(self) -> list[int]:
        """Variants that do not overlap, at the marginal prices. The most profitable is first."""
        draft, pricing, count = self._draft, self._draft.pricing, len(self._begins)
        savings, found = floats(count), floats(count)
        draft.set_prices(0, pricing.width)
        draft.counts.savings(savings)
        for first in range(0, count, _VARIANTS_A_LOOK):
            self._require_time()
            pricing.fill_profits(savings, found, first, min(count, first + _VARIANTS_A_LOOK))
        return sorted(pricing.best_chain(found), key=lambda variant: -found[variant])

    def _move(self, allowance: Allowance, progress: float) -> int:
        """One step of the annealing. Plan rules are slow, so they judge only a hopeful one."""
        run, draft = self._run, self._draft
        before = self._value(self._verdict)
        most = allowance() * _SCALE * (self._typical_rise or _ROUNDING)
        self._ruin_and_recreate()
        is_hopeful = draft.cost - before <= most
        verdict = draft.rules.of_plan(draft.patterns) if is_hopeful else self._verdict
        rise = self._value(verdict) - before
        if rise <= most:
            self._verdict = verdict
            run.keep(verdict)
        draft.undo()
        if rise > _ROUNDING:
            self._note_rise(rise)
        run.steps += 1
        return 1

    def _note_rise(self, rise: float) -> None:
        """The typical rise is a running quantile, which a rare huge one does not move."""
        if self._typical_rise:
            self._typical_rise *= 1.02 if rise > self._typical_rise else 0.96
        else:
            self._typical_rise = min(rise, self._draft.cost / 1000)

    def _value(self, verdict: tuple[float, float]) -> float:
        """The cost, with this breach and price of the plan rules."""
        return self._draft.cost + verdict[1] + 100 * self._draft.forbidden * verdict[0]

    def _ruin_and_recreate(self) -> None:
        """Takes out some shifts around one moment, and adds there for as long as that pays."""
        draft, pricing, random = self._draft, self._draft.pricing, self._run.random
        moment = self._begins[random.below(len(self._begins))] + random.below(self._longest)
        reach = 1 + self._longest // 4
        first = bisect_left(self._begins, moment - self._longest - reach)
        last = bisect_left(self._begins, moment + reach)
        near = draft.patterns[
            bisect_left(draft.patterns, (first,)) : bisect_left(draft.patterns, (last,))
        ]
        for _ in range(min(len(near), 1 + random.below(_MOST_REMOVED))):
            draft.change(near.pop(random.below(len(near))), -1)
        if first == last:
            return
        steps = self._begins[first], min(pricing.width, self._begins[last - 1] + self._longest)
        is_repairing = any(self._verdict) and random.chance(_BLIND)
        if any(self._verdict) and random.chance(_BLIND):
            return  # a rule may want fewer shifts
        if is_repairing:
            draft.set_prices(*steps)
            self._add(first + random.below(last - first))
        for cap in self._caps(1 + random.uniform() * _CAP_NOISE):
            pricing.cap = cap
            for _ in range(_MOST_ADDED):
                draft.set_prices(*steps)
                skip = _SKIPS[random.below(len(_SKIPS))]
                variant = draft.counts.best(pricing, first, last, skip, random)
                if (
                    variant < 0
                    and skip
                    and pricing.cap == math.inf
                    and not draft.rules.has_plan_rules
                ):
                    variant = draft.counts.best(pricing, first, last, 0, random)
                if variant < 0 or not self._add(variant):
                    break

    def _add(self, variant: int) -> bool:
        """Adds the variant's best shift, unless the cap on types or a rule forbids it."""
        draft = self._draft
        if draft.counts.rise(variant, 1) > 1e29 or (pattern := draft.best_pattern(variant)) is None:
            return False
        draft.change(pattern, 1)
        return True

    def _caps(self, first: float) -> list[float]:
        """Rising caps on what a step of work is worth, of which the last is infinite.

        Where uncovered work is very dear, the longest shift would always look the best. So at first
        a step is worth little more than it costs, and only well-used shifts pay.
        """
        grid = self._run.grid
        rate, worth = grid.least_rate, math.inf if grid.tasks else grid.curves.under
        caps = [rate * first * factor for factor in _CAPS]
        return [*(cap for cap in caps if 0 < 2 * cap < worth), math.inf]
