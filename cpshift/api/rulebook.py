"""A scenario's rules, made from their classes and parameters, and run with care."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from pydantic import ValidationError

from cpshift.api.feature_set import features_of
from cpshift.api.lines import LineView
from cpshift.api.manager import Offer, Plugins, blame, describe_exception
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rules import PlanRule, Rule, ShiftRule
from cpshift.api.views import READ_PERSON, NoPersonError, PlanView, ShiftView
from cpshift.model.calendar import Option
from cpshift.model.complaints import describe, flaws_of
from cpshift.model.errors import InputError, PluginError, suggestion
from cpshift.model.fields import on_day
from cpshift.model.flaws import Flaw
from cpshift.model.period import Owner, Period
from cpshift.model.scenario import Scenario
from cpshift.model.violation import Violation

_LARGEST_AMOUNT = 1e12


class Finding(NamedTuple):
    """The violations of one rule in one shift, or in one group of shifts."""

    rule: BoundRule
    shifts: Sequence[ShiftView]
    violations: list[Violation]


class BoundRule:
    """A rule with its parameters. Whatever goes wrong in its code becomes a `PluginError`."""

    def __init__(self, rule: Rule, plugin: str, label: str) -> None:
        self.rule = rule
        self.label = label  # its name, with its place in the scenario if that is needed
        self.is_hard = rule.weight is None
        self.is_about_shifts = isinstance(rule, ShiftRule)
        self.is_about_rosters = isinstance(rule, RosterRule)
        self.title = f"plugin {plugin}: rule {label}"
        self._check: Callable[[Any], Iterable[Violation] | None] = rule.check  # type: ignore[attr-defined]
        self.reads_person = False  # as far as that has been seen; see `ShiftView.person`
        self._calls, self._seconds = 0, 0.0
        self._untaken_seconds = 0.0  # in its own code, since `take_seconds`
        # What it declares, for the solvers to compile. None if it has a `check` of its own.
        self.limits = None if _has_own_check(type(rule)) else rule._declared

    @property
    def mean_seconds(self) -> float:
        """That a check has taken."""
        return self._seconds / max(1, self._calls)

    def take_seconds(self) -> float:
        """That its code has taken since this was last asked."""
        seconds, self._untaken_seconds = self._untaken_seconds, 0.0
        return seconds

    def covers(self, option: Option) -> bool:
        types = self.rule.shift_types
        in_scope = types is None or option.shift_type.id in types
        return in_scope and on_day(self.rule.days, option.day)

    def check(self, subject: ShiftView | PlanView | LineView) -> list[Violation]:
        began = time.perf_counter()
        try:
            found = list(self._check(subject) or ())
            self._calls += 1
            seconds = time.perf_counter() - began
            self._seconds += seconds
            self._untaken_seconds += seconds
            for violation in found:
                if not isinstance(violation, Violation):
                    raise TypeError(f"check gave {violation!r}; yield self.violation(...) instead")
                if not 0 <= violation.amount <= _LARGEST_AMOUNT:
                    raise ValueError(f"the amount is {violation.amount}; give from 0 to 1e12")
        except NoPersonError:
            self.reads_person = True
            return []
        except Exception as error:
            raise self._failure(subject, error) from error
        if type(subject) is ShiftView and subject._all_read() & READ_PERSON:
            self.reads_person = True
        return found

    def groups(self, shift: ShiftView) -> list[Hashable]:
        assert isinstance(self.rule, PlanRule)
        began = time.perf_counter()
        try:
            return list(dict.fromkeys(self.rule.groups(shift))) if self.rule.concerns(shift) else []
        except NoPersonError:
            self.reads_person = True
            return []
        except Exception as error:
            raise self._failure(shift, error) from error
        finally:
            self._untaken_seconds += time.perf_counter() - began

    def standing_groups(self) -> list[Hashable]:
        """The groups that are checked even without shifts."""
        whole = isinstance(self.rule, PlanRule) and type(self.rule).groups is PlanRule.groups
        return [None] if whole else []

    def check_group(self, group: Hashable, shifts: Iterable[ShiftView]) -> Finding:
        in_order = tuple(sorted(shifts, key=attrgetter("start", "end")))
        return Finding(self, in_order, self.check(PlanView(in_order, group)))

    def findings(self, shifts: Iterable[tuple[Option, ShiftView]]) -> Iterator[Finding]:
        """One for each shift or group in a whole plan, with or without violations."""
        subject = [shift for option, shift in shifts if self.covers(option)]
        if self.is_about_shifts:
            yield from (Finding(self, [shift], self.check(shift)) for shift in subject)
            return
        groups: dict[Hashable, list[ShiftView]] = {key: [] for key in self.standing_groups()}
        for shift in subject:
            for key in self.groups(shift):
                groups.setdefault(key, []).append(shift)
        yield from (self.check_group(key, members) for key, members in groups.items())

    def check_line(
        self, period: Period, owner: Owner, options: Sequence[Option | None]
    ) -> list[Violation]:
        """The rule sees other shifts than those that it covers as days off."""
        assert isinstance(self.rule, RosterRule)
        if not self.rule._binds(owner):
            return []
        past, own = (
            [o if o and self.covers(o) else None for o in x] for x in (owner.past, options)
        )
        found = self.check(LineView(period, owner._replace(past=tuple(past)), own))
        return [one for one in found if (getattr(one, "day", 0) or 0) >= 0]

    def _failure(self, subject: ShiftView | PlanView | LineView, error: Exception) -> PluginError:
        if isinstance(subject, LineView):
            where = f"the line of {subject.owner or 'the roster'} ({subject!r:.200})"
        elif isinstance(subject, ShiftView):
            where = f"shift {subject.id} ({subject!r})"
        else:
            where = "the plan" if subject.group is None else f"the group {subject.group!r}"
        return PluginError(f"{self.title} failed on {where}: {describe_exception(error)}")


def take_rule_seconds(plugins: Plugins) -> dict[str, float]:
    """By label, what each rule's code has taken in this process since this was last asked."""
    taken: dict[str, float] = {}
    for rule in plugins.bound_rules.values():
        if seconds := rule.take_seconds():
            taken[rule.label] = taken.get(rule.label, 0) + seconds
    return taken


