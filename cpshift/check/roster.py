"""Judges a roster from scratch, whoever wrote it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from cpshift.api.manager import Plugins
from cpshift.api.roster_rules import RosterViolation
from cpshift.api.rulebook import BoundRule, bind_all_rules
from cpshift.check.design import checker_for
from cpshift.check.design_rules import DesignRules, view_of
from cpshift.check.facts import Entry
from cpshift.check.roster_cover import Coverage
from cpshift.check.roster_lines import Line, LineReader, Turn, fault
from cpshift.check.roster_terms import TermsCheck, hours
from cpshift.check.verdict import CostPart, Staffing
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
_MONEY = {"shifts", "wages", "overtime"}  # paid whatever the scenario says; see `cost_parts`


@dataclass(frozen=True, kw_only=True)
class RosterVerdict:
    violations: list[RosterViolation]  # any of these makes the roster illegal
    priced: list[RosterViolation]  # legal, but charged for in `cost`
    cost: RosterCost
    shifts: int
    staffing: Sequence[Staffing]  # of each curve by step, or of each shift type by day
    unmet: int  # of the demand, in shifts or in worker-steps
    missing: Sequence[str]  # the same in words
    notes: Sequence[str]  # on what does not apply to rosters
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
                parts.append(CostPart(label, amount, is_penalty=name not in _MONEY))
        return parts


def unfairness(counts: Sequence[tuple[int, int]]) -> list[int]:
    """How far each count is from a share that goes by its owner's number of shifts."""
    total, shifts = sum(count for count, _ in counts), max(1, sum(own for _, own in counts))
    return [max(0, total * own // shifts - n, n + (-total * own // shifts)) for n, own in counts]


class RosterChecker:
    """`shift_rules` are those that a roster for curves obeys, as it chooses shifts and breaks."""

    def __init__(self, needs: Needs, plugins: Plugins) -> None:
        self.needs, self.period, self.plugins = needs, needs.period, plugins
        rules = bind_all_rules(needs.scenario, plugins)
        self.roster_rules = [rule for rule in rules if rule.is_about_rosters]
        others = [rule for rule in rules if not rule.is_about_rosters]
        self.shift_rules: list[BoundRule] = []
        if needs.curves:
            options = [option for day in self.period.options for option in day]
            about_shifts = [rule for rule in others if rule.is_about_shifts]
            self.design_rules = DesignRules(needs.curves, about_shifts, options)
            self.shift_rules = self.design_rules.on_work
        applied = {rule.label for rule in self.shift_rules}
        left = [f"rule {rule.label}" for rule in others if rule.label not in applied]
        left += [f"limit {limit.id}" for limit in needs.scenario.shift_limits]
        design = needs.scenario.design.model_dump(
            exclude_defaults=True, exclude={"under", "groups"}
        )
        left += [f"design.{key}" for key in design]
        self.notes = needs.notes + [
            f"{what} does not apply to a roster; to keep to it, roster a plan with --plan"
            for what in (left if needs.kind != "plan" else ())
        ]

    def works_nights(self, owner: Owner) -> bool:
        types, caps = owner.terms.shift_types, owner.terms.max_shifts or {}
        return any(
            (types is None or name in types) and caps.get(name) != 0 for name in self._nights
        )

    @cached_property
    def _nights(self) -> set[str]:
        """The types that have a night shift."""
        shifts = (self.period.day_shift(one) for day in self.period.options for one in day)
        return {shift.type for shift in shifts if shift.is_night}

    @cached_property
    def _plan_gaps(self) -> list[str]:
        scenario, plan = self.needs.scenario, self.needs.plan
        if plan is None:
            return []
        verdict = checker_for(scenario, plan, self.plugins).judge(plan)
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
        reader = LineReader(self.needs, roster)
        lines, turns = reader.lines, [turn for line in reader.lines for turn in line.turns]
        coverage = Coverage(self.needs, turns)
        violations, priced = reader.violations + coverage.violations, list[RosterViolation]()
        parts: dict[str, list[float]] = defaultdict(list)
        parts |= {"outsourcing": [coverage.outsourcing], "surplus": [coverage.surplus]}
        parts["shifts"] = [turn.option.cost for turn in turns]
        for line in lines:
            terms, crew = TermsCheck(self.period, line), line.owner.crew
            violations += terms.violations
            parts["wages"].append(crew * (line.owner.terms.wage or 0) * terms.minutes / 60)
            parts["overtime"].append(terms.overtime)
            parts["start_changes"].append(crew * terms.start_changes)
        for part, one, price in [*self._rules(lines), *self._wishes(lines), *self._shares(lines)]:
            (violations if price is None else priced).append(one)
            parts[part].append((price or 0) * one.amount)
        sums = {part: math.fsum(amounts) for part, amounts in parts.items()}
        sums["total"] = math.fsum(sums.values())
        verdict = RosterVerdict(
            violations=[self._placed(one) for one in dict.fromkeys(violations)],
            priced=[self._placed(one) for one in priced],
            cost=RosterCost(**{part: round(amount, 9) for part, amount in sums.items()}),
            shifts=len(turns),
            staffing=coverage.staffing,
            unmet=coverage.unmet,
            missing=coverage.missing,
            notes=self.notes,
            plan_gaps=self._plan_gaps,
            outsourcing_penalty=round(coverage.penalty, 9),
        )
        return verdict, lines

    def restate(self, roster: Roster) -> tuple[RosterVerdict, Roster]:
        """With every shift's times, breaks and work spelt out, and the verdict on it as such."""
        turns = [turn for line in self.examine(roster)[1] for turn in line.turns]
        turns.sort(key=lambda turn: (turn.row, turn.day))
        whole = roster.model_copy(update={"shifts": list(map(self.spelt_out, turns))})
        return self.judge(whole), whole

    def spelt_out(self, turn: Turn) -> RosterShift:
        instant, option, curves = self.period.instant, turn.option, self.needs.curves
        activities = [
            Activity(break_=number, start=instant(start), length=length)
            for number, (start, length) in enumerate(turn.breaks, 1)
        ]
        if curves and len(curves.names) > 1:
            steps = enumerate(sorted(turn.serves.items()))
            for (_, curve), run in groupby(steps, lambda item: (item[1][0] - item[0], item[1][1])):
                stretch = [step for _, (step, _) in run]
                start, length = instant(stretch[0] * curves.step), len(stretch) * curves.step
                activities.append(Activity(curve=curves.names[curve], start=start, length=length))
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

    def _rules(self, lines: Sequence[Line]) -> Iterator[tuple[str, RosterViolation, float | None]]:
        def entry(
            rule: BoundRule, one: Violation, owner: Owner, day: int | None, workers: int
        ) -> tuple[str, RosterViolation, float | None]:
            text, weight = f"rule {rule.label}: {one.message}", rule.rule.weight
            price = None if weight is None else weight * workers
            return "rules", fault(one.constraint, text, owner, day, one.amount), price

        for line in (line for line in lines if line.options):
            owner = line.owner
            for rule in self.roster_rules:
                for one in rule.check_line(self.period, owner, line.options):
                    yield entry(rule, one, owner, getattr(one, "day", None), owner.crew)
            for turn in line.turns if self.needs.curves and self.shift_rules else ():
                assert self.needs.curves is not None
                breaks = [Entry(start, start + length, None, 0) for start, length in turn.breaks]
                view = view_of(self.needs.curves, "#", turn.option, breaks, True)
                for rule in (rule for rule in self.shift_rules if rule.covers(turn.option)):
                    yield from (entry(rule, one, owner, turn.day, 1) for one in rule.check(view))

    def _wishes(self, lines: Sequence[Line]) -> Iterator[tuple[str, RosterViolation, float]]:
        wishes = self.needs.wishes()
        for line in lines:
            for day, wish, price in wishes[line.owner.id]:
                option = line.options[day]
                works = option is not None and wish.shift_type in (None, option.shift_type.id)
                if works != (wish.wants == "work"):
                    text = f"wishes {'not ' * works}to work {wish.shift_type or ''}".strip()
                    yield "wishes", fault("wishes", text, line.owner, day), price

    def _shares(self, lines: Sequence[Line]) -> Iterator[tuple[str, RosterViolation, float]]:
        roster, seen = self.needs.scenario.roster, self.period.day_shift
        for what, price in (
            ("nights", roster.unfair_night_cost),
            ("weekend shifts", roster.unfair_weekend_cost),
        ):
            of_nights = what == "nights"
            among = [x for x in lines if price and (not of_nights or self.works_nights(x.owner))]
            counts = [
                (
                    sum(
                        seen(t.option).is_night if of_nights else t.option.day.weekday() >= 5
                        for t in x.turns
                    ),
                    len(x.turns),
                )
                for x in among
            ]
            for line, (count, _), away in zip(among, counts, unfairness(counts), strict=True):
                if away:
                    text = f"{what}: {count}, which is {away} from a fair share"
                    yield "fairness", fault("fairness", text, line.owner, None, away), price

    def _placed(self, one: RosterViolation) -> RosterViolation:
        """With the owner and the day in its message."""
        place = [one.owner] if one.owner else []
        if one.day is not None and self.period.cyclic:
            place.append(f"week {one.day // 7 + 1}, {self.period.dates[one.day % 7]:%a}")
        elif one.day is not None:
            place.append(str(self.period.dates[one.day]))
        return replace(one, message=f"{', '.join(place)}: {one.message}".removeprefix(": "))
