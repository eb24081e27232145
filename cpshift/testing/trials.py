"""A trial: one scenario with its rules, and the random cases that those rules are asked about.

A *case* is a few shifts, or one line of a roster. A *property* is a function that looks for a
`Fault` of one rule in one case. Where it finds one, the case is shrunk by greedy deletion.
"""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from random import Random
from typing import Any, Generic, NamedTuple, TypeVar

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule, bind_all_rules
from cpshift.api.views import ActivityView, ShiftView, TaskView
from cpshift.check.checker import Checker
from cpshift.model.calendar import Option
from cpshift.model.errors import PluginError
from cpshift.model.period import Owner, Period
from cpshift.model.scenario import Scenario
from cpshift.model.violation import Violation
from cpshift.testing.examples.plans import PlanSampler
from cpshift.testing.examples.rosters import random_line
from cpshift.testing.examples.shifts import SamplePlan, are_legal_alone, as_views, with_less
from cpshift.testing.remedies import remedy_for_exception
from cpshift.testing.results import RuleCheckError

_RANDOM_PLANS = 4
_RANDOM_LINES = 12

Case = TypeVar("Case")
_T = TypeVar("_T")


class Fault(NamedTuple):
    """`kind` is a key of `results.PROPERTIES`. `example` adds to the lines that show the case."""

    kind: str
    message: str
    remedy: str
    example: Sequence[str] = ()


class Trial(ABC, Generic[Case]):
    """Raises `InputError` or `PluginError` if a rule refuses its parameters or the scenario."""

    def __init__(
        self, scenario: Scenario, plugins: Plugins, seed: int, seconds_to_shrink: float
    ) -> None:
        self.scenario, self.plugins, self.seed = scenario, plugins, seed
        self.rules = bind_all_rules(scenario, plugins)
        self.random = Random(f"{seed} {scenario._digest()}")
        self._seconds_to_shrink = seconds_to_shrink

    @abstractmethod
    def cases(self, rule: BoundRule) -> Sequence[Case]:
        """The same ones at each call. The rule is not asked about them here."""

    @abstractmethod
    def violations(self, rule: BoundRule, case: Case) -> list[Violation]:
        """What `check` finds, as the checker runs it."""

    @abstractmethod
    def size(self, case: Case) -> int:
        """How much work it holds."""

    @abstractmethod
    def smaller(self, rule: BoundRule, case: Case) -> Iterator[Case]:
        """The legal cases that have one thing less."""

    @abstractmethod
    def shown(self, case: Case) -> list[str]:
        """Lines for a reader."""

    def scenario_of(self, case: Case) -> Scenario:
        """The scenario, without what the case does not need."""
        return self.scenario

    def amounts(self, rule: BoundRule, case: Case) -> list[float]:
        return [violation.amount for violation in self.violations(rule, case)]

    def require(
        self,
        find_fault: Callable[[Any, BoundRule, Case], Fault | None],
        rule: BoundRule,
        cases: Iterable[Case],
    ) -> None:
        """Raises `RuleCheckError` for the first case with a fault, once that is shrunk."""

        def fault_in(case: Case) -> Fault | None:
            try:
                return find_fault(self, rule, case)
            except PluginError as error:
                return Fault("raises", str(error), remedy_for_exception(str(error)))

        for case in cases:
            if fault := fault_in(case):
                case, fault = self.shrunk(case, fault, lambda x: self.smaller(rule, x), fault_in)
                use = self.scenario.rules[self.rules.index(rule)]
                scenario = self.scenario_of(case).model_copy(update={"rules": [use]})
                raise failure(fault, scenario, [rule.rule.name], self.shown(case))

    def shrunk(
        self,
        case: _T,
        fault: Fault,
        smaller: Callable[[_T], Iterable[_T]],
        fault_in: Callable[[_T], Fault | None],
    ) -> tuple[_T, Fault]:
        """A case with the same kind of fault, from which nothing more can be deleted in time."""
        deadline = time.monotonic() + self._seconds_to_shrink
        candidates = iter(smaller(case))
        while time.monotonic() < deadline and (less := next(candidates, None)) is not None:
            if (found := fault_in(less)) and found.kind == fault.kind:
                case, fault, candidates = less, found, iter(smaller(less))
        return case, fault


def failure(
    fault: Fault, scenario: Scenario, rules: Sequence[str], example: Sequence[str]
) -> RuleCheckError:
    lines = [*example, *fault.example]
    return RuleCheckError(
        fault.kind, fault.message, scenario, rules=rules, example=lines, remedy=fault.remedy
    )


