"""Runs every check on a plan, and prices it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count
from statistics import fmean
from typing import TYPE_CHECKING

from cpshift.api.facts import Duty, Facts, PlanFacts
from cpshift.api.feature_set import FeatureSet
from cpshift.api.features import Gauge
from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule, bind_rules
from cpshift.api.views import ShiftView
from cpshift.check.coverage import seat_violations, uncovered_seats
from cpshift.check.notes import about_people, for_other_commands
from cpshift.check.rules import broken_rules, views_of
from cpshift.check.shifts import ShiftCheck
from cpshift.check.verdict import COST_PARTS, CostPart, Verdict
from cpshift.model.calendar import Option
from cpshift.model.period import Owner
from cpshift.model.plan import Activity, Cost, Plan, Shift
from cpshift.model.scenario import Scenario
from cpshift.model.staffed import is_staffed, with_wages
from cpshift.model.violation import Violation

if TYPE_CHECKING:
    from cpshift.check.people import PeopleCheck


class Checker:
    """Judges plans of tasks for one scenario. `DesignChecker` extends it to demand curves.

    It applies the scenario's own site rules, unless it is given `rules` in their place. It judges
    people where a plan has any. With `with_staff` set, it demands them of every plan.
    """

    with_staff = False

    _modelled_only = False  # see `FeatureSet`

    def __init__(
        self, scenario: Scenario, plugins: Plugins, rules: Sequence[BoundRule] | None = None
    ) -> None:
        self.plugins = plugins
        self.site_rules = bind_rules(scenario, plugins) if rules is None else rules
        self._scenario = scenario
        self.facts = Facts(scenario)
        self.prices = self.facts.prices
        self.features = FeatureSet(self.facts, plugins, self._modelled_only)
        self.notes = self.features.not_judged()

    @cached_property
    def people(self) -> PeopleCheck:
        from cpshift.check.people import PeopleCheck  # the roster's checker builds on this one

        return PeopleCheck(self._scenario, self.plugins)

    def read(self, plan: Plan) -> list[Duty]:
        """The plan's shifts as the checker understands them."""
        return [self._check(shift).duty for shift in plan.shifts]

    def _check(self, shift: Shift) -> ShiftCheck:
        return ShiftCheck(self.facts, self.features, shift)

    def _broken_rules(self, duties: Sequence[Duty]) -> Iterator[tuple[Violation, float | None]]:
        return broken_rules(self.site_rules, self.facts, duties, self._owners_in(duties))

    def _complete(self, verdict: Verdict, duties: Sequence[Duty]) -> Verdict:
        """For a subclass to add what it alone judges."""
        return verdict

    def views(self, plan: Plan) -> list[tuple[Option, ShiftView]]:
        """The plan's shifts as rules see them."""
        duties = self.read(plan)
        return views_of(self.facts, duties, self._owners_in(duties))

    def _owners_in(self, duties: Sequence[Duty]) -> dict[str, Owner]:
        has_people = self._scenario.staff and any(duty.shift.person for duty in duties)
        return self.people.owners if has_people else {}

    def gauges(self, duties: Sequence[Duty]) -> list[Gauge]:
        """How much of each limit these shifts use."""
        plan = PlanFacts(duties)
        return self.features.gather(lambda feature: feature.gauges(plan), Gauge)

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
        whole = PlanFacts(duties)
        unassigned = list(uncovered_seats(self.facts, whole))
        broken = list(self._broken_rules(duties))
        people, prices = None, self.prices
        if self.with_staff or is_staffed(self._scenario, plan):
            people = self.people.judge(duties)
            prices = with_wages(prices, self._scenario, self.people.roster.needs.dearest)
        missing = math.fsum(one.length * self.facts.tasks[one.task].priority for one in unassigned)
        parts = {
            "shifts": math.fsum(duty.option.cost for duty in duties if duty.option),
            "unassigned": prices.unassigned_minute * missing,
            "shift_limits": 0.0,
            "qualification_limits": 0.0,
            "rules": math.fsum(weight * v.amount for v, weight in broken if weight is not None),
        }
        priced: list[Violation] = []
        added: dict[str, CostPart] = {}  # but for their amounts
        if (price := self._scenario.travel_price) and not self._modelled_only:
            parts["travel"] = price * sum(duty.travel for duty in duties)
            added["travel"] = CostPart("travel", 0, is_penalty=False)
        for feature, charges in self.features.charges(whole):
            name = feature.cost_name or feature.name
            parts[name] = parts.get(name, 0) + math.fsum(charge.amount for charge in charges)
            priced += [charge.reason for charge in charges if charge.reason]
            added[name] = CostPart(name.replace("_", " "), 0, feature.is_penalty)
        if people:
            priced += people.priced
            for name, part in people.parts.items():
                parts[name] = parts.get(name, 0) + part.amount
            added |= people.parts
        parts["total"] = math.fsum(parts.values())
        parts = {name: round(amount, 9) for name, amount in parts.items()}
        verdict = Verdict(
            violations=[
                *_repeated_ids(plan),
                *(violation for check in checks for violation in check.violations),
                *seat_violations(self.facts, whole),
                *self.features.gather(lambda feature: feature.check_plan(whole), Violation),
                *(violation for violation, weight in broken if weight is None),
                *(people.violations if people else ()),
            ],
            priced=[*priced, *(v for v, weight in broken if weight is not None)],
            cost=Cost(**parts),
            added_costs=[
                part._replace(amount=parts[name])
                for name, part in added.items()
                if name not in COST_PARTS
            ],
            unassigned=unassigned,
            shifts=len(duties),
            utilisation=_utilisation(duties),
            qualification_mix=self._mix(duties),
            overlap=sum(duty.overlap for duty in duties),
            split_parts=sum(len(one) for one in whole.seats.values() if one[0].task.min_split),
            notes=list(self._notes_on(plan, has_people=people is not None)),
        )
        return self._complete(verdict, duties)

    def _notes_on(self, plan: Plan, has_people: bool) -> Iterator[str]:
        yield from self.notes
        yield from for_other_commands(self._scenario, self.plugins, self._modelled_only, has_people)
        yield from self.people.notes if has_people else about_people(plan, self.site_rules)

    def _mix(self, duties: Sequence[Duty]) -> float:
        """The mean, over the shifts, of 1 / the lowest preference for what a shift holds."""
        preferences = self._scenario.qualifications.preferences

        def lowest(held: set[str]) -> float:
            in_full = (p.preference for p in preferences if held.issuperset(p.qualifications))
            return min(in_full, default=1)

        return fmean(1 / lowest(duty.qualifications) for duty in duties) if duties else 1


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
