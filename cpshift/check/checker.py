"""Runs every check on a plan, and prices it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, count

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule, bind_rules
from cpshift.api.views import ShiftView
from cpshift.check.coverage import Coverage
from cpshift.check.facts import Duty, Facts
from cpshift.check.limits import excess_holders, excess_shifts, shortfalls
from cpshift.check.rules import broken_rules, views_of
from cpshift.check.shifts import ShiftCheck
from cpshift.check.verdict import Verdict
from cpshift.model.calendar import Option
from cpshift.model.plan import Activity, Cost, Plan, Shift
from cpshift.model.prices import prices
from cpshift.model.scenario import Scenario
from cpshift.model.violation import Violation


class Checker:
    """It applies the scenario's own site rules, unless it is given `rules` in their place."""

    def __init__(
        self, scenario: Scenario, plugins: Plugins, rules: Sequence[BoundRule] | None = None
    ) -> None:
        self.plugins = plugins
        self.site_rules = bind_rules(scenario, plugins) if rules is None else rules
        self._scenario = scenario
        self.facts = Facts(scenario)
        self.prices = prices(scenario, chain.from_iterable(self.facts.options.values()))

    def read(self, plan: Plan) -> list[Duty]:
        """The plan's shifts as the checker understands them."""
        return [self._check(shift).duty for shift in plan.shifts]

    def _check(self, shift: Shift) -> ShiftCheck:
        return ShiftCheck(self.facts, shift)

    def _broken_rules(self, duties: Sequence[Duty]) -> Iterator[tuple[Violation, float | None]]:
        return broken_rules(self.site_rules, self.facts, duties)

    def _complete(self, verdict: Verdict, duties: Sequence[Duty]) -> Verdict:
        return verdict

    def views(self, plan: Plan) -> list[tuple[Option, ShiftView]]:
        """The plan's shifts as rules see them."""
        return views_of(self.facts, self.read(plan))

    def restate(self, plan: Plan) -> Plan:
        """The same shifts, written as cpshift writes them: with start, end, seats and numbers."""
        return Plan(shifts=[self._restated(duty) for duty in self.read(plan)])

    def _restated(self, duty: Duty) -> Shift:
        if duty.option is None:
            return duty.shift
        calendar, numbers = self.facts.calendar, count(1)
        activities = [
            Activity(
                task=activity.task,
                seat=activity.seat_number if activity.task else None,
                break_=None if activity.break_ is None else next(numbers),
                curve=activity.curve,
                start=calendar.instant(calendar.minute(activity.start)),
                length=activity.length,
            )
            for activity in duty.shift.activities
        ]
        start, end = calendar.instant(duty.option.start), calendar.instant(duty.option.end)
        return duty.shift.model_copy(update={"start": start, "end": end, "activities": activities})

    def judge(self, plan: Plan) -> Verdict:
        checks = [self._check(shift) for shift in plan.shifts]
        duties = [check.duty for check in checks]
        coverage = Coverage(self.facts, duties)
        unassigned = list(coverage.unassigned())
        shifts_over = list(excess_shifts(self._scenario, duties))
        holders_over = list(excess_holders(self._scenario, duties))
        broken = list(self._broken_rules(duties))
        parts = {
            "shifts": math.fsum(duty.option.cost for duty in duties if duty.option),
            "unassigned": self.prices.unassigned_minute * sum(u.length for u in unassigned),
            "shift_limits": self.prices.shift_limit * sum(v.amount for v in shifts_over),
            "qualification_limits": (
                self.prices.qualification_limit * sum(v.amount for v in holders_over)
            ),
            "rules": math.fsum(weight * v.amount for v, weight in broken if weight is not None),
        }
        parts["total"] = math.fsum(parts.values())
        verdict = Verdict(
            violations=[
                *_repeated_ids(plan),
                *(violation for check in checks for violation in check.violations),
                *coverage.violations(),
                *shortfalls(self._scenario, duties),
                *(violation for violation, weight in broken if weight is None),
            ],
            priced=[
                *shifts_over,
                *holders_over,
                *(v for v, weight in broken if weight is not None),
            ],
            cost=Cost(**{name: round(amount, 9) for name, amount in parts.items()}),
            unassigned=unassigned,
            shifts=len(duties),
            utilisation=_utilisation(duties),
            qualification_mix=self._mix(duties),
            overlap=sum(duty.overlap for duty in duties),
            split_parts=coverage.split_parts(),
        )
        return self._complete(verdict, duties)

    def _mix(self, duties: Sequence[Duty]) -> float:
        preferences = self._scenario.qualifications.preferences

        def lowest(held: set[str]) -> float:
            in_full = (p.preference for p in preferences if held.issuperset(p.qualifications))
            return min(in_full, default=1)

        return (
            math.fsum(1 / lowest(d.qualifications) for d in duties) / len(duties) if duties else 1
        )


def _repeated_ids(plan: Plan) -> Iterator[Violation]:
    for name, uses in Counter(shift.id for shift in plan.shifts).items():
        if uses > 1:
            yield Violation(constraint="ids", message=f"{uses} shifts have this id", shift=name)


def _utilisation(duties: Sequence[Duty]) -> float:
    worked = available = 0
    for duty in duties:
        if duty.option is not None:
            worked += sum(entry.end - entry.start for entry in duty.entries if entry.task)
            available += duty.option.working_minutes
    return worked / available if available else 0
