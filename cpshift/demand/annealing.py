"""Builds a design by dynamic programming, and improves it a few shifts at a time."""

from __future__ import annotations

import math
import time
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from cpshift.demand.run import DesignRun
from cpshift.kernel import floats
from cpshift.runtime.budget import Budget

_GRACE = 3.0  # seconds past the deadline that a first design may take
_HOT, _COLD = 0.3, 0.01  # temperatures, in typical rises of a rejected step
_MOST_REMOVED = 5
_MOST_ADDED = 12
_SKIPS = (0.0, 0.3, 0.7, 0.9)
_CAPS = (1.1, 1.4, 3)  # times the least cost of a step
_CAP_NOISE = 0.3
_BLIND = 0.3  # the share of steps that add any shift at all, while a plan rule is broken


class Annealer:
    def __init__(self, run: DesignRun) -> None:
        self._run = run
        self._draft = run.draft
        self._pricing = run.draft.pricing
        self._begins = list(self._pricing.begin)
        self._longest = max(map(len, run.grid.spans), default=0)
        self._verdict = 0.0, 0.0

    def construct(self) -> None:
        """Adds layer upon layer: each is the most profitable chain of shifts that do not overlap.

        So what is left uncovered, and what limits allow, is spread over the whole horizon.
        """
        for cap in self._caps(1):
            self._pricing.cap = cap
            self._add_layers()

    def _add_layers(self) -> None:
        run, draft = self._run, self._draft
        is_growing = True
        while is_growing and not run.budget.is_spent(_GRACE):
            is_growing = False
            for variant in list(self._layer()):
                draft.cover.set_prices(
                    self._pricing, self._begins[variant], self._pricing.end[variant]
                )
                before = draft.cost
                if (pattern := draft.best_pattern(variant)) is not None:
                    draft.change(pattern, 1)
                if draft.cost < before - 1e-9:
                    draft.keep()
                    is_growing = True
                draft.undo()
            run.keep()

    def improve(self, budget: Budget) -> None:
        """From the cheapest design so far. This is also what makes one obey plan rules."""
        run, draft = self._run, self._draft
        draft.replace(run.promising or run.best)
        self._verdict = draft.vetting.of_plan(draft.patterns)
        began, steps, typical = time.monotonic(), 0, 0.0
        while (
            self._begins
            and (progress := budget.progress(steps, began)) < 1
            and not run.is_close_enough()
        ):
            before = self._value(self._verdict)
            self._step()
            allowance = (
                -typical * _HOT * (_COLD / _HOT) ** progress * math.log(run.random.uniform())
            )
            is_hopeful = draft.cost <= before + allowance
            verdict = draft.vetting.of_plan(draft.patterns) if is_hopeful else self._verdict
            rise = self._value(verdict) - before
            if rise <= allowance:
                self._verdict = verdict
                run.keep(verdict)
            draft.undo()
            # A running median, which a rare huge rise does not move.
            if rise > 1e-9:
                typical = typical * (1.02 if rise > typical else 0.96) or min(
                    rise, draft.cost / 1000
                )
            steps += 1
            run.steps += 1

    def _value(self, verdict: tuple[float, float]) -> float:
        return self._draft.cost + verdict[1] + 100 * self._draft.forbidden * verdict[0]

    def _layer(self) -> Iterator[int]:
        """Its variants, the most profitable first."""
        draft, pricing, count = self._draft, self._pricing, len(self._begins)
        savings, found = floats(count), floats(count)
        draft.cover.set_prices(pricing, 0, pricing.width)
        draft.counts.savings(savings)
        pricing.profits(savings, found)
        profits, ends = np.asarray(found), np.asarray(pricing.end)
        best, choice = np.zeros(pricing.width + 1), np.full(pricing.width + 1, -1)
        firsts = np.searchsorted(self._begins, np.arange(pricing.width + 1))
        for step in reversed(range(pricing.width)):
            best[step], first, last = best[step + 1], firsts[step], firsts[step + 1]
            if first < last:
                values = profits[first:last] + best[ends[first:last]]
                if values[at := int(values.argmax())] > best[step] + 1e-9:
                    best[step], choice[step] = values[at], first + at
        chain, step = [], 0
        while step < pricing.width:
            chain += [int(choice[step])] if choice[step] >= 0 else []
            step = ends[choice[step]] if choice[step] >= 0 else step + 1
        yield from sorted(chain, key=lambda variant: -profits[variant])

    def _step(self) -> None:
        """Takes out some shifts around one moment, and adds there for as long as that pays."""
        draft, pricing, random = self._draft, self._pricing, self._run.random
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
        is_mending = any(self._verdict) and random.chance(_BLIND)
        if any(self._verdict) and random.chance(_BLIND):
            return  # a rule may want fewer shifts
        if is_mending:
            draft.cover.set_prices(pricing, *steps)
            self._add(first + random.below(last - first))
        for cap in self._caps(1 + random.uniform() * _CAP_NOISE):
            pricing.cap = cap
            for _ in range(_MOST_ADDED):
                draft.cover.set_prices(pricing, *steps)
                skip = _SKIPS[random.below(len(_SKIPS))]
                variant = draft.counts.best(pricing, first, last, skip, random)
                if (
                    variant < 0
                    and skip
                    and pricing.cap == math.inf
                    and not draft.vetting.has_plan_rules
                ):
                    variant = draft.counts.best(pricing, first, last, 0, random)
                if variant < 0 or not self._add(variant):
                    break

    def _add(self, variant: int) -> bool:
        draft = self._draft
        if draft.counts.rise(variant, 1) > 1e29 or (pattern := draft.best_pattern(variant)) is None:
            return False
        draft.change(pattern, 1)
        return True

    def _caps(self, first: float) -> list[float]:
        """Where uncovered work is very dear, the longest shift would always look the best.

        So at first a step is worth little more than it costs, so that only well-used shifts pay.
        """
        grid = self._run.grid
        rate, worth = grid.least_rate, math.inf if grid.tasks else grid.curves.under
        caps = [rate * first * factor for factor in _CAPS]
        return [*(cap for cap in caps if 0 < 2 * cap < worth), math.inf]
