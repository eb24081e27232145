"""A roster: who works which shift type on which day. See docs/reference/rosters.md."""

from __future__ import annotations

from typing import Literal

from cpshift.model.fields import Amount, Date, Instant, Name, Whole
from cpshift.model.plan import Activity, OpenRecord, Stats


class RosterShift(OpenRecord):
    """One worker's shift in one cell of `lines`. It counts while the cell has this type."""

    line: Whole  # from 1
    person: Name | None = None
    type: Name
    day: Date
    start: Instant | None = None
    end: Instant | None = None
    plan_shift: Name | None = None
    activities: list[Activity] = []


class RosterCost(OpenRecord):
    """The total, and the parts that add up to it."""

    total: Amount = 0
    shifts: Amount = 0
    wages: Amount = 0
    overtime: Amount = 0
    outsourcing: Amount = 0
    surplus: Amount = 0
    start_changes: Amount = 0
    wishes: Amount = 0
    fairness: Amount = 0
    rules: Amount = 0


class Roster(OpenRecord):
    """`lines` has a shift type or None for each day: of each person, or of each week of a cycle."""

    format: Literal[1] = 1
    status: Literal["optimal", "feasible", "infeasible", "unknown"] = "unknown"
    cost: RosterCost | None = None
    lower_bound: Amount | None = None
    scenario_digest: str | None = None  # of the scenario and the demand that the bound is for
    demand: Literal["counts", "curves", "plan"] | None = None
    first_day: Date | None = None  # for named staff
    reasons: list[str] = []  # why there is no roster
    owners: list[Name] = []  # the person or the contract of each line
    lines: list[list[Name | None]]
    shifts: list[RosterShift] = []
    stats: Stats | None = None
