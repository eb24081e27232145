"""Column generation for named staff: a column is one person's whole line."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from cpshift.kernel.arrays import floats_of
from cpshift.mip.lp import Lp
from cpshift.roster.cover_lp import CoverLp
from cpshift.roster.finder import Finder
from cpshift.roster.run import RosterRun, Tour
from cpshift.runtime.budget import Budget

_GAINS = 1e-5  # the least by which a line must lower the cost, to be added
_WHOLE = 1e-6
Path = tuple[int, ...]


class TourMaster:
    """It knows neither opaque rules nor fair shares. `least` is a bound after `generate`."""

    def __init__(self, run: RosterRun, finder: Finder) -> None:
        self._run, self._finder, self.lp = run, finder, Lp()
        self.lp.prefer_primal()
        self._cover = CoverLp(run.shop, self.lp)
        self._links = [
            self._cover.links(track, range(len(run.menu.duties)))[0] for track in run.tracks
        ]
        self._rows = [self.lp.add_row(1, 1, {}) for _ in run.tracks]
        self._prices = [np.array(track.price) for track in run.tracks]
        self._open = [set(range(run.shop.moves.days)) for _ in run.tracks]
        self.columns: list[dict[Path, int]] = [{} for _ in run.tracks]
        self.least = -math.inf

    @property
    def value(self) -> float:
        return self.lp.value + self._cover.constant

    def add(self, person: int, path: Path) -> bool:
        if path in self.columns[person]:
            return False
        weights = dict.fromkeys(self._links[person][list(path)].tolist(), 1.0)
        weights.pop(-1, None)
        track = self._run.tracks[person]
        cost = track.walk(track.start, path, 0)[1] + track.excess_of(path)
        self.columns[person][path] = self.lp.add_variable(
            cost, rows=weights | {self._rows[person]: 1}, whole=True
        )
        return True

    def fix(self, person: int, moves: Iterable[int]) -> None:
        """The person makes these moves, each on its day."""
        menu, prices, columns = self._run.menu, self._prices[person], self.columns[person]
        for move in moves:
            day, price = menu.day[move], prices[move]
            prices[menu.first[day] : menu.first[day + 1]] = math.inf
            prices[move] = price
            self._open[person].discard(day)
        barred = [path for path in columns if prices[list(path)].max() == math.inf]
        self.lp.bound_variables([columns.pop(path) for path in barred], 0)

    def generate(self, budget: Budget, below: float = math.inf, tolerance: float = 0) -> bool:
        """Whether it has a solution in time, and one for less than `below` is still possible."""
        self.least = -math.inf
        while self.lp.solve(budget):
            self._run.steps += 1
            duals, gains, new = np.append(self.lp.duals, 0), 0.0, []
            for person, track in enumerate(self._run.tracks):
                if self._open[person] and not budget.is_spent():
                    prices, own = (
                        self._prices[person] - duals[self._links[person]],
                        duals[self._rows[person]],
                    )
                    found = self._finder.find(track, floats_of(prices), own - _GAINS)
                    gains += own - found.least
                    new += [(person, tuple(found.path))] if found.path else []
            if budget.is_spent():
                break
            self.least = max(self.least, self.value - gains)
            if self.least >= below:
                break
            if self.value - self.least <= tolerance or not sum(self.add(*one) for one in new):
                return True
        return False

    def dive(self, budget: Budget, below: float, stride: int) -> list[Tour] | None:
        """Rolls forward: of the first `stride` days in doubt, it fixes the surest moves."""
        while shares := self._doubtful():
            first = min(day for _, day, _ in shares)
            near = [key for key in shares if key[1] < first + stride]
            near.sort(key=lambda key: -shares[key] - 0.05 * self._run.random.uniform())
            fixed = set[int]()
            for person, _, move in near[: 1 + int(len(near) * 0.03)]:
                if person not in fixed and (not fixed or shares[person, _, move] > 0.5):
                    fixed.add(person)
                    self.fix(person, [move])
            if not self.generate(budget, below, 0.1 * self._run.unit):
                return None
            self._fix_sure()
        return self._tours()

    def _used(self, person: int) -> list[tuple[Path, float]]:
        values = self.lp.values
        return [(path, values[x]) for path, x in self.columns[person].items() if values[x] > _WHOLE]

    def _fix_sure(self) -> None:
        for person, days in enumerate(self._open):
            if days and len(used := self._used(person)) == 1:
                self.fix(person, used[0][0])

    def _doubtful(self) -> dict[tuple[int, int, int], float]:
        shares: dict[tuple[int, int, int], float] = defaultdict(float)
        for person, days in enumerate(self._open):
            for path, value in self._used(person) if days else ():
                for day in days:
                    shares[person, day, path[day]] += value
        return {key: share for key, share in shares.items() if share < 1 - 1e-4}

    def _tours(self) -> list[Tour]:
        paths = [max(self._used(at), key=lambda pair: pair[1])[0] for at in range(len(self._rows))]
        return self._cover.tours(enumerate(paths), self._run.tracks)
