"""The forms in which line models hold the roster rules: machines, counters and caps on the mean.

In go the rules. A rule's `limits` are compiled, and its `follow` is a machine as it stands. Where
there are only a few possible lines, a plain `check` is asked about them all. What is left is
*opaque*: the search must ask its `check` about each line that it tries.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from copy import copy
from functools import partial
from typing import Any, NamedTuple

from cpshift.api.limits.expressions import Limit
from cpshift.api.lines import DayFacts
from cpshift.api.manager import blame, describe_exception
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rulebook import BoundRule
from cpshift.model.calendar import Option
from cpshift.model.errors import PluginError
from cpshift.model.period import DayShift, Owner, RosterDay
from cpshift.roster.counters import Cap, Resource, in_minutes
from cpshift.roster.day_options import DayOptions
from cpshift.roster.limits.compiler import LimitCompiler, LimitCounter
from cpshift.roster.readings import Reading
from cpshift.roster.state_machines import StateMachine
from cpshift.runtime.budget import OutOfTime

Form = Cap | LimitCounter | StateMachine
_MOST_CHECKS = 3000  # of one rule, for a table of all lines


class HeldForm(NamedTuple):
    form: Form
    owners: Collection[str]  # the ids of those whom it binds
    rule: BoundRule | None = None  # none for a guess at an opaque rule
    limit: Limit | None = None


class RuleForms:
    def __init__(self, day_options: DayOptions) -> None:
        self._day_options, self._period = day_options, day_options.period
        self.opaque: list[BoundRule] = []
        self._held: list[HeldForm] = []
        self._tabled: list[BoundRule] = []
        for rule in day_options.checker.roster_rules:
            if rule.rule.weight != 0:
                self._add(rule)

    def guessing(self, guesses: Sequence[HeldForm]) -> RuleForms:
        """With these in place of the opaque rules. A model of them proves nothing."""
        other = copy(self)
        other.opaque, other._held, other._tabled = [], [*self._held, *guesses], [*self._tabled]
        return other

    def machines(self, owner: Owner) -> Iterator[StateMachine]:
        yield from (form for form in self._of(owner) if isinstance(form, StateMachine))
        yield from (self._table(rule, owner) for rule in self._tabled if binds(rule, owner))

    def counters(self, owner: Owner) -> list[Resource]:
        return [form.of_owner(owner) for form in self._of(owner) if isinstance(form, LimitCounter)]

    def caps(self, owner: Owner) -> list[Cap]:
        return [form for form in self._of(owner) if isinstance(form, Cap)]

    def give_up(self, machine: StateMachine) -> bool:
        """Drops a machine that is too large, making its rule opaque. False if it is no rule's."""
        for rule in self._tabled:
            if _label(rule) == machine.label:
                self._tabled.remove(rule)
                self.opaque.append(rule)
                return True
        held = next((one for one in self._held if one.form is machine), None)
        if held is None:
            return False
        self._held = [one for one in self._held if one is not held]
        if held.rule:
            self._make_opaque(held.rule, held.limit)
        return True

    def _of(self, owner: Owner) -> Iterator[Form]:
        return (one.form for one in self._held if owner.id in one.owners)

    def _add(self, rule: BoundRule) -> None:
        if follows(rule):
            step, price = partial(_follow, rule), rule.rule.weight or math.inf
            self._hold(StateMachine(_label(rule), 0, step, price, covers=_scope(rule)), rule)
        elif cap := cap_of(rule):
            self._hold(cap, rule)
        elif rule.limits is None:
            self._make_opaque(rule, None)
        else:
            forms = [self._compiled(rule, limit, part) for part, limit in enumerate(rule.limits)]
            for form, limit in zip(forms, rule.limits, strict=True):
                if form:
                    self._hold(form, rule, limit)
            for form, limit in zip(forms, rule.limits, strict=True):
                if not form:
                    self._make_opaque(rule, limit)

    def _compiled(self, rule: BoundRule, limit: Limit, part: int) -> Form | None:
        try:
            return self._compiler(rule).form(limit, part)
        except OutOfTime:
            raise
        except Exception as error:  # in a function of the rule's own
            raise PluginError(f"{rule.title} failed: {describe_exception(error)}") from error

    def _compiler(self, rule: BoundRule) -> LimitCompiler:
        price = rule.rule.weight or math.inf
        return LimitCompiler(self._day_options, _label(rule), price, _scope(rule))

    def _hold(self, form: Form, rule: BoundRule, limit: Limit | None = None) -> None:
        owners = {owner.id for owner in self._period.owners if binds(rule, owner)}
        self._held.append(HeldForm(form, owners, rule, limit))

    def _make_opaque(self, rule: BoundRule, limit: Limit | None) -> None:
        """A hard rule keeps its other forms. A soft one cannot, or it would be paid for twice."""
        if not rule.is_hard:
            self._held = [one for one in self._held if one.rule is not rule]
        elif limit is not None and (implied := self._compiler(rule).relaxation(limit)):
            self._hold(implied, rule)
        if rule not in self.opaque and rule not in self._tabled:
            (self._tabled if self._are_lines_few() else self.opaque).append(rule)

    def _are_lines_few(self) -> bool:
        period = self._period
        lines = math.prod(1 + len(options) for options in period.options)
        return not period.cyclic and lines * len(period.owners) <= _MOST_CHECKS

    def _table(self, rule: BoundRule, owner: Owner) -> StateMachine:
        """A machine that remembers the whole line, and asks `check` on its last day."""
        period, duties = self._period, self._day_options.duties
        options = {(d.option.day, period.day_shift(d.option)): d.option for d in duties if d}

        def sees(day: DayFacts) -> DayShift | None:
            return day.shift._seen if day.shift else None

        def step(memory: Any, shift: DayShift | None) -> tuple[Hashable, float]:
            shifts = (*(memory or ()), shift)
            if len(shifts) < len(period.dates):
                return shifts, 0
            days = zip(period.dates, shifts, strict=True)
            line = [options[day, one] if one else None for day, one in days]
            found = rule.check_line(period, owner, line)
            return None, len(found) if rule.is_hard else sum(one.amount for one in found)

        part, price = ("table", owner.id, bool(owner.past)), rule.rule.weight or math.inf
        reading = Reading(self._day_options, sees)
        return StateMachine(_label(rule), part, step, price, reads_past=False, reading=reading)


