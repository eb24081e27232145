"""An aggregate LP relaxation for named staff: it counts shifts, and does not ask who works them.

In goes a run that is too large for column generation, and out comes a bound for it.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpshift.mip.lp import Lp, Vector
from cpshift.model.period import Owner
from cpshift.roster.counters import ENDLESS, counters_of
from cpshift.roster.cover_lp import CoverLp
from cpshift.roster.day_options import DayOptions
from cpshift.roster.run import RosterRun
from cpshift.runtime.budget import Budget, OutOfTime

_MOST_VARIABLES = 20_000  # with the groups kept apart


class _DayRows(NamedTuple):
    """By day, the rows in which the shifts and their hours equal those that people work."""

    shifts: list[int]
    hours: list[int]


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
    """A pool is the people with the same skills and wage, and has a count for each shift.

    If that makes too many, each shift has one count at its least price. The people of each wage
    then take their part of each day's hours, and pay for each the least that they cost more.
    """
    day_options, pools = run.day_options, defaultdict[object, list[int]](list)
    by_wage = defaultdict[object, list[int]](list)
    for person, line_model in enumerate(run.line_models):
        pools[bytes(line_model.group), run.owners[person].terms.wage].append(person)
        by_wage[run.owners[person].terms.wage].append(person)
    days = day_options.period.dates
    merged = len(pools) * len(day_options.duties) > _MOST_VARIABLES
    cover, hours = CoverLp(run.builder, lp, merged), day_options.minutes / 60
    for people in [list(range(len(run.owners)))] if merged else pools.values():
        prices = _least_prices(run, people)
        groups = np.max([np.asarray(run.line_models[person].group) for person in people], axis=0)
        rows = _DayRows([lp.add_row(0, 0, {}) for _ in days], [lp.add_row(0, 0, {}) for _ in days])
        for part in by_wage.values() if merged else [people]:
            own = _least_prices(run, part)
            is_open = (hours > 0) & (own < math.inf)
            extra = (own[is_open] - prices[is_open]) / hours[is_open]
            owners = [_held_to(run.owners[person]) for person in part]
            worked = _add_hours(lp, day_options, owners, rows, extra.min() if len(extra) else 0)
            for on, total in zip(_add_days(lp, owners, rows), worked, strict=True):
                lp.add_row(-math.inf, 0, {total: 1, on: -hours[is_open].max(initial=0)})
        for move in np.flatnonzero((day_options.type >= 0) & (prices < math.inf)).tolist():
            day = day_options.day[move]
            more = {rows.shifts[day]: 1, rows.hours[day]: hours[move]}
            cover.add_count(groups[move], 1, move, prices[move], more)
    return cover


def _least_prices(run: RosterRun, people: Sequence[int]) -> Vector:
    prices: Vector = np.min([np.asarray(run.line_models[at].price) for at in people], axis=0)
    return prices


def _held_to(owner: Owner) -> Owner:
    """Without the soft terms, which only add to the cost."""
    terms = owner.terms
    return owner._replace(terms=terms.model_copy(update=dict.fromkeys(terms.soft or ())))


def _add_days(lp: Lp, people: Sequence[Owner], rows: _DayRows) -> list[int]:
    """Returns the variables of the shifts that these people work on each day."""
    days = len(rows.shifts)
    at_hand = [[day not in one.absent for day in range(days)] for one in people]
    on = [
        lp.add_variable(0, most, {row: -1})
        for row, most in zip(rows.shifts, np.sum(at_hand, 0), strict=True)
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
    return on


def _add_hours(
    lp: Lp, day_options: DayOptions, people: Sequence[Owner], rows: _DayRows, price: float
) -> list[int]:
    """Returns the variables of the hours that these people work on each day, each at the price."""
    worked = [lp.add_variable(price, rows={row: -1}) for row in rows.hours]
    mondays = range(-day_options.period.dates[0].weekday(), len(worked), 7)
    spans = sum(_weekly_spans(day_options, one, len(mondays)) for one in people)
    for monday, (least, most) in zip(mondays, np.asarray(spans).tolist(), strict=True):
        lp.add_row(least, most, dict.fromkeys(worked[max(0, monday) : monday + 7], 1))
    limits = [one.terms.hours or (0, None) for one in people]
    top = sum(math.inf if most is None else most for _, most in limits)
    # Paid leave lowers what must be worked. To ignore it in the most only loosens the bound.
    leave = sum(sum(one.paid_leave.values()) for one in people) / 60
    hours = lp.add_row(sum(least for least, _ in limits) - leave, top, dict.fromkeys(worked, 1))
    if prices := [one.terms.overtime_cost for one in people if one.terms.overtime_cost is not None]:
        lp.add_variable(min(prices), rows={hours: -1})
    return worked


def _weekly_spans(day_options: DayOptions, owner: Owner, weeks: int) -> Vector:
    """For each week, the least and the most hours that the owner cannot go beyond at any price."""
    spans = np.array([[0, math.inf]] * weeks)
    for counter in counters_of(day_options, owner):
        if counter.is_weekly:
            least, most = np.array(counter.spans).T
            spans[:, 0] = np.maximum(spans[:, 0], least / 60)
            if counter.price == math.inf and most.max() < ENDLESS // 2:
                spans[:, 1] = np.minimum(spans[:, 1], most / 60)
    return spans
