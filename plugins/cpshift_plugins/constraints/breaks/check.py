"""Checks the breaks of one shift against those of its type."""

from __future__ import annotations

from collections.abc import Iterator

from cpshift import Violation
from cpshift.features import Duty, Facts


def break_violations(facts: Facts, duty: Duty) -> Iterator[Violation]:
    if duty.option is None:
        return
    due, taken, start = duty.due_breaks, duty.breaks, duty.option.start
    rules = [duty.option.shift_type.breaks[number] for number in due]
    if len(taken) != len(rules):
        yield duty.violation("breaks", f"has {len(taken)} breaks, but its type has {len(rules)}")
    for at, (rule, entry) in enumerate(zip(rules, taken, strict=False)):
        name = f"break {at + 1}"
        if entry.end - entry.start != rule.length:
            message = f"{name} lasts {entry.end - entry.start} minutes, not {rule.length}"
            yield duty.violation("breaks", message)
        first, last = start + rule.earliest, start + rule.latest
        if not first <= entry.start <= last:
            window = f"its window {facts.text(first)} to {facts.text(last)}"
            message = f"{name} at {facts.text(entry.start)} is outside {window}"
            yield duty.violation("breaks", message)
        # In a design, a task may have stood in for the break before this one.
        follows = at > 0 and due[at - 1] == due[at] - 1
        if follows and 0 <= (gap := entry.start - taken[at - 1].end) < rule.gap_before:
            message = f"{name} comes {gap} minutes after the last, but needs {rule.gap_before}"
            yield duty.violation("breaks", message)
