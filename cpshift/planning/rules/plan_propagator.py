"""The propagator of plan rules that are only known by their `check`.

In go the shifts' supports. Out come the price of weighted rules and the breach of hard ones. A
check is slow, so most steps ask only once they have placed everything.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from cpshift.api.limits.plan import derived_groups
from cpshift.api.rulebook import BoundRule
from cpshift.api.rules import PlanRule
from cpshift.kernel.arrays import ints
from cpshift.kernel.engine import Propagator
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board
from cpshift.planning.rules.evaluator import dearest_on, price_of
from cpshift.planning.rules.plan_groups import GroupFinder, RuleGroups, ShiftViews
from cpshift.planning.rules.plan_limits import plan_breach_of
from cpshift.planning.rules.shift_propagators import TimetableRules


def sees_whole_plan(rule: BoundRule) -> bool:
    """Whether it leaves `groups` and `concerns` as they are."""
    kind = type(rule.rule)
    assert issubclass(kind, PlanRule)
    return kind.groups is PlanRule.groups and kind.concerns is PlanRule.concerns


def _group_finder(rule: BoundRule) -> GroupFinder | None:
    if not sees_whole_plan(rule):
        return rule.groups
    return None if rule.limits is None else derived_groups(rule.limits)


class PlanChecks(Propagator):
    """Its groups catch up with the board by comparing *stamps*: hashes of each shift's timetable.

    Once a step has placed everything it is *settled*, and the rules are awake at the latest.
    """

    def __init__(self, board: Board, rules: Sequence[BoundRule], shifts: TimetableRules) -> None:
        super().__init__(board.engine, 1, 5)
        self._board = board
        self._shifts = shifts
        self._views = ShiftViews(board, shifts)
        self.rules = [RuleGroups(self._views, rule, _group_finder(rule)) for rule in rules]
        self.price = board.objective.curable_cost("rules", len(rules))
        self.breach = board.objective.breaches(len(rules))
        self.before = ints(len(rules))  # each rule's `charge`, when the step began
        self.disabled: set[BoundRule] = set()
        self._mirrored = ints(board.shifts)
        self._dearest = dearest_on(board) * board.shifts
        self._wake = Cells(board.engine.trail, ints(1, -1))  # the key to wake, if any
        self._settled = Cells(board.engine.trail, ints(1))
        shifts.is_watched = True
        shifts.stamped.subscribe(self, self._wake.values)

    def begin_step(self, is_awake: bool) -> None:
        """If it `is_awake`, the rules are asked about every position that the step tries."""
        for number in range(len(self.rules)):
            self.before[number] = self.charge(number)
            self.price.set(number, 0)
            self.breach.set(number, 0)
        self._settled.set(0, 0)
        self._wake.set(0, 0 if is_awake else -1)
        if is_awake:
            self.schedule(0)

    def settle(self) -> None:
        self._settled.set(0, 1)
        self._wake.set(0, 0)
        self.schedule(0)

    def is_settled(self) -> bool:
        return self._settled.values[0] == 1

    def is_awake(self) -> bool:
        return self._wake.values[0] == 0

    def charge(self, number: int) -> int:
        """A rule's price or its breach."""
        return self.price.entries[number] + self.breach.entries[number]

    def propagate(self, key: int) -> bool:
        self.catch_up()
        for number in range(len(self.rules)):
            groups = self.rules[number]
            amounts = [verdict[0] for verdict in groups.violated.values()]
            if groups.rule in self.disabled:
                amounts = []
            if groups.rule.is_hard:
                breach = 0
                for amount in amounts:
                    breach += plan_breach_of(amount)
                self.breach.set(number, breach)
            else:
                unit_price = (groups.rule.rule.weight or 0) * self._board.problem.scale
                self.price.set(number, price_of(math.fsum(amounts), unit_price, self._dearest))
        return True

    def catch_up(self) -> None:
        """Brings each rule's `violated` up to date with the board."""
        board = self._board
        for lead in self._shifts.changed_since(self._mirrored):
            for shift in range(lead, lead + board.members[lead]):
                self._views.forget(shift)
                is_open = self._shifts.chosen[lead] >= 0
                candidate = self._views.timetable(shift) if is_open else None
                for groups in self.rules:
                    groups.update(shift, candidate)
            self._mirrored[lead] = self._shifts.stamp[lead]
        for groups in self.rules:
            if groups.rule not in self.disabled:
                groups.check()
