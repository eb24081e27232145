"""Judges a roster from scratch, whoever wrote it: a `Roster` goes in, a `RosterVerdict` comes out.

It reads the lines (`roster_lines`), holds each to its terms (`roster_terms`) and to the rules
(`roster_shifts`), matches the shifts to the demand (`roster_cover`), and adds up the cost.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cpshift.api.manager import Plugins
from cpshift.api.roster_rules import RosterViolation
from cpshift.api.rulebook import BoundRule, bind_all_rules
from cpshift.check.design import checker_for
from cpshift.check.roster_cover import RosterCoverage
from cpshift.check.roster_lines import Line, LineReader, Turn, fault
from cpshift.check.roster_notes import about_whole_plans, barred_types, not_applied, unjudged_work
from cpshift.check.roster_shares import unfair_shares
from cpshift.check.roster_shifts import RosterShiftRules
from cpshift.check.roster_terms import TermsCheck, hours
from cpshift.check.verdict import CostPart, Staffing, Verdict
from cpshift.model.claims import Claims
from cpshift.model.curves import stretches_of
from cpshift.model.needs import Needs
from cpshift.model.period import Owner
from cpshift.model.plan import Activity
from cpshift.model.roster import Roster, RosterCost, RosterShift
from cpshift.model.violation import Violation

ROSTER_COST_PARTS = {
    "shifts": "shifts",
    "wages": "wages",
    "overtime": "overtime",
    "outsourcing": "outsourcing",
    "surplus": "surplus shifts",
    "start_changes": "start changes",
    "wishes": "wishes not granted",
    "fairness": "unfair shares",
    "rules": "weighted rules",
}
MONEY_PARTS = {"shifts", "wages", "overtime"}  # paid whatever the scenario says; see `cost_parts`


@dataclass(frozen=True, kw_only=True)
class RosterVerdict:
    """What the checker says of a roster."""

    violations: list[RosterViolation]  # any of these makes the roster illegal
    priced: list[RosterViolation]  # legal, but charged for in `cost`
    cost: RosterCost
    shifts: int
    staffing: Sequence[Staffing]  # of each curve by step, or of each shift type by day
    unmet: int  # of the demand, in shifts or in worker-steps
    missing: Sequence[str]  # the same in words
    notes: Sequence[str]  # on what was not applied, and on shift types that a rule bars
    plan_gaps: Sequence[str] = ()  # work that the rostered plan itself leaves uncovered
    outsourcing_penalty: float = 0  # the part of `cost.outsourcing` that is at a default price

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def is_covered(self) -> bool:
        """Whether all the work is done: the roster meets its demand, and its plan has no gaps."""
        return not (self.unmet or self.missing or self.plan_gaps)

    @property
    def cost_parts(self) -> list[CostPart]:
        """Every part of the total, also those that are 0. The shifts' own cost comes first.

        Outsourcing is money at a price that the scenario gives for it, and otherwise a penalty.
        """
        parts = []
        for name, label in ROSTER_COST_PARTS.items():
            amount = getattr(self.cost, name)
            if name == "outsourcing":
                penalty = self.outsourcing_penalty
                parts.append(CostPart(label, round(amount - penalty, 9), is_penalty=False))
                parts.append(CostPart("uncovered work", penalty, is_penalty=True))
            else:
                parts.append(CostPart(label, amount, is_penalty=name not in MONEY_PARTS))
        return parts


class RosterChecker:
    """Judges rosters for one scenario and one demand. It shares no code with the search."""

    def __init__(self, needs: Needs, plugins: Plugins) -> None:
        self.needs, self.period, self.plugins = needs, needs.period, plugins
        rules = bind_all_rules(needs.scenario, plugins)
        self.roster_rules = [rule for rule in rules if rule.is_about_rosters]
        self._other_rules = [rule for rule in rules if not rule.is_about_rosters]
        self.shift_rules = RosterShiftRules(needs, [r for r in rules if r.is_about_shifts])

    @cached_property
    def barred(self) -> list[str]:
        """Which hard shift rule keeps which shift type out of the roster."""
        return list(barred_types(self.shift_rules))

    @cached_property
    def notes(self) -> list[str]:
        """What is not applied, and what is barred. Under a plan, only spare shifts are barred."""
        notes = list(not_applied(self.needs, self._other_rules, self.shift_rules, self.plugins))
        if self._plan_verdict is None:
            return self.barred + notes
        weighted = {rule.rule.name for rule in self._other_rules}  # which are named already
        charged = (one for one in self._plan_verdict.priced if one.constraint not in weighted)
        return notes + [f"a charge of the plan does not apply to a roster: {v}" for v in charged]

    @cached_property
    def claims(self) -> Claims:
        """Each person's part in what is to be shared fairly."""
        return Claims(self.period)

    @cached_property
    def _plan_verdict(self) -> Verdict | None:
        scenario, plan = self.needs.scenario, self.needs.plan
        return None if plan is None else checker_for(scenario, plan, self.plugins).judge(plan)

    @cached_property
    def _plan_gaps(self) -> list[str]:
        scenario, verdict = self.needs.scenario, self._plan_verdict
        if verdict is None:
            return []
        gaps = [
            f"task {one.task}, seat {one.seat}: {one.length} minutes are uncovered in the plan"
            for one in verdict.unassigned
        ]
        for one in verdict.staffing:
            if scenario.demand and one.under:
                short = hours(one.under * scenario.demand.step)
                gaps.append(f"curve {one.curve}: {short} hours are uncovered in the plan")
        return gaps

    def judge(self, roster: Roster) -> RosterVerdict:
        return self.examine(roster)[0]

    def examine(self, roster: Roster) -> tuple[RosterVerdict, list[Line]]:
        """The verdict, and the lines as read, with their breaks and work filled in."""
        reader = LineReader(self.needs, roster, self.shift_rules)
        lines, turns = reader.lines, [turn for line in reader.lines for turn in line.turns]
        coverage = RosterCoverage(self.needs, turns)
        violations, priced, of_lines = self.judge_lines(lines)
        violations = [*map(self._placed, reader.violations + coverage.violations), *violations]
        parts = {part: [amount] for part, amount in of_lines.items()}
        parts |= {"outsourcing": [coverage.outsourcing], "surplus": [coverage.surplus]}
        parts["shifts"] = [turn.option.cost for turn in turns]
        sums = {part: math.fsum(amounts) for part, amounts in parts.items()}
        sums["total"] = math.fsum(sums.values())
        verdict = RosterVerdict(
            violations=list(dict.fromkeys(violations)),
            priced=priced,
            cost=RosterCost(**{part: round(amount, 9) for part, amount in sums.items()}),
            shifts=len(turns),
            staffing=coverage.staffing,
            unmet=coverage.unmet,
            missing=coverage.missing,
            notes=list(dict.fromkeys([*self.notes, *self._own_notes(turns, coverage)])),
            plan_gaps=self._plan_gaps,
            outsourcing_penalty=round(coverage.penalty, 9),
        )
        return verdict, lines

    def judge_lines(
        self, lines: Sequence[Line]
    ) -> tuple[list[RosterViolation], list[RosterViolation], dict[str, float]]:
        """All that is about people and not about the demand: terms, rules, wishes, fair shares.

        It gives the violations, those that are only priced, and the cost by `RosterCost`'s names.
        """
        violations, priced = list[RosterViolation](), list[RosterViolation]()
        parts: dict[str, list[float]] = defaultdict(list)
        soft: list[tuple[str, RosterViolation, float | None]] = []
        for line in lines:
            terms, crew = TermsCheck(self.period, line), line.owner.crew
            violations += terms.violations
            soft += [("rules", one, price) for one, price in terms.priced]
            parts["wages"].append(crew * terms.wages)
            parts["overtime"].append(terms.overtime)
            parts["start_changes"].append(crew * terms.start_changes)
        found = [*soft, *self._rules(lines), *self._wishes(lines), *self._shares(lines)]
        for part, one, price in found:
            (violations if price is None else priced).append(one)
            parts[part].append((price or 0) * one.amount)
        return (
            [self._placed(one) for one in dict.fromkeys(violations)],
            [self._placed(one) for one in priced],
            {part: math.fsum(amounts) for part, amounts in parts.items()},
        )

    def restate(self, roster: Roster) -> tuple[RosterVerdict, Roster]:
        """With every shift's times, breaks and work spelt out, and the verdict on it as such."""
        turns = [turn for line in self.examine(roster)[1] for turn in line.turns]
        turns.sort(key=lambda turn: (turn.row, turn.day))
        whole = roster.model_copy(update={"shifts": list(map(self.spelt_out, turns))})
        return self.judge(whole), whole

    def spelt_out(self, turn: Turn) -> RosterShift:
        """The shift as the roster's file has it. Curves are named if there are several."""
        instant, option, curves = self.period.instant, turn.option, self.needs.curves
        activities = [
            Activity(break_=number, start=instant(start), length=length)
            for number, (start, length) in enumerate(turn.breaks, 1)
        ]
        if curves and len(curves.names) > 1:
            activities += map(curves.activity, stretches_of(sorted(turn.serves.items())))
        return RosterShift(
            line=turn.row + 1,
            person=turn.owner.id if turn.owner.person else None,
            type=option.shift_type.id,
            day=option.day,
            start=instant(option.start),
            end=instant(option.end),
            plan_shift=turn.plan_shift,
            activities=sorted(activities, key=lambda one: one.start),
        )

    def _own_notes(self, turns: Sequence[Turn], coverage: RosterCoverage) -> Iterator[str]:
        """The notes that depend on the roster."""
        has_unplanned = any(turn.plan_shift is None for turn in turns)
        if has_unplanned:
            yield from unjudged_work(self.shift_rules)
        # What held in a plan need not hold once shifts of it are missing, or others are added.
        if self.needs.kind == "plan" and (has_unplanned or coverage.unmet):
            for what in about_whole_plans(self.needs, self._other_rules):
                yield f"{what} does not apply where the roster departs from its plan"

    def _rules(self, lines: Sequence[Line]) -> Iterator[tuple[str, RosterViolation, float | None]]:
        """Each violation with its part of the cost and its price, which is None for a hard rule."""

        def entry(
            rule: BoundRule, one: Violation, owner: Owner, day: int | None, workers: int
        ) -> tuple[str, RosterViolation, float | None]:
            text, weight = f"rule {rule.label}: {one.message}", rule.rule.weight
            price = None if weight is None else weight * workers
            return "rules", fault(one.constraint, text, owner, day, one.amount), price

        for line in lines:
            if not line.options:  # an unused rotation
                continue
            owner = line.owner
            for rule in self.roster_rules:
                for one in rule.check_line(self.period, owner, line.options):
                    yield entry(rule, one, owner, getattr(one, "day", None), owner.crew)
            for turn in line.turns:
                if turn.plan_shift is None:
                    for rule, found, *_ in self.shift_rules.judge(turn.option, turn.breaks):
                        yield from (entry(rule, one, owner, turn.day, 1) for one in found)

    def _wishes(self, lines: Sequence[Line]) -> Iterator[tuple[str, RosterViolation, float]]:
        wishes = self.needs.wishes()
        for line in lines:
            for day, wish, price in wishes[line.owner.id]:
                option = line.options[day]
                works = option is not None and wish.shift_type in (None, option.shift_type.id)
                if works != (wish.wants == "work"):
                    wanted = "not to work" if works else "to work"
                    text = f"wishes {wanted} {wish.shift_type or ''}".strip()
                    yield "wishes", fault("wishes", text, line.owner, day), price

    def _shares(self, lines: Sequence[Line]) -> Iterator[tuple[str, RosterViolation, float]]:
        for one, price in unfair_shares(self.claims, lines):
            yield "fairness", one, price

    def _placed(self, one: RosterViolation) -> RosterViolation:
        """With the owner and the day in its message."""
        place = [one.owner] if one.owner else []
        if one.day is not None and self.period.cyclic:
            place.append(f"week {one.day // 7 + 1}, {self.period.dates[one.day % 7]:%a}")
        elif one.day is not None:
            place.append(str(self.period.dates[one.day]))
        return replace(one, message=f"{', '.join(place)}: {one.message}".removeprefix(": "))
