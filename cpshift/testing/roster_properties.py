"""What must hold for any combination of roster rules, checked on one small scenario."""

from __future__ import annotations

import math
import random
from collections.abc import Hashable, Sequence

from cpshift.api.manager import Plugins, blame
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rulebook import BoundRule
from cpshift.model.calendar import Option
from cpshift.model.errors import PluginError
from cpshift.model.period import Owner
from cpshift.model.scenario import Scenario
from cpshift.roster.model_builder import cap_of, follows
from cpshift.roster.rostering import roster_checker, search
from cpshift.testing.properties import RuleCheckError

_RANDOM_LINES = 6
_STEPS = 12
_LAPS = 60  # of a cycle, after which a memory has settled
_Line = Sequence[Option | None]


class RosterTrial:
    """`run` raises `RuleCheckError`, or else leaves what it saw in the public attributes."""

    def __init__(self, scenario: Scenario, plugins: Plugins, seed: int) -> None:
        self._scenario, self._plugins, self._seed = scenario, plugins, seed
        self._checker = roster_checker(scenario, None, plugins)
        self._rules, self._period = self._checker.roster_rules, self._checker.period
        self.broken: set[str] = set()  # the rules that some random line violated
        self.blocked: list[str] = []  # why there is no roster

    def run(self) -> None:
        draw = random.Random(f"{self._seed} {self._scenario._digest()}")
        try:
            for _ in range(_RANDOM_LINES):
                owner, line = draw.choice(self._period.owners), self._random_line(draw)
                self._order_does_not_matter(owner, line)
                for rule in self._rules:
                    self._faster_form_agrees(rule, owner, line)
            self._solved_lawfully()
        except PluginError as error:
            raise RuleCheckError("raises", str(error), self._scenario) from None

    def _random_line(self, draw: random.Random) -> _Line:
        """Its shifts do not overlap. Some lines have few days off, and some long runs."""
        period, line, end = self._period, list[Option | None](), -math.inf
        off, same = draw.choice([0, 0.15, 0.4]), draw.choice([0, 0.7])
        for day, options in enumerate(
            period.options * (draw.randint(1, 4) if period.cyclic else 1)
        ):
            lap = day // len(period.dates) * period.calendar.horizon
            fitting = [one for one in options if one.start + lap >= end]
            alike = [
                o for o in fitting if line and line[-1] and o.shift_type is line[-1].shift_type
            ]
            fitting = alike if alike and draw.random() < same else fitting
            line.append(
                option := draw.choice(fitting) if fitting and draw.random() >= off else None
            )
            end = option.end + lap if option else end
        return line

    def _amount(self, rule: BoundRule, owner: Owner, line: _Line) -> list[float]:
        return [one.amount for one in rule.check_line(self._period, owner, line)]

    def _order_does_not_matter(self, owner: Owner, line: _Line) -> None:
        verdicts: dict[BoundRule, list[float]] = {}
        for rule in [*self._rules, *reversed(self._rules)]:
            amounts = self._amount(rule, owner, line)
            if verdicts.setdefault(rule, amounts) != amounts:
                text = f"rule {rule.label} judges one line in two ways; `check` must keep no state"
                raise RuleCheckError("order", text, self._scenario)
        self.broken |= {rule.label for rule, amounts in verdicts.items() if amounts}

    def _faster_form_agrees(self, rule: BoundRule, owner: Owner, line: _Line) -> None:
        assert isinstance(rule.rule, RosterRule)
        if not rule.rule._binds(owner):
            return
        if follows(rule):
            with blame(f"{rule.title}: follow failed"):
                amount = self._followed(rule, owner, line)
        elif cap := cap_of(rule):
            most = cap.counter(len(line) - len(owner.absent)).spans[0][1]
            amount = max(0, sum(one.working_minutes for one in line if one) - most) / 60
        else:
            return
        amounts = self._amount(rule, owner, line)
        if (
            bool(amount) != bool(amounts)
            if rule.is_hard
            else not math.isclose(amount, sum(amounts))
        ):
            shown = " ".join(one.shift_type.id if one else "-" for one in line)
            text = f"the faster form of {rule.label} gives {amount:g}, and `check` {sum(amounts):g}"
            raise RuleCheckError(
                "compiled", f"{text}, for {owner.id or 'the cycle'}: {shown}", self._scenario
            )

    def _followed(self, rule: BoundRule, owner: Owner, line: _Line) -> float:
        assert isinstance(rule.rule, RosterRule)
        period, known = self._period, len(owner.past)
        dates = period.past_dates + period.dates * (len(line) // len(period.dates))
        days = [
            period.day_off(day)._replace(
                shift=period.day_shift(option) if option and rule.covers(option) else None,
                is_absent=option is None and at - known in owner.absent,
            )
            for at, (day, option) in enumerate(zip(dates, [*owner.past, *line], strict=True))
        ]
        memory: Hashable = None
        for _ in range(_LAPS if period.cyclic else 1):
            amounts, before = [], memory
            for day in days:
                memory, amount = rule.rule.follow(memory, day)
                amounts.append(amount)
            if memory == before:
                break
        return math.fsum(amounts[known:])

    def _solved_lawfully(self) -> None:
        found, (breach, cost) = search(self._checker, self._seed, _STEPS)
        if breach:
            self.blocked = found.reasons or ["no lawful roster was found in a short search"]
            return
        verdict = self._checker.judge(found)
        if not verdict.valid:
            text = f"the roster breaks a rule: {verdict.violations[0]}"
            raise RuleCheckError("obeyed", text, self._scenario)
        if not math.isclose(cost, verdict.cost.total, rel_tol=1e-6, abs_tol=1e-4):
            text = (
                f"the search prices its roster at {cost:g}, and `check` at {verdict.cost.total:g}"
            )
            raise RuleCheckError("cost", text, self._scenario)
