"""Cyclic rosters as an integer flow: how many lines take each arc of a week's graph.

In go each rotation's arcs. Out come a bound, reduced costs, and rosters from a dive or from the
integer programme with subtour elimination cuts.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from cpshift.mip.diving import Rounding, dive
from cpshift.mip.lp import Lp, Vector
from cpshift.model.period import Owner
from cpshift.model.staff import MOST_WEEKS
from cpshift.roster.arcs import Arcs
from cpshift.roster.counters import in_minutes
from cpshift.roster.cover_lp import CoverLp
from cpshift.roster.cycles import Circuit, circuits, cost_of, joined
from cpshift.roster.line_model import LineModel
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.run import Tour
from cpshift.roster.state_machines import span_text
from cpshift.runtime.budget import Budget

_FRACTION = 1e-5  # the least that a dive rounds


class FlowSolution(NamedTuple):
    """`least` is a bound for the model's arcs, and infinite if they make no roster."""

    tours: list[Tour] | None
    least: float


def cycle_labels(owner: Owner) -> dict[str, str]:
    """By key, the requirements that rows of the model stand for."""
    terms, found = owner.terms, {}
    if terms.weeks:
        found["weeks"] = span_text("weeks", terms.weeks)
    if terms.weekly_hours:
        found["weekly_hours"] = span_text("weekly_hours", terms.weekly_hours)
    if terms.average_hours is not None:
        found["average_hours"] = f"average_hours {terms.average_hours:g}"
    return found


def weekly_minutes(owner: Owner, without: Collection[str] = ()) -> tuple[int, int] | None:
    span = owner.terms.weekly_hours
    if not span or cycle_labels(owner)["weekly_hours"] in without:
        return None
    return in_minutes(*span)


class _Rotation(NamedTuple):
    line_model: LineModel
    arcs: Arcs
    variables: list[int]
    most: int  # weeks


