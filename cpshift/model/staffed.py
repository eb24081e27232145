"""What is different about a plan whose shifts have people."""

from __future__ import annotations

from cpshift.model.plan import Plan
from cpshift.model.prices import Prices
from cpshift.model.roster import Roster, RosterShift
from cpshift.model.scenario import Scenario


def is_staffed(scenario: Scenario, plan: Plan) -> bool:
    """Without `staff`, a `person` is only another program's remark."""
    return bool(scenario.staff) and plan.has_people


def with_wages(prices: Prices, scenario: Scenario, dearest: float) -> Prices:
    """By default an uncovered minute costs no less than the `dearest` shift with its wages.

    The usual default follows the shifts' own cost, which may be 0 where all the pay is wages.
    """
    if scenario.penalties.unassigned_minute is not None:
        return prices
    least = dearest * scenario.team_size
    return prices._replace(unassigned_minute=max(prices.unassigned_minute, least))


def as_roster(scenario: Scenario, plan: Plan) -> Roster:
    """A line for each of the staff. Every shift keeps its tasks and breaks, and names its own id.

    It is the roster of this very plan, so its demand is `Needs(scenario, plan)`. What no cell can
    hold is left out, and is for the plan's check to report: a shift without one of the staff, one
    that starts outside the horizon, and a person's second shift of a day.
    """
    rows = {person.id: row for row, person in enumerate(scenario.staff)}
    lines: list[list[str | None]] = [[None] * scenario.days for _ in rows]
    shifts = []
    for shift in plan.shifts:
        row, column = rows.get(shift.person or ""), (shift.day - scenario.first_day).days
        if row is None or not 0 <= column < scenario.days or lines[row][column]:
            continue
        lines[row][column] = shift.type
        shifts.append(
            RosterShift(
                line=row + 1,
                person=shift.person,
                type=shift.type,
                day=shift.day,
                start=shift.start,
                end=shift.end,
                plan_shift=shift.id,
                activities=shift.activities,
            )
        )
    shifts.sort(key=lambda one: (one.line, one.day))
    return Roster(
        status="feasible",
        demand="plan",
        first_day=scenario.first_day,
        owners=list(rows),
        lines=lines,
        shifts=shifts,
    )