def binds(rule: BoundRule, owner: Owner) -> bool:
    return _as_roster_rule(rule)._binds(owner)


def follows(rule: BoundRule) -> bool:
    """Whether the rule has the faster form that reads a line day by day."""
    return type(_as_roster_rule(rule)).follow is not RosterRule.follow


def cap_of(rule: BoundRule) -> Cap | None:
    """The limit on the mean hours of a week that the rule's `most_weekly_hours` gives, if any."""
    if _scope(rule) or follows(rule):
        return None
    with blame(f"{rule.title}: most_weekly_hours failed"):
        if (hours := _as_roster_rule(rule).most_weekly_hours()) is None:
            return None
        return Cap(_label(rule), in_minutes(0, hours)[1], (rule.rule.weight or math.inf) / 60)


def _as_roster_rule(rule: BoundRule) -> RosterRule:
    assert isinstance(rule.rule, RosterRule)
    return rule.rule


def _label(rule: BoundRule) -> str:
    return f"rule {rule.label}"


def _scope(rule: BoundRule) -> Callable[[Option], bool] | None:
    """The test of the shifts that the rule sees, unless it sees all."""
    return None if rule.rule.days is None and rule.rule.shift_types is None else rule.covers


def _follow(rule: BoundRule, memory: Any, day: RosterDay) -> tuple[Hashable, float]:
    try:
        after, amount = _as_roster_rule(rule).follow(memory, day)
        hash(after)
        if not 0 <= amount < math.inf:
            raise ValueError(f"the amount is {amount}; give 0 or more")
    except Exception as error:
        raise PluginError(
            f"{rule.title}: follow failed on {day}: {describe_exception(error)}"
        ) from error
    return after, amount
