"""The rows of a linear programme that price the demand, given how many work each shift."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.mip.lp import Lp
from cpshift.roster.run import Tour
from cpshift.roster.track import Track
from cpshift.roster.workshop import Workshop

Weights = dict[int, float]


class Count(NamedTuple):
    """How many crews of one size and group work one move."""

    variable: int
    row: int
    breaks: list[list[int]]  # for each, the variables of its starts, unless it has only one


class CoverLp:
    """A group's rows hold the changes of its staff, so a shift has two entries however long it is.

    With `merged`, all workers count as able to serve all that any can.
    """

    def __init__(
        self,
        shop: Workshop,
        lp: Lp,
        merged: bool = False,
        priced: bool = True,
        without: Collection[str] = (),
    ) -> None:
        self._shop, self._menu, self._lp, self._is_merged = shop, shop.menu, lp, merged
        self.counts: dict[tuple[int, int, int], Count] = {}
        self.constant = 0.0
        self._rows: list[list[int]] = []
        if shop.needs.curves is None:
            self._add_needs(priced, without)
        elif priced:
            self._add_curves()

    def links(self, track: Track, moves: Iterable[int]) -> tuple[NDArray[np.int64], float]:
        """By move, the row in which a line that makes it has an entry, or -1; and that entry."""
        rows = np.full(len(self._menu.duties), -1)
        for move in moves if self._rows else ():
            if (duty := self._menu.duties[move]) and track.price[move] < math.inf:
                if self._shop.needs.curves is None:
                    rows[move] = self._rows[0][duty.rows.start]
                elif (key := self.key(track, move))[0] >= 0:
                    if key not in self.counts:
                        row = self._lp.add_row(0, 0, {})
                        self.counts[key] = self.add_count(*key, 0, {row: -1})._replace(row=row)
                    rows[move] = self.counts[key].row
        return rows, 1 if self._shop.needs.curves else track.crew

    def key(self, track: Track, move: int) -> tuple[int, int, int]:
        kind = self._menu.type[move]
        return track.group[kind] if kind >= 0 else -1, track.crew, move

    def add_count(self, group: int, crew: int, move: int, cost: float, more: Weights) -> Count:
        lp, duty = self._lp, self._menu.duties[move]
        assert duty is not None
        weights, breaks = self._span(group, duty.rows, crew), list[list[int]]()
        for number, starts in enumerate(duty.starts if self._shop.needs.curves else ()):
            rests = [
                self._span(group, self._menu.resting(duty, number, at), -crew) for at in starts
            ]
            if len(rests) == 1:
                for row, weight in rests[0].items():
                    weights[row] += weight
                breaks.append([])
            else:
                weights[row := lp.add_row(0, 0, {})] = -1
                breaks.append(
                    [lp.add_variable(0, rows=one | {row: 1}, whole=True) for one in rests]
                )
        return Count(lp.add_variable(cost, rows=weights | more, whole=True), -1, breaks)

    def tours(
        self, paths: Iterable[tuple[int, Sequence[int]]], tracks: Sequence[Track]
    ) -> list[Tour]:
        """Each owner's path with the solution's breaks."""
        timings = cache(self._timings)
        return [
            Tour(
                at,
                list(path),
                [(timings(self.key(tracks[at], move)) or [-1]).pop() for move in path],
            )
            for at, path in paths
        ]

    def _timings(self, key: tuple[int, int, int]) -> list[int]:
        """One for each crew, or none if the solution's breaks are not whole."""
        values = self._lp.values
        if (count := self.counts.get(key)) is None:
            return []
        crews, unit = round(values[count.variable]), 1
        timings = [0] * crews
        for variables in filter(None, count.breaks):
            digits = [at for at, x in enumerate(variables) for _ in range(round(values[x]))]
            if len(digits) != crews:
                return []
            timings = [t + unit * digit for t, digit in zip(timings, digits, strict=True)]
            unit *= len(variables)
        return timings

    def _span(self, group: int, steps: range, sign: float) -> Weights:
        weights, total = defaultdict[int, float](float), self._menu.rows
        if group < 0:
            return weights
        rows = self._rows[0 if self._is_merged else group]
        if self._shop.needs.curves is None:
            weights[rows[steps.start]] = sign
            return weights
        for lap in range(steps.start // total, steps.stop // total + 1):
            first, last = max(0, steps.start - lap * total), steps.stop - lap * total
            if first < min(last, total):
                weights[rows[first]] += sign
                if last < total:
                    weights[rows[last]] -= sign
        return weights

    def _add_needs(self, priced: bool, without: Collection[str]) -> None:
        needs = self._shop.needs
        freed = {at for at, need in enumerate(needs.needs) if needs.label_of(need.type) in without}
        lp, menu = self._lp, self._menu
        self._rows = [[lp.add_row(count, count, {}) for count in menu.demand[0]]]
        for at, (row, price) in enumerate(zip(self._rows[0], menu.prices[0], strict=True)):
            for cost, sign in ((price, 1), (menu.surplus, -1)):
                cost = cost if at not in freed else 0
                if cost < math.inf:
                    lp.add_variable(
                        cost * priced, menu.demand[0][at] if sign > 0 else math.inf, {row: sign}
                    )

    def _add_curves(self) -> None:
        lp, menu, groups = self._lp, self._menu, self._shop.groups
        if self._is_merged and groups:
            groups = [int(np.bitwise_or.reduce(groups))]
        demand, prices = np.array(menu.demand), self._shop.needs.step_prices
        able = [
            [at for at, group in enumerate(groups) if group >> curve & 1]
            for curve in range(len(demand))
        ]
        due = np.zeros((len(groups), menu.rows))
        for group, steps in self._shop.carried_in:
            due[0 if self._is_merged else group, steps] -= 1
        alone: dict[tuple[int, float], NDArray[np.int64]] = {}  # the curves that one group serves
        for curve, among in enumerate(able):
            if len(among) == 1:
                due[among[0]] += demand[curve]
                alone[among[0], prices[curve]] = (
                    alone.get((among[0], prices[curve]), 0) + demand[curve]
                )
            elif not among:
                self.constant += prices[curve] * int(demand[curve].sum())
        self._rows = [[lp.add_row(x, x, {}) for x in np.diff(one, prepend=0)] for one in due]
        for step in range(menu.rows):
            once = range(step, step + 1)
            for group in range(len(groups)):
                lp.add_variable(0, rows=self._span(group, once, -1))
            for (group, price), needed in alone.items():
                if needed[step]:
                    lp.add_variable(price, needed[step], self._span(group, once, 1))
            for curve, among in enumerate(able):
                if len(among) > 1 and (needed := demand[curve, step]):
                    row = lp.add_row(needed, needed, {})
                    lp.add_variable(prices[curve], rows={row: 1})
                    for group in among:
                        lp.add_variable(0, rows=self._span(group, once, -1) | {row: 1})