class FlowModel:
    """It holds a week's hours to their range only on average, unless the arcs see to that.

    Building it raises `OutOfTime` once `budget` is spent. `without` has the labels of requirements
    to leave out, and unless it is `priced` it only asks whether there is a roster.
    """

    def __init__(
        self,
        builder: LineModelBuilder,
        line_models: Sequence[LineModel],
        arcs: Sequence[Arcs],
        without: Collection[str] = (),
        priced: bool = True,
        budget: Budget | None = None,
    ) -> None:
        self._builder, self._without, self._is_priced = builder, without, priced
        self.lp = Lp()
        self._lengths: list[int] = []  # the variable of each rotation's weeks
        with self.lp.building(budget or Budget(None)):
            self._cover = CoverLp(builder, self.lp, priced=priced, without=without)
            self._all_weeks = self.lp.add_row(1, math.inf, {})
            self._rotations = list(map(self._add_rotation, builder.owners, line_models, arcs))

    @property
    def value(self) -> float:
        return self.lp.value + self._cover.constant

    def bound(self) -> float:
        """What the duals of the solved relaxation prove."""
        return self.lp.lagrangian_bound() + self._cover.constant

    @property
    def weeks(self) -> float:
        return sum(self.lp.values[x] for x in self._lengths)

    def limit_weeks(self, least: float, most: float) -> None:
        self.lp.bound_row(self._all_weeks, least, most)

    def reduced_costs(self) -> list[Vector]:
        """For each arc, the least by which a roster that uses it costs more than the `bound`."""
        reduced = self.lp.reduced_costs()
        return [reduced[rotation.variables] for rotation in self._rotations]

    def flows(self) -> list[Vector]:
        values = np.array(self.lp.values)
        return [values[rotation.variables] for rotation in self._rotations]

    def solve_whole(self, budget: Budget, gap: float = 0) -> FlowSolution:
        """Where the lines fall into cycles that cannot cross for free, it rules those out."""
        lp, least, best = self.lp, -math.inf, None
        while not budget.is_spent():
            is_found = lp.solve_mip(budget, gap=gap)
            if lp.is_infeasible and not best:
                return FlowSolution(None, math.inf)
            least = max(least, lp.mip_bound + self._cover.constant)
            if not is_found:
                break
            parts = self._circuits()
            tours, rise = self._joined(parts, budget)
            best = tours or best
            if rise <= 1e-6 + gap * self.value:
                break
            for rotation, cycles in zip(self._rotations, parts, strict=True):
                if len(cycles) == 1:
                    continue
                for cycle in cycles:
                    if not budget.is_spent():
                        self._connect(rotation, cycle.nodes)
        return FlowSolution(best, least)

    def dive(self, budget: Budget, slight: float) -> list[Tour] | None:
        """From the solved relaxation, rounds one variable at a time: the weeks first, then arcs.

        It rounds up, unless that costs more than a `slight` rise and rounding down costs less.
        """
        lp = self.lp
        stages = [np.array(self._lengths), np.array(lp.whole)]

        def roundings() -> list[Rounding]:
            fractions = np.array(lp.values) % 1
            fractions[(fractions < _FRACTION) | (fractions > 1 - _FRACTION)] = 0
            for variables in stages:
                if fractions[variables].any():
                    x = int(variables[fractions[variables].argmax()])
                    (least, most), below = lp.bounds_of(x), math.floor(lp.values[x])
                    return [{x: (below + 1, most)}, {x: (least, below)}]
            return []

        if not dive(lp, roundings, lambda _: lp.solve(budget), slack=slight):
            return None
        return self._joined(self._circuits(), budget)[0]

    def _circuits(self) -> list[list[Circuit]]:
        values, day_options = self.lp.values, self._builder.day_options
        return [
            circuits(day_options, r.arcs, [round(values[x]) for x in r.variables])
            for r in self._rotations
        ]

    def _joined(
        self, parts: list[list[Circuit]], budget: Budget
    ) -> tuple[list[Tour] | None, float]:
        """A cycle for each rotation, and by how much joining their parts raises the cost."""
        line_models, paths, rise = [rotation.line_model for rotation in self._rotations], [], 0.0
        for at, (line_model, cycles) in enumerate(zip(line_models, parts, strict=True)):
            if (path := joined(line_model, [cycle.path for cycle in cycles], budget)) is None:
                return None, math.inf
            if path:
                paths.append((at, path))
            rise += cost_of(line_model, path) - sum(
                cost_of(line_model, cycle.path) for cycle in cycles
            )
        return self._cover.tours(paths, line_models), rise

    def _add_rotation(self, owner: Owner, line_model: LineModel, arcs: Arcs) -> _Rotation:
        lp, day_options, terms = self.lp, self._builder.day_options, owner.terms
        kept = {key for key, label in cycle_labels(owner).items() if label not in self._without}
        least, most = terms.weeks if "weeks" in kept and terms.weeks else (0, None)
        most = MOST_WEEKS if most is None else most
        mondays, hours = lp.add_row(0, 0, {}), lp.add_row(0, 0, {})
        length = lp.add_variable(0, rows={mondays: -1, self._all_weeks: 1}, whole=True)
        lp.bound_variable(length, least, most)
        self._lengths.append(length)
        self._limit_hours(owner, kept, length, lp.add_variable(0, rows={hours: -1}))
        links, entry = self._cover.links(line_model, np.unique(arcs.move).tolist())
        nodes = defaultdict[int, int](lambda: lp.add_row(0, 0, {}))
        rows, moves_on_monday = links.tolist(), int(day_options.first[1])
        lengths, variables = (day_options.minutes / 60).tolist(), []
        for tail, head, move, cost in zip(*(column.tolist() for column in arcs), strict=True):
            weights = {nodes[tail]: 1.0, nodes[head]: -1.0, hours: lengths[move]}
            if rows[move] >= 0:
                weights[rows[move]] = entry
            if move < moves_on_monday:
                weights[mondays] = 1
            variables.append(lp.add_variable(cost, rows=weights, whole=True))
        return _Rotation(line_model, arcs, variables, most)

    def _limit_hours(self, owner: Owner, kept: Collection[str], weeks: int, hours: int) -> None:
        lp, terms = self.lp, owner.terms
        if "average_hours" in kept:
            slack = terms.hours_tolerance or 0
            lp.add_row(-slack, slack, {hours: 1, weeks: -(terms.average_hours or 0)})
        if span := weekly_minutes(owner, self._without):
            lp.add_row(0, math.inf, {hours: 1, weeks: -span[0] / 60})
            lp.add_row(-math.inf, 0, {hours: 1, weeks: -min(span[1] / 60, 7 * 168)})
        for cap in self._builder.caps(owner):
            if cap.label not in self._without:
                row = lp.add_row(-math.inf, 0, {hours: 1, weeks: -cap.minutes / 60})
                if cap.price < math.inf:
                    price = 60 * cap.price * owner.crew if self._is_priced else 0
                    lp.add_variable(price, rows={row: -1})

    def _connect(self, rotation: _Rotation, nodes: Collection[int]) -> None:
        """A subtour elimination cut: an arc leaves these nodes, or all arcs are on one side."""
        lp, most, variables = self.lp, 7 * rotation.most, np.array(rotation.variables)
        begins, ends = (np.isin(column, list(nodes)) for column in rotation.arcs[:2])
        is_inside = lp.add_variable(0, 1, whole=True)
        leaving = dict.fromkeys(variables[begins & ~ends].tolist(), -most)
        inside, outside = (dict.fromkeys(variables[side].tolist(), 1) for side in (begins, ~begins))
        lp.add_row(-math.inf, 0, inside | leaving | {is_inside: -most})
        lp.add_row(-math.inf, most, outside | leaving | {is_inside: most})
