"""Runs the site rules on a finished plan, always through their `check`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from cpshift.api.facts import Duty
from cpshift.api.rulebook import BoundRule
from cpshift.api.views import ShiftView
from cpshift.model.calendar import Option
from cpshift.model.period import Owner
from cpshift.model.setting import Setting
from cpshift.model.violation import Violation


def _view_of(setting: Setting, duty: Duty, option: Option, owner: Owner | None) -> ShiftView:
    """Parts of one seat that follow without a pause are one task, however the plan lists them."""
    view = ShiftView(setting, duty.shift.id, option, duty.shift.team, owner)
    joined = duty.entries[:1]
    for entry in duty.entries[1:]:
        last = joined[-1]
        if entry.task and (last.task, last.seat, last.end) == (entry.task, entry.seat, entry.start):
            joined[-1] = last._replace(end=entry.end)
        else:
            joined.append(entry)
    for start, end, task, _ in joined:
        view._add(task, start, end - start, True)
    return view


def views_of(
    setting: Setting, duties: Sequence[Duty], people: Mapping[str, Owner] = {}
) -> list[tuple[Option, ShiftView]]:
    return [
        (duty.option, _view_of(setting, duty, duty.option, people.get(duty.shift.person or "")))
        for duty in duties
        if duty.option
    ]


def broken_rules(
    rules: Sequence[BoundRule],
    setting: Setting,
    duties: Sequence[Duty],
    people: Mapping[str, Owner] = {},
) -> Iterator[tuple[Violation, float | None]]:
    """Each violation, with its rule's weight."""
    shifts = views_of(setting, duties, people) if rules else []
    return ((one, rule.rule.weight) for rule in rules for one in violations_of(rule, shifts))


def violations_of(
    rule: BoundRule, shifts: Sequence[tuple[Option, ShiftView]]
) -> Iterator[Violation]:
    """Each names the rule, and its shift if the rule is about single shifts."""
    for _, views, violations in rule.findings(shifts):
        for violation in violations:
            shift = views[0].id if rule.is_about_shifts else violation.shift
            yield replace(violation, shift=shift, message=f"rule {rule.label}: {violation.message}")