def rule_offers(plugins: Plugins) -> dict[str, Offer]:
    plugins.provided("rules", Rule)
    offers = {offer.name: offer for offer in plugins.offers if offer.kind == "rules"}
    for name, offer in offers.items():
        kind = offer.provided
        has_kind = issubclass(kind, ShiftRule | PlanRule | RosterRule)
        if not has_kind or not (_has_own_check(kind) or callable(getattr(kind, "limits", None))):
            raise PluginError(
                f"plugin {offer.plugin}: rule {name} has no `check` and no `limits`;"
                " subclass ShiftRule, PlanRule or RosterRule, and give it one of those methods"
            )
    return offers


def _has_own_check(kind: type[Any]) -> bool:
    return kind.check not in (ShiftRule.check, PlanRule.check, RosterRule.check)


def bind_rules(scenario: Scenario, plugins: Plugins, source: str | None = None) -> list[BoundRule]:
    """Those about shifts and plans. Raises `InputError` with all that is wrong with any rule."""
    return [r for r in bind_all_rules(scenario, plugins, source) if not r.is_about_rosters]


def bind_all_rules(
    scenario: Scenario, plugins: Plugins, source: str | None = None
) -> list[BoundRule]:
    """Every command begins here, so this also refuses a scenario that a feature cannot take."""
    features_of(scenario, plugins).require_usable(source)
    uses = [use.model_dump() for use in scenario.rules]
    return bind_uses(uses, scenario, plugins, source)


def bind_uses(
    uses: Sequence[dict[str, Any]], scenario: Scenario | None, plugins: Plugins, source: str | None
) -> list[BoundRule]:
    """Without a scenario, the parameters are only checked on their own."""
    offers = rule_offers(plugins)
    names = [use["rule"] for use in uses]
    rules, problems = [], []
    for at, (name, use) in enumerate(zip(names, uses, strict=True)):
        if name not in offers and (by := plugins.disabled_by("rules", name)):
            problems.append(
                f"rules[{at}].rule: {name!r} is disabled by plugin {by};"
                " remove the rule, or leave that plugin out"
            )
            continue
        if name not in offers:
            problems.append(
                f"rules[{at}].rule: {name!r} is unknown; {suggestion(name, offers)}"
                " (a site's own rule needs its plugin installed, or given with --plugin)"
            )
            continue
        offer, parameters = offers[name], {key: use[key] for key in use if key != "rule"}
        with blame(f"plugin {offer.plugin}: rule {name} failed on its parameters"):
            try:
                label = name if names.count(name) == 1 else f"{name} (rules[{at}])"
                if (key := f"{label} {parameters!r}") not in plugins.bound_rules:
                    rule = offer.provided.model_validate(parameters)
                    plugins.bound_rules[key] = BoundRule(rule, offer.plugin, label)
            except ValidationError as error:
                flaws = flaws_of(error, offer.provided)
            else:
                rules.append(plugins.bound_rules[key])
                flaws = list(_against(rules[-1].rule, scenario)) if scenario else []
        where = f"rules[{at}] ({name}, from plugin {offer.plugin})"
        problems += [f"{where}: {line}" for line in describe(flaws, parameters)]
    if problems:
        raise InputError(problems, source)
    return rules


def _against(rule: Rule, scenario: Scenario) -> Iterator[Flaw]:
    known = [shift_type.id for shift_type in scenario.shift_types]
    for at, name in enumerate(rule.shift_types or []):
        if name not in known:
            yield Flaw(
                ("shift_types", at), f"{name!r} is not a shift type; {suggestion(name, known)}"
            )
    if isinstance(rule, RosterRule):
        known = [one.id for one in scenario.staff] + [c.id for c in scenario.roster.contracts]
        for name in (name for name in rule.staff or [] if name not in known):
            text = f"{name!r} is not a person or a contract; {suggestion(name, known)}"
            yield Flaw(("staff",), text)
    yield from (Flaw((), problem) for problem in rule.problems(scenario) or ())
