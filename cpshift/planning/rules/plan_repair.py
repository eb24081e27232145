"""Proposes the repair moves for plan rules that are only known by their `check`.

Each trial costs a check, so the likeliest moves go first: those that thin out a crowd, and those
that have helped before. The rest are drawn at random, among what the rule has been seen to read.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from cpshift.api.views import (
    READ_BREAK_TIMES,
    READ_BREAKS,
    READ_PERSON,
    READ_ROUTE,
    READ_TASK_TIMES,
)
from cpshift.kernel import Choices
from cpshift.planning.board import Board
from cpshift.planning.rules.blame import Blame
from cpshift.planning.rules.crowding import Crowding, TimedStop
from cpshift.planning.rules.min_conflicts import (
    ADD_SHIFT,
    HAND_OVER,
    MOVE_BREAK,
    MOVE_TASK,
    RETYPE,
    MinConflicts,
)
from cpshift.planning.rules.plan_groups import GroupVerdict, RuleGroups
from cpshift.planning.rules.plan_limits import PlanLimits
from cpshift.planning.rules.plan_propagator import PlanChecks

_TRIALS = 24
_SMALL_GROUP = 12  # shifts; a larger one takes longer to check, and gets fewer trials
_BARE = 4  # shifts of which only the hours are read count as one
_LEAST_TRIALS = 4
_MOST_DRAWS = 150  # for one move; a tiny plan has few moves to draw from
_OLD_VIOLATION = 0.1  # the chance that a step tries to mend what it did not cause
_REMEMBERED = 200

RepairMove = tuple[int, int, int, int]
_Item = TypeVar("_Item")


class CheckRepair(MinConflicts):
    def __init__(
        self,
        board: Board,
        checks: PlanChecks,
        kept: Crowding,
        now: Crowding,
        blame: Blame,
        limits: PlanLimits | None,
    ) -> None:
        """`kept` shows the plan from before the step, and `now` is its own to update."""
        super().__init__(board, len(checks.rules))
        self.limit = math.inf  # of the objective's value, in this step
        self._checks = checks
        self._blame, self._limits = blame, limits
        self._kept, self._now = kept, now
        self._group: Hashable = None  # the one that is being mended
        self._helped: list[dict[RepairMove, None]] = [{} for _ in checks.rules]

    def has_begun(self) -> bool:
        return self._checks.is_settled()

    def begin(self) -> None:
        self._checks.settle()
        if self._limits is not None:
            self._limits.end_guessing()

    def is_mended(self, subject: int) -> bool:
        return self._group not in self._checks.rules[subject].violated

    def branch(self, choices: Choices) -> bool:
        board = self.board
        is_unasked = not (board.agenda.partial or self._checks.is_awake())
        if is_unasked and board.objective.value() > self.limit:
            return True  # a dead end: the rules can only add to it, and need not be asked
        return super().branch(choices)

    def propose(self) -> int:
        board, checks = self.board, self._checks
        if not (checks.breach.total() or checks.price.total()):
            return -1
        broken = [number for number in range(len(checks.rules)) if checks.charge(number)]
        fresh = [number for number in broken if checks.charge(number) > checks.before[number]]
        # Only the many quick steps of the search may leave an old violation to a later step.
        is_quick = board.agenda.may_sample and not board.agenda.thorough
        if not fresh and is_quick and not board.random.chance(_OLD_VIOLATION):
            return -1
        checks.catch_up()
        subject = self._any(fresh or broken)
        groups: RuleGroups = checks.rules[subject]
        touched = [key for key in groups.violated if self._touched(groups.members.get(key, {}))]
        self._group = self._any(touched if fresh and touched else list(groups.violated))
        shifts = sorted(groups.members.get(self._group, ()))
        size = len(shifts) // (1 if groups.read & (READ_ROUTE | READ_BREAKS) else _BARE)
        trials = max(_LEAST_TRIALS, _TRIALS * _SMALL_GROUP // max(_SMALL_GROUP, size))
        if not self.allow_trials(subject, trials * self.care()):
            return -1
        verdict = groups.violated[self._group]
        if not fresh:  # or else the shifts that the step has touched are suspects enough
            verdict = self._with_names(groups, self._group)
        self._offer_moves(subject, verdict, shifts, trials * self.care())
        return subject

    def note_success(self, subject: int, move: RepairMove) -> None:
        helped = self._helped[subject]
        helped.pop(move, None)
        if move[0] in (RETYPE, ADD_SHIFT):  # a time stays by itself
            helped[move] = None
        if len(helped) > _REMEMBERED:
            del helped[next(iter(helped))]

    def culprits(self) -> list[tuple[int, int]]:
        """Shifts in groups that break a hard rule, each with a piece that is named, or else -1."""
        found: list[tuple[int, int]] = []
        if not self._checks.breach.total():
            return found
        self._checks.catch_up()
        for groups in self._checks.rules:
            if groups.rule.is_hard and groups.rule not in self._checks.disabled:
                for key in groups.violated:
                    verdict = self._with_names(groups, key)
                    found += self._culprits_among(
                        groups, verdict, list(groups.members.get(key, ()))
                    )
        return found

    def _with_names(self, groups: RuleGroups, key: Hashable) -> GroupVerdict:
        """The verdict on a group. If that is large and nobody is named, a culprit is sought."""
        verdict, shifts = groups.violated[key], sorted(groups.members.get(key, ()))
        if len(shifts) <= _SMALL_GROUP or verdict.shifts | verdict.tasks != {None}:
            return verdict
        found = self._blame.find(groups.rule, key, shifts, verdict.amount)
        if found is None:
            return verdict
        shift, piece = found
        task = self.board.problem.tasks[self.board.pieces.task[piece]].id if piece >= 0 else None
        return GroupVerdict(verdict.amount, frozenset([f"#{shift}"]), frozenset([task]))

    def _culprits_among(
        self, groups: RuleGroups, verdict: GroupVerdict, shifts: list[int]
    ) -> list[tuple[int, int]]:
        """Those that are named; or else any where the crowd is thickest; or else the emptiest."""
        routes = self.board.routes
        named = [shift for shift in shifts if f"#{shift}" in verdict.shifts]
        if pieces := self._named_pieces(verdict, named or shifts):
            return [(routes.owner[piece], piece) for piece in pieces]
        if named or not shifts:
            return [(shift, -1) for shift in named]
        self._now.catch_up()
        if crowded := self._by_crowd(groups, shifts):
            return [(shift, max(-1, stop.piece)) for _, shift, stop in crowded[:3]]
        return [(min(shifts, key=lambda shift: routes.size[shift]), -1)]

    def _offer_moves(
        self, subject: int, verdict: GroupVerdict, shifts: list[int], trials: int
    ) -> None:
        groups = self._checks.rules[subject]
        thinning, remembered = self._thinning(groups, shifts), self._remembered(subject, shifts)
        guided = 3 if verdict.tasks == {None} else 1  # turns in four; a named task is a better lead
        for turn in range(min(3 * trials, _MOST_DRAWS)):
            if not self.has_room():
                return
            first, second = (remembered, thinning) if turn % 2 else (thinning, remembered)
            if turn % 4 < guided and (move := next(first, None) or next(second, None)):
                self.offer(*move)
            else:
                self._offer_any(groups, verdict, shifts)

    def _by_crowd(
        self, groups: RuleGroups, shifts: list[int]
    ) -> list[tuple[float, int, TimedStop]]:
        """The stops whose times the rule reads, those in the thickest crowd first."""
        found, pieces, uniform = [], self.board.pieces, self.board.random.uniform
        for shift in shifts:
            for stop in self._now.spans[shift]:
                is_break = stop.piece < 0
                if (
                    groups.read & READ_BREAK_TIMES
                    if is_break
                    else groups.timed[pieces.task[stop.piece]]
                ):
                    crowd = self._now.peak(is_break, stop.start, stop.length, stop.start)
                    found.append((crowd + uniform(), shift, stop))
        return sorted(found, reverse=True)

    def _thinning(self, groups: RuleGroups, shifts: list[int]) -> Iterator[RepairMove]:
        """Moves to a quieter time: of stops that meet one which the step has moved, or else any."""
        if not groups.read & (READ_BREAK_TIMES | READ_TASK_TIMES):
            return
        board, now = self.board, self._now
        now.catch_up()
        moved = [
            stop
            for shift in self._touched(shifts)
            for stop in now.spans[shift]
            if all(stop[:2] != old[:2] for old in self._kept.spans[shift])
        ]
        crowded = self._by_crowd(groups, shifts)
        if moved:
            crowded = [one for one in crowded if any(_meet(one[2], stop) for stop in moved)]
        else:  # the violation may be anywhere
            crowded.sort(key=lambda one: -one[0] * board.random.uniform())
        for crowd, shift, (piece, start, length, lo, hi) in crowded:
            quiet = now.quietest(piece < 0, lo, hi, length, start)
            if now.peak(piece < 0, quiet, length, start) < int(crowd):
                lead = board.lead[shift]
                yield (
                    (MOVE_TASK, piece, quiet, 0)
                    if piece >= 0
                    else (MOVE_BREAK, lead, quiet, -1 - piece)
                )

    def _remembered(self, subject: int, shifts: list[int]) -> Iterator[RepairMove]:
        """A reopened shift loses its repair, and mostly needs the same one again."""
        touched = set(self._touched(shifts))
        apt = (m for m in reversed(self._helped[subject]) if m[0] == ADD_SHIFT or m[1] in touched)
        yield from sorted(islice(apt, _TRIALS), key=lambda _: self.board.random.uniform())

    def _offer_any(self, groups: RuleGroups, verdict: GroupVerdict, shifts: list[int]) -> None:
        board, random = self.board, self.board.random
        named = [shift for shift in shifts if f"#{shift}" in verdict.shifts]
        suspects = named or self._touched(shifts)
        pools = [pool for pool in (shifts, self._touched(shifts), suspects, suspects) if pool]
        actions = []
        if shifts:
            actions += [RETYPE, RETYPE]
            if groups.read & READ_TASK_TIMES:
                actions += [MOVE_TASK, MOVE_TASK]
            if groups.read & READ_BREAK_TIMES:
                actions += [MOVE_BREAK, MOVE_BREAK]
            if groups.read & READ_PERSON and board.problem.people:
                actions += [HAND_OVER] * len(actions) * 2
        if not groups.rule.rule.monotone and board.catalogue.days:
            actions.append(ADD_SHIFT)
        if not actions:
            return
        action, shift = self._any(actions), self._any(self._any(pools)) if pools else -1
        if action == ADD_SHIFT:
            self._offer_new_shift(shift)
        elif action == HAND_OVER:
            self.offer(HAND_OVER, shift, random.below(len(board.problem.people)), 0)
        elif action == MOVE_TASK:
            pieces = self._named_pieces(verdict, shifts) if random.chance(0.7) else []
            own = [p for p in board.routes.members(shift) if groups.timed[board.pieces.task[p]]]
            if pieces or own:
                self.offer_any_start(self._any(pieces or own))
        elif action == MOVE_BREAK:
            if breaks := board.catalogue.breaks(board.cheapest(board.lead[shift])):
                self.offer_any_break(board.lead[shift], random.below(breaks))
        elif options := board.options.to_list(board.lead[shift])[1:]:
            cheap_first = int(len(options) * random.uniform() ** 2)
            self.offer(RETYPE, board.lead[shift], options[cheap_first], 0)

    def _offer_new_shift(self, near: int) -> None:
        catalogue, random = self.board.catalogue, self.board.random
        is_near = near >= 0 and random.chance(0.8)
        day = self.board.day[near] if is_near else random.below(catalogue.days)
        self.offer(ADD_SHIFT, day, random.below(catalogue.first[day + 1] - catalogue.first[day]), 0)

    def _named_pieces(self, verdict: GroupVerdict, shifts: list[int]) -> list[int]:
        board = self.board
        if verdict.tasks == {None}:
            return []
        placed = (piece for shift in shifts for piece in board.routes.members(shift))
        return [p for p in placed if board.problem.tasks[board.pieces.task[p]].id in verdict.tasks]

    def _touched(self, shifts: Iterable[int]) -> list[int]:
        return [shift for shift in shifts if self.board.touched.contains(self.board.lead[shift])]

    def _any(self, items: list[_Item]) -> _Item:
        return items[self.board.random.below(len(items))]


def _meet(one: TimedStop, other: TimedStop) -> bool:
    overlap = one.start < other.start + other.length and other.start < one.start + one.length
    return overlap and (one.piece < 0) == (other.piece < 0)
