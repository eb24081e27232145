"""Checks what each shift holds, and counts the holders of limited qualifications."""

from __future__ import annotations

from collections.abc import Iterator

from cpshift import Scenario, Violation
from cpshift.features import Duty, Facts, PlanFacts, QualificationLimit, on_day

_NAME = "qualifications"


def unqualified(facts: Facts, duty: Duty) -> Iterator[Violation]:
    held, rules = duty.qualifications, facts.scenario.qualifications
    shift_type = facts.types.get(duty.shift.type)
    if shift_type is not None and shift_type.qualifications is not None:
        for name in sorted(held.difference(shift_type.qualifications)):
            message = f"needs qualification {name}, which type {shift_type.id} may not hold"
            yield duty.violation(_NAME, message, _last_to_bring(duty, {name}))
    if rules.max_per_shift is not None and len(held) > rules.max_per_shift:
        names = ", ".join(sorted(held))
        message = f"holds {len(held)} qualifications ({names}), above {rules.max_per_shift}"
        yield duty.violation(_NAME, message, _last_to_bring(duty, held))
    for group in rules.incompatible:
        if held.issuperset(group):
            message = f"holds the incompatible qualifications {', '.join(group)}"
            yield duty.violation(_NAME, message, _last_to_bring(duty, set(group)))


def holders(limit: QualificationLimit, plan: PlanFacts) -> int:
    return sum(
        limit.qualification in duty.qualifications and on_day(limit.days, duty.shift.day)
        for duty in plan.duties
    )


def excess_holders(scenario: Scenario, plan: PlanFacts) -> Iterator[Violation]:
    for limit in scenario.qualifications.limits:
        name, count = limit.qualification, holders(limit, plan)
        if count > limit.max:
            days = f" on {', '.join(limit.days)}" if limit.days else ""
            message = (
                f"qualification {name} is limited to {limit.max} shifts{days}, but has {count}"
            )
            excess = count - limit.max
            yield Violation(constraint="qualification_limits", message=message, amount=excess)


def _last_to_bring(duty: Duty, names: set[str]) -> str | None:
    """The task with which the shift comes to hold all of these qualifications."""
    for task in duty.tasks:
        if not (names := names.difference(task.qualifications)):
            return task.id
    return None