class PlanTrial(Trial[SamplePlan]):
    """For shift rules, a case is one shift or one team. For plan rules it is a whole plan."""

    @cached_property
    def checker(self) -> Checker:
        """It has no rules."""
        return Checker(self.scenario, self.plugins, [])

    @cached_property
    def plans(self) -> list[SamplePlan]:
        sampler = PlanSampler(self.checker, self.random)
        return [sampler.draw() for _ in range(_RANDOM_PLANS)]

    def cases(self, rule: BoundRule) -> Sequence[SamplePlan]:
        if rule.is_about_shifts:
            return [(shift,) for plan in self.plans for shift in plan]
        return [*self.plans, self.plans[0][:1], self.plans[1][-1:], ()]

    def violations(self, rule: BoundRule, case: SamplePlan, prefix: str = "") -> list[Violation]:
        findings = rule.findings(as_views(self.checker.facts, case, prefix=prefix))
        return [violation for finding in findings for violation in finding.violations]

    def lawful_part(self, rule: BoundRule, case: SamplePlan) -> SamplePlan | None:
        """The case, or else a part of it that the rule passes: its first pieces or some shifts."""
        if not self.violations(rule, case):
            return case
        if rule.is_about_shifts:
            pieces = case[0].pieces
            for count in reversed(range(len(pieces))):
                part = (case[0].keeping(pieces[:count].__contains__),)
                if not self.violations(rule, part):
                    return part if are_legal_alone(self.checker, part) else None
            return None
        kept: SamplePlan = ()
        for shift in case:
            if not self.violations(rule, (*kept, shift)):
                kept = (*kept, shift)
        return kept or None

    def size(self, case: SamplePlan) -> int:
        return sum(1 + len(shift.pieces) for shift in case)

    def smaller(self, rule: BoundRule, case: SamplePlan) -> Iterator[SamplePlan]:
        for less in with_less(case, may_drop_shifts=not rule.is_about_shifts):
            if are_legal_alone(self.checker, [shift for shift in less if shift not in case]):
                yield less

    def shown(self, case: SamplePlan) -> list[str]:
        views = as_views(self.checker.facts, case)
        return [shown_shift(view) for _, view in views] or ["a plan without shifts"]

    def scenario_of(self, case: SamplePlan) -> Scenario:
        done = {piece.task for shift in case for piece in shift.pieces}
        tasks = [task for task in self.scenario.tasks if task.id in done]
        return self.scenario.model_copy(update={"tasks": tasks})


class SampleLine(NamedTuple):
    """A person's period, or a cycle. A day off has no option."""

    owner: Owner
    options: tuple[Option | None, ...]


class RosterTrial(Trial[SampleLine]):
    """A case is one line."""

    @cached_property
    def period(self) -> Period:
        return Period(self.scenario)

    @cached_property
    def lines(self) -> list[SampleLine]:
        owners = self.random.choices(self.period.owners, k=_RANDOM_LINES)
        return [SampleLine(one, random_line(self.random, self.period, one)) for one in owners]

    def cases(self, rule: BoundRule) -> Sequence[SampleLine]:
        return self.lines

    def violations(self, rule: BoundRule, case: SampleLine) -> list[Violation]:
        return rule.check_line(self.period, *case)

    def size(self, case: SampleLine) -> int:
        return len(list(filter(None, case.options)))

    def smaller(self, rule: BoundRule, case: SampleLine) -> Iterator[SampleLine]:
        options = case.options
        if self.period.cyclic and len(options) > 7:
            yield case._replace(options=options[7:])
            yield case._replace(options=options[:-7])
        for day, option in enumerate(options):
            if option:
                yield case._replace(options=(*options[:day], None, *options[day + 1 :]))

    def shown(self, case: SampleLine) -> list[str]:
        period, (owner, options) = self.period, case
        zone = f" in {self.scenario.timezone}" if self.scenario.timezone else ""
        whose = owner.id or "the cycle"
        lines = [f"{whose} from {period.dates[0]:%a %Y-%m-%d}{zone}: {_type_ids(options)}"]
        if any(owner.past):
            lines.append(f"on the days before: {_type_ids(owner.past)}")
        if owner.absent:
            days = [f"{period.dates[day]:%Y-%m-%d}" for day in sorted(owner.absent)]
            lines.append(f"absent on {', '.join(days)}")
        hours = {
            f"{one.shift_type.id} {period.instant(one.start):%H:%M}-{period.instant(one.end):%H:%M}"
            for one in [*owner.past, *options]
            if one
        }
        if hours:
            lines.append(f"with {', '.join(sorted(hours))}")
        return lines


def shown_shift(shift: ShiftView) -> str:
    """Such as `night, Sat 2013-03-30 22:00 to Sun 06:00: t1 23:00-23:30 at A1`."""
    hours = f"{shift.start:%a %Y-%m-%d %H:%M} to {shift.end:%a %H:%M}"
    if shift.start.utcoffset() != shift.end.utcoffset():
        hours += " across a clock change"
    doing = [_shown_activity(activity) for activity in shift.activities]
    if not shift.tasks:
        doing.insert(0, "no tasks")
    return f"{shift.type}, {hours}: {', '.join(doing)}"


def _shown_activity(activity: ActivityView) -> str:
    hours = f"{activity.start:%H:%M}-{activity.end:%H:%M}"
    if not isinstance(activity, TaskView):
        return f"break {hours}"
    words = [activity.id, hours]
    if activity.length < activity.whole_length:
        words.insert(0, "a part of")
    if activity.location:
        words.append(f"at {activity.location}")
    details = [*activity.qualifications, *(f"{k}={v}" for k, v in activity.attributes.items())]
    if details:
        words.append(f"({' '.join(details)})")
    return " ".join(words)


def _type_ids(options: Iterable[Option | None]) -> str:
    return " ".join(option.shift_type.id if option else "-" for option in options)
