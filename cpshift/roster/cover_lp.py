"""Ties the shifts of a roster's linear programmes to the rows that price the demand.

On curves, a variable counts the crews that work each shift, and one for each start of a break
counts those who rest then. Demand for whole shifts needs neither: each need is one row.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.coverage.problem import CoverageProblem
from cpshift.coverage.rows import DeviationPrices, StaffingRows, Weights
from cpshift.mip.lp import Lp
from cpshift.roster.line_model import LineModel
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.run import Tour


def coverage_problem(builder: LineModelBuilder) -> CoverageProblem:
    """Demand for whole shifts is one curve, with a step for each need."""
    day_options, curves = builder.day_options, builder.needs.curves
    cyclic = curves is not None and curves.cyclic
    return CoverageProblem(
        day_options.demand, day_options.prices, day_options.surplus, builder.groups, cyclic=cyclic
    )


class CrewCount(NamedTuple):
    """How many crews of one size and group work one move."""

    variable: int
    row: int  # which makes the variable equal to the lines that work the move, or -1
    breaks: list[list[int]]  # for each, the variables of its starts, unless it has only one


class CoverLp:
    """The demand's part of an LP. `constant` is to be added to the LP's value.

    With `merged`, all workers count as able to serve all that any can. Unless `priced`, only demand
    that must be met exactly is left. The needs with the labels in `without` are free.
    """

    def __init__(
        self,
        builder: LineModelBuilder,
        lp: Lp,
        merged: bool = False,
        priced: bool = True,
        without: Collection[str] = (),
    ) -> None:
        self._builder, self._day_options, self._lp, self._is_merged = (
            builder,
            builder.day_options,
            lp,
            merged,
        )
        self.counts: dict[tuple[int, int, int], CrewCount] = {}
        self.constant = 0.0
        self._need_rows: list[int] = []
        self._staffing: StaffingRows | None = None
        if builder.needs.curves is None:
            self._add_needs(priced, without)
        elif priced:
            self._add_curves()

    def links(self, line_model: LineModel, moves: Iterable[int]) -> tuple[NDArray[np.int64], float]:
        """By move, the row in which a line that makes it has an entry, or -1; and that entry."""
        rows = np.full(len(self._day_options.duties), -1)
        for move in moves:
            if (duty := self._day_options.duties[move]) and line_model.price[move] < math.inf:
                if self._need_rows:
                    rows[move] = self._need_rows[duty.rows.start]
                elif self._staffing and (key := self.key(line_model, move))[0] >= 0:
                    if key not in self.counts:
                        row = self._lp.add_row(0, 0, {})
                        self.counts[key] = self.add_count(*key, 0, {row: -1})._replace(row=row)
                    rows[move] = self.counts[key].row
        return rows, 1 if self._builder.needs.curves else line_model.crew

    def key(self, line_model: LineModel, move: int) -> tuple[int, int, int]:
        """The group, the size of the crew and the move. Lines that agree in these share a count."""
        return line_model.group[move], line_model.crew, move

    def add_count(self, group: int, crew: int, move: int, cost: float, more: Weights) -> CrewCount:
        """Adds a variable for crews on this move, with `more` weights, and those of its breaks."""
        lp, duty = self._lp, self._day_options.duties[move]
        assert duty is not None
        weights, breaks = self._weights(group, duty.rows, crew), list[list[int]]()
        for number, starts in enumerate(duty.starts):
            rests = [
                self._weights(group, self._day_options.resting(duty, number, at), -crew)
                for at in starts
            ]
            if len(rests) == 1:
                for row, weight in rests[0].items():
                    weights[row] = weights.get(row, 0) + weight
                breaks.append([])
            else:
                weights[row := lp.add_row(0, 0, {})] = -1
                breaks.append(
                    [lp.add_variable(0, rows=one | {row: 1}, whole=True) for one in rests]
                )
        return CrewCount(lp.add_variable(cost, rows=weights | more, whole=True), -1, breaks)

    def tours(
        self, paths: Iterable[tuple[int, Sequence[int]]], line_models: Sequence[LineModel]
    ) -> list[Tour]:
        """Each owner's path with the solution's breaks."""
        timings = cache(self._timings)
        return [
            Tour(
                at,
                list(path),
                [(timings(self.key(line_models[at], move)) or [-1]).pop() for move in path],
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

    def _weights(self, group: int, steps: range, workers: float) -> Weights:
        if group < 0 or not steps:
            return {}
        if self._staffing is None:
            return {self._need_rows[steps.start]: workers}
        return self._staffing.weights(0 if self._is_merged else group, steps, workers)

    def _add_needs(self, priced: bool, without: Collection[str]) -> None:
        needs, day_options, prices = (
            self._builder.needs,
            self._day_options,
            DeviationPrices(self._lp),
        )
        freed = {at for at, need in enumerate(needs.needs) if needs.label_of(need.type) in without}
        self._need_rows = [self._lp.add_row(0, 0, {}) for _ in day_options.demand[0]]
        for at, row in enumerate(self._need_rows):
            under, over = (
                price if at not in freed and (priced or price == math.inf) else 0
                for price in (day_options.prices[0][at], day_options.surplus)
            )
            prices.add([day_options.demand[0][at]], under, over, {row: -1})

    def _add_curves(self) -> None:
        problem = coverage_problem(self._builder)
        if self._is_merged and problem.groups:
            problem = problem._replace(groups=[int(np.bitwise_or.reduce(problem.groups))])
        self._staffing = StaffingRows(self._lp, problem)
        for group, steps in self._builder.carried_in:
            for step in steps:
                self._staffing.prices.add_fixed(1, self._weights(group, range(step, step + 1), 1))
        self.constant = self._staffing.prices.constant
