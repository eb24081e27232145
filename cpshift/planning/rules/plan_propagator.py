"""The propagator of plan rules: it checks them at the end of each step, group by group.

In go the shifts' supports. Out come the price of weighted rules and the breach of hard ones.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence

from cpshift.api.rulebook import BoundRule, Finding
from cpshift.api.views import ShiftView
from cpshift.kernel import Cells, Propagator, ints
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import breach_of, dearest_on, price_of
from cpshift.planning.rules.shift_propagators import TimetableRules

Group = tuple[int, Hashable]  # the rule's number, and its own key for the group


class PlanRules(Propagator):
    """Keeps a mirror of the plan as views, and re-checks the groups in which a shift changed.

    The mirror is not on the trail. It catches up with the board by comparing *stamps*, which are
    hashes of each shift's timetable.
    """

    def __init__(self, board: Board, rules: Sequence[BoundRule], shifts: TimetableRules) -> None:
        super().__init__(board.engine, 1, 5)
        self.rules = rules
        self.price = board.objective.curable_cost("rules", 1)
        self.breach = board.objective.breaches(1)
        self.findings: dict[Group, Finding] = {}  # only those with violations
        self.members: dict[Group, dict[int, ShiftView]] = {}
        self.changed: dict[Group, None] = {}  # since `begin`
        self.disabled: set[BoundRule] = set()
        self._board = board
        self._shifts = shifts
        self._candidate = CandidateTimetable(board)
        self._covers = [[rule.covers(option) for option in board.problem.options] for rule in rules]
        self._mirrored = ints(board.shifts)
        self._groups_of: dict[int, list[Group]] = {}
        self._stale: dict[Group, None] = {
            (number, key): None
            for number, rule in enumerate(rules)
            for key in rule.standing_groups()
        }
        self._standing = set(self._stale)
        # The key to wake: none while tasks are still being placed.
        self._wake = Cells(board.engine.trail, ints(1, -1))
        shifts.is_watched = True
        shifts.stamped.subscribe(self, self._wake.values)

    def is_active(self) -> bool:
        return self._wake.values[0] == 0

    def begin(self) -> None:
        self._wake.set(0, 0)
        self.changed.clear()
        self.schedule(0)

    def suspend(self) -> None:
        self._wake.set(0, -1)
        self.price.set(0, 0)
        self.breach.set(0, 0)

    def propagate(self, key: int) -> bool:
        self._board.agenda.require_time()
        self.catch_up()
        price = breach = 0
        for rule, _, violations in self.findings.values():
            if rule in self.disabled:
                continue
            amount = math.fsum([violation.amount for violation in violations])
            if rule.rule.weight is None:
                breach += breach_of(max(amount, 1e-12))
            else:
                unit_price = rule.rule.weight * self._board.problem.scale
                price += price_of(amount, unit_price, dearest_on(self._board))
        self.price.set(0, price)
        self.breach.set(0, breach)
        return True

    def catch_up(self) -> None:
        board, stamps = self._board, self._shifts.stamp
        for lead in self._shifts.changed_since(self._mirrored):
            for shift in range(lead, lead + board.members[lead]):
                self._mirror(shift, self._shifts.chosen[lead])
            self._mirrored[lead] = stamps[lead]
        for group in list(self._stale):
            members = self.members.get(group, {})
            self.findings.pop(group, None)
            if members or group in self._standing:
                views = [members[shift] for shift in sorted(members)]
                finding = self.rules[group[0]].check_group(group[1], views)
                if finding.violations:
                    self.findings[group] = finding
                    self.changed[group] = None
            else:
                self.members.pop(group, None)
            del self._stale[group]

    def _mirror(self, shift: int, option: int) -> None:
        for group in self._groups_of.pop(shift, ()):
            del self.members[group][shift]
            self._stale[group] = None
        if option < 0:
            return
        self._shifts.support.restore(self._candidate, shift, option)
        view = self._candidate.view()
        self._groups_of[shift] = groups = [
            (number, key)
            for number, rule in enumerate(self.rules)
            if self._covers[number][option]
            for key in rule.groups(view)
        ]
        for group in groups:
            self.members.setdefault(group, {})[shift] = view
            self._stale[group] = None
