"""Makes a roster cheaper: by small random changes, and by planning some people's days anew."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from cpshift.kernel import COMPILED
from cpshift.kernel.arrays import floats_of
from cpshift.roster.annealer import Annealer
from cpshift.roster.board import Board
from cpshift.roster.cover import Cover
from cpshift.roster.cycles import closing_state
from cpshift.roster.finder import Finder
from cpshift.roster.run import RosterRun, Tour
from cpshift.roster.shares import Shares
from cpshift.roster.staffing import Staffing
from cpshift.runtime.budget import Budget

_HOT, _COLD = 0.03, 0.004  # of a shift's cost
_SOFTEST, _FIRMEST = 3, 20  # what a missing shift counts for, in shifts
_CHANGES_A_STEP = 100
_STEPS_A_CELL = 2000  # more are of no use
_GRACE = 0.2  # seconds
_ROOM = 600  # labels of a day, when a person's days are planned anew


def staffing_of(run: RosterRun, forbidding: float) -> Staffing:
    menu, shop = run.menu, run.shop
    prices = [[min(price, forbidding) for price in row] for row in menu.prices]
    staffing = Staffing(menu.demand, prices, min(menu.surplus, forbidding), shop.groups or [0])
    for group, steps in shop.carried_in:
        for step in steps:
            staffing.change(group, step, step + 1, 1)
    return staffing


class Improver:
    """It offers the run each better roster, from the one that it is given on."""

    def __init__(self, run: RosterRun, tours: Sequence[Tour]) -> None:
        self._run, self._random = run, run.random
        self._owners = [tour.owner for tour in tours]
        shop, cyclic = run.shop, run.menu.period.cyclic
        self._tracks = [
            shop.cycle(run.owners[at], run.tracks[at], len(path) // 7) if cyclic else run.tracks[at]
            for at, path, _ in tours
        ]
        is_exact = math.inf in (run.menu.surplus, *run.menu.prices[0])
        self._cells = sum(len(tour.path) for tour in tours)
        worst = (run.shortage + 10 * run.unit) * (self._cells + sum(map(sum, run.menu.demand)))
        self._forbidding = float(math.ceil(100 * worst)) if is_exact else math.inf
        self._shortage = self._forbidding if is_exact else max(run.shortage, 1e-9)
        times = {at for shift in run.menu.shifts if shift for at in (shift.start, shift.end)}
        self._grain = int(np.diff(sorted(times)).min()) if times else 1
        self._judge = lru_cache(20_000)(
            lambda at, path: shop.judge(run.owners[self._owners[at]], path)
        )
        self._nights = [] if cyclic else list(map(run.menu.checker.works_nights, run.owners))
        self._finder = Finder(shop.moves)
        self._load(tours)

    def anneal(self, budget: Budget, heat: float = 1, days: range | None = None) -> None:
        """Cools from this share of the full heat. A breach and a shortage grow dearer meanwhile."""
        run, board, annealer = self._run, self._board, self._annealer
        days = days or range(board.moves.days)
        annealer.first, annealer.last = days.start, days.stop
        is_slow = run.shop.opaque or not COMPILED
        batch, steps, began = 1 if is_slow else 20, 0, time.monotonic()
        budget = budget.within(_STEPS_A_CELL * self._cells)
        while (done := budget.progress(steps, began)) < 1:
            done = 1 - heat * (1 - done)
            temperature = run.unit * _HOT * (_COLD / _HOT) ** done
            self._set_prices(_SOFTEST * (_FIRMEST / _SOFTEST) ** done)
            annealer.run(batch * _CHANGES_A_STEP, temperature)
            if not board.cyclic and self._random.chance(0.1):
                self._replan(days, temperature)
            steps, run.steps = steps + batch, run.steps + batch
            self._offer()

    def polish(self, budget: Budget) -> None:
        """From the best, at the true prices."""
        run = self._run
        self._load(self._best())
        self._set_prices(math.inf)
        steps, began = 0, time.monotonic()
        budget = budget.within(_STEPS_A_CELL * self._cells // 20)
        while budget.progress(steps, began) < 1:
            self._annealer.run(_CHANGES_A_STEP, run.unit * _COLD / 4)
            if not self._board.cyclic and self._random.chance(0.02):
                self._replan(range(self._board.moves.days), 0)
            steps, run.steps = steps + 1, run.steps + 1
            self._offer()

    def even_out(self) -> None:
        """Of rosters that cost the same, finds one with fairer shares."""
        run, board = self._run, self._board
        shares = board.shares
        prices = shares.night_price, shares.weekend_price
        deadline = run.budget.deadline + _GRACE
        deadline = min(deadline, time.monotonic() + 1) if run.budget.steps is None else deadline
        self._set_prices(math.inf)
        shares.night_price, shares.weekend_price = (p or 1e-5 * run.unit for p in prices)
        board.reprice()
        annealer = self._annealer = Annealer(board, self._random, self._grain, self._forbidding)
        annealer.keep()
        for _ in range(self._cells * (1 if run.shop.opaque or not COMPILED else 10)):
            if time.monotonic() > deadline or not shares.cost():
                break
            annealer.run(_CHANGES_A_STEP, 2e-6 * run.unit)
        self._load(tours := self._best())
        if not self._annealer.best_breach and self._annealer.best_cost <= run.rank[1] + 1e-6:
            run.best = tours

    def _load(self, tours: Sequence[Tour]) -> None:
        run, moves = self._run, self._run.shop.moves
        cover = Cover(moves, staffing_of(run, self._forbidding), self._cells, self._random)
        roster, shares = run.shop.needs.scenario.roster, Shares(moves, self._nights)
        shares.night_price, shares.weekend_price = (
            roster.unfair_night_cost,
            roster.unfair_weekend_cost,
        )
        judge, cyclic = self._judge if run.shop.opaque else None, run.menu.period.cyclic
        self._board = Board(self._tracks, cover, shares, judge, cyclic)
        for line, (track, tour) in enumerate(zip(self._tracks, tours, strict=True)):
            state = closing_state(track, tour.path) if cyclic else track.start
            self._board.load(line, state, tour.path, tour.timings)
        self._annealer = Annealer(self._board, self._random, self._grain, self._forbidding)
        self._annealer.keep()
        self._offer()

    def _set_prices(self, firmness: float) -> None:
        board, unit = self._board, self._run.unit
        board.scale = min(1, firmness * unit / self._shortage)
        board.breach_price = min(firmness, 1000) * (unit + board.scale * self._shortage) / _SOFTEST

    def _offer(self) -> None:
        self._run.offer((self._annealer.best_breach, self._annealer.best_cost), self._best)

    def _best(self) -> list[Tour]:
        first, annealer = self._board.first, self._annealer
        moves, timings = (
            np.asarray(x).tolist() for x in (annealer.best_moves, annealer.best_timings)
        )
        cells = [slice(first[line], first[line + 1]) for line in range(len(self._owners))]
        return [
            Tour(owner, moves[own], timings[own])
            for owner, own in zip(self._owners, cells, strict=True)
        ]

    def _replan(self, within: range, temperature: float) -> None:
        """Releases a few people for some days, and gives each in turn the best that is left."""
        board, random, cover = self._board, self._random, self._board.cover
        length = min(len(within), 2 + random.below(1 + random.below(13)))
        first = within.start + random.below(len(within) - length + 1)
        days, before = range(first, first + length), board.objective()
        lines = list(dict.fromkeys(random.below(board.lines) for _ in range(1 + random.below(4))))
        cells = [board.first[line] + day for line in lines for day in days]
        old = [(cell, board.move[cell], cover.timing[cell]) for cell in cells]
        for cell in cells:
            cover.put(board.tracks[board.line[cell]], cell, 0, 0)
        for line in lines:
            path = self._best_path(line, days, temperature)
            for day in days:
                board.stage(board.first[line] + day, path[day], -1)
            board.settle(math.inf, False)
        if board.objective() <= before - temperature * math.log(random.uniform()):
            self._annealer.keep()
            return
        for change in old:
            board.stage(*change)
        board.settle(math.inf, False)

    def _best_path(self, line: int, days: range, noise: float) -> Sequence[int]:
        board = self._board
        track, path = board.tracks[line], board.path(line)
        prices = floats_of([math.inf]) * board.moves.count
        for move in path:
            prices[move] = 0
        for day in days:
            board.cover.price(track, day, board.scale, noise, prices)
        self._finder.forget(track)
        return self._finder.find(track, prices, room=_ROOM).path or path
