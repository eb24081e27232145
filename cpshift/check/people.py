"""Judges who works a plan's shifts: their skills here, and their lines by the roster's checker."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from cpshift.api.facts import Duty
from cpshift.api.manager import Plugins
from cpshift.api.roster_rules import RosterViolation
from cpshift.check.roster import MONEY_PARTS, ROSTER_COST_PARTS, RosterChecker
from cpshift.check.roster_lines import Line, Turn
from cpshift.check.roster_notes import without_effect
from cpshift.check.verdict import CostPart
from cpshift.model.errors import suggestion
from cpshift.model.needs import Needs
from cpshift.model.period import Owner
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.model.staffed import has_open_eve
from cpshift.model.violation import Violation

_OF_DEMAND = ("shifts_needed", "outsourcing_per_hour", "outsourcing_per_shift", "surplus_per_shift")


def roster_checker_for_plans(scenario: Scenario, plugins: Plugins) -> RosterChecker:
    """One without a demand of its own, for lines whose shifts are those of a plan."""
    return RosterChecker(Needs(scenario, Plan(shifts=[]), with_eve=has_open_eve(scenario)), plugins)


class PeopleVerdict(NamedTuple):
    violations: list[Violation]
    priced: list[Violation]
    parts: dict[str, CostPart]  # by their names in a plan's cost


class PeopleCheck:
    def __init__(self, scenario: Scenario, plugins: Plugins) -> None:
        self.roster = roster_checker_for_plans(scenario, plugins)
        self.owners = {owner.id: owner for owner in self.roster.period.owners}

    @cached_property
    def notes(self) -> list[str]:
        terms = self.roster.needs.scenario.roster
        given = [f"roster.{key}" for key in _OF_DEMAND if getattr(terms, key) is not None]
        notes = [f"{', '.join(given)}: not applied to a plan with people"] if given else []
        return [*notes, *without_effect(self.roster.needs)]

    def judge(self, duties: Sequence[Duty]) -> PeopleVerdict:
        lines, violations = self.lines_of(duties)
        broken, priced, amounts = self.roster.judge_lines(lines)
        shifts = {(turn.owner.id, turn.day): turn.plan_shift for x in lines for turn in x.turns}

        def on_its_shift(one: RosterViolation) -> Violation:
            if one.owner is None or one.day is None:
                return one
            return replace(one, shift=shifts.get((one.owner, one.day)))

        parts = {
            name: CostPart(ROSTER_COST_PARTS[name], amount, is_penalty=name not in MONEY_PARTS)
            for name, amount in amounts.items()
        }
        return PeopleVerdict(
            [*violations, *map(on_its_shift, broken)], list(map(on_its_shift, priced)), parts
        )

    def lines_of(self, duties: Sequence[Duty]) -> tuple[list[Line], list[Violation]]:
        """Everybody's line, and what is wrong with single shifts. Some such are in no line."""
        period, violations = self.roster.period, []
        lines = {
            owner.id: Line(owner, [row], [None] * len(period.dates))
            for row, owner in enumerate(period.owners)
        }
        for duty in duties:
            line = lines.get(duty.shift.person or "")
            if line is None:
                violations.append(duty.violation("person", self._unknown(duty.shift.person)))
            elif duty.option is not None:
                violations += self._lacking(duty, line.owner)
                violations += self._add(line, duty)
        for line in lines.values():
            line.turns.sort(key=lambda turn: turn.day)
        return list(lines.values()), violations

    def _unknown(self, person: str | None) -> str:
        if person is None:
            return "nobody works it; give it a person, or run cpshift improve --with-staff"
        return f"{person!r} is not one of the staff; {suggestion(person, self.owners)}"

    def _lacking(self, duty: Duty, owner: Owner) -> Iterator[Violation]:
        for skill in sorted(duty.qualifications):
            if not owner.holds(skill, duty.option):
                task = next(task.id for task in duty.tasks if skill in task.qualifications)
                text = f"{owner.id} lacks the skill {skill}"
                if owner.holds(skill):
                    text = f"{owner.id}'s skill {skill} expires before the shift ends"
                yield duty.violation("skills", text, task)
        for curve in sorted({one.curve for one in duty.shift.activities if one.curve}):
            if not self.roster.needs.holds(owner, curve, duty.option):
                yield duty.violation("skills", f"{owner.id} cannot serve {curve}")

    def _add(self, line: Line, duty: Duty) -> Iterator[Violation]:
        assert duty.option is not None
        owner, day = line.owner, self.roster.period.column.get(duty.option.day)
        if day is None:
            text = "it starts before the first day, which is settled or reaches no task; remove it"
            yield duty.violation("person", text)
        elif line.options[day] is not None:
            other = next(turn.plan_shift for turn in line.turns if turn.day == day)
            yield duty.violation("person", f"{owner.id} has shift {other} on that day already")
        else:
            breaks = [(entry.start, entry.end - entry.start) for entry in duty.breaks]
            line.options[day] = duty.option
            turn = Turn(owner, day, line.rows[0], duty.option, breaks, None, duty.shift.id)
            line.turns.append(turn)
