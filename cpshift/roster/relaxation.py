"""An aggregate LP relaxation for named staff: it counts shifts, and does not ask who works them.

In goes a run that is too large for column generation, and out comes a bound for it.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cpshift.mip.lp import Lp
from cpshift.model.period import Owner
from cpshift.roster.cover_lp import CoverLp
from cpshift.roster.run import RosterRun
from cpshift.runtime.budget import Budget, OutOfTime

_MOST_VARIABLES = 20_000  # with the groups kept apart


def count_shifts(run: RosterRun, budget: Budget) -> None:
    """Raises the run's bound. Each pool of people keeps to the sums of its members' limits."""
    lp = Lp()
    try:
        with lp.building(budget):
            cover = _add_counts(lp, run)
    except OutOfTime:
        return
    if lp.solve_afresh(budget):
        run.raise_bound(lp.lagrangian_bound() + cover.constant)


def _add_counts(lp: Lp, run: RosterRun) -> CoverLp:
    """A pool is the people with the same skills and wage, or everybody if that makes too many."""
    day_options, pools = run.day_options, defaultdict[object, list[int]](list)
    for person, line_model in enumerate(run.line_models):
        pools[bytes(line_model.group), run.owners[person].terms.wage].append(person)
    merged = len(pools) * len(day_options.duties) > _MOST_VARIABLES
    cover = CoverLp(run.builder, lp, merged)
    for people in [list(range(len(run.owners)))] if merged else pools.values():
        prices = np.min([np.asarray(run.line_models[person].price) for person in people], axis=0)
        groups = np.max([np.asarray(run.line_models[person].group) for person in people], axis=0)
        days, hours = _add_limits(
            lp, [_held_to(run.owners[at]) for at in people], len(day_options.period.dates)
        )
        for move in np.flatnonzero((day_options.type >= 0) & (prices < math.inf)).tolist():
            more = {days[day_options.day[move]]: 1, hours: day_options.minutes[move] / 60}
            cover.add_count(groups[move], 1, move, prices[move], more)
    return cover


def _held_to(owner: Owner) -> Owner:
    """Without the soft terms, which only add to the cost."""
    terms = owner.terms
    return owner._replace(terms=terms.model_copy(update=dict.fromkeys(terms.soft or ())))


def _add_limits(lp: Lp, people: Sequence[Owner], days: int) -> tuple[list[int], int]:
    """Returns the rows that count each day's shifts, and the one that counts all hours."""
    rows = [lp.add_row(0, 0, {}) for _ in range(days)]
    at_hand = [[day not in one.absent for day in range(days)] for one in people]
    on = [
        lp.add_variable(0, most, {row: -1})
        for row, most in zip(rows, np.sum(at_hand, 0), strict=True)
    ]
    spans = [one.terms.work_days or (0, None) for one in people]
    lp.add_row(
        sum(s[0] for s in spans),
        sum(days if s[1] is None else s[1] for s in spans),
        dict.fromkeys(on, 1),
    )
    runs = [(one.terms.days_on or (0, None))[1] for one in people]
    for length in {run + 1 for run in runs if run is not None}:
        # Whoever may not work so many days in a row has one of them off.
        most = sum(length - (run is not None and run < length) for run in runs)
        for first in range(days - length + 1):
            lp.add_row(0, most, dict.fromkeys(on[first : first + length], 1))
    limits = [one.terms.hours or (0, None) for one in people]
    top = sum(math.inf if most is None else most for _, most in limits)
    # Paid leave lowers what must be worked. To ignore it in the most only loosens the bound.
    leave = sum(sum(one.paid_leave.values()) for one in people) / 60
    hours = lp.add_row(sum(least for least, _ in limits) - leave, top, {})
    if prices := [one.terms.overtime_cost for one in people if one.terms.overtime_cost is not None]:
        lp.add_variable(min(prices), rows={hours: -1})
    return rows, hours
