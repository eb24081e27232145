"""Min-conflicts repair of violated plan rules, by moves that put no task on another shift.

It runs at the end of a step. A move gives a shift another type, a task or a break another time,
or adds an empty shift.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice
from typing import TypeVar

from cpshift.api.rulebook import Finding
from cpshift.kernel import Brancher, Cells, Choices, ints
from cpshift.planning.board import Board
from cpshift.planning.rules.plan_propagator import Group, PlanRules

_BEGIN, _LEAVE, _RETYPE, _ADD_SHIFT, _MOVE_TASK, _MOVE_BREAK = range(6)
_MOST_MOVES = 6  # in a step
_TRIALS = 24
_TRIALS_WHEN_THOROUGH = 300
_LEAST_SUCCESS = 0.01
_REMEMBERED = 200

RepairMove = tuple[int, int, int, int]
_Item = TypeVar("_Item")


class PlanRepair(Brancher):
    """Rules are black boxes, so it tries moves at random, and those that helped before first.

    The effort for a rule follows its rate of success: one that no move helps costs next to nothing.
    """

    def __init__(self, board: Board, propagator: PlanRules) -> None:
        self._board = board
        self._propagator = propagator
        self._left = Cells(board.engine.trail, ints(1))
        self._success = [1.0] * len(propagator.rules)
        self._helped: list[dict[RepairMove, None]] = [{} for _ in propagator.rules]

    def branch(self, choices: Choices) -> bool:
        propagator = self._propagator
        if self._board.agenda.partial:
            return False
        if not propagator.is_active():
            choices.add(0.0, 0.0, _BEGIN)
            return True
        if not self._left.values[0] or not (propagator.breach.total() or propagator.price.total()):
            return False
        propagator.catch_up()
        broken = [
            g for g, found in propagator.findings.items() if found.rule not in propagator.disabled
        ]
        fresh = [group for group in broken if group in propagator.changed]
        for group in self._shuffled(fresh or broken)[:3]:
            if move := self._best_move(group, propagator.findings[group]):
                choices.add(-self._board.objective.curable(), -1.0, *move)
                choices.add(0.0, 1e29, _LEAVE)
                return True
        return False

    def apply(self, action: int, subject: int, value: int, number: int) -> bool:
        board = self._board
        if action == _BEGIN:
            self._left.set(0, _MOST_MOVES * (10 if board.agenda.thorough else 1))
            self._propagator.begin()
            return True
        self._left.set(0, 0 if action == _LEAVE else self._left.values[0] - 1)
        if action == _ADD_SHIFT:
            day, subject = subject, board.spare(False)
            if subject < 0:
                return False
            board.open(subject, day)
        if action in (_RETYPE, _ADD_SHIFT):
            return board.options.fix(subject, value)
        if action == _MOVE_TASK:
            return board.routes.owner[subject] >= 0 and board.starts.fix(subject, value)
        if action == _MOVE_BREAK:
            if board.day[subject] < 0 or board.is_pinned(subject, number):
                return False
            board.pin_break(subject, number, value)
        return True

    def _best_move(self, group: Group, finding: Finding) -> RepairMove | None:
        board, propagator, rule = self._board, self._propagator, group[0]
        trials = int(_TRIALS * self._success[rule] + board.random.uniform())
        trials = _TRIALS_WHEN_THOROUGH if board.agenda.thorough else trials
        if not trials:
            return None
        shifts = sorted(propagator.members.get(group, ()))
        moves = chain(self._remembered(rule, shifts, trials), self._random_moves(finding, shifts))
        breach, cost = board.objective.breach(), board.objective.cost()
        best, best_worth = None, (0.0, 0.0)
        for move in dict.fromkeys(filter(None, islice(moves, trials))):
            mark = board.engine.trail.mark()
            holds = self.apply(*move) and board.engine.fixpoint()
            cured, rise = breach - board.objective.breach(), board.objective.cost() - cost
            done = holds and group not in propagator.findings and rise <= 0
            board.engine.undo(mark)
            # Curing a hard rule comes first, and the most for the money; then saving money.
            worth = cured / (max(rise, 0) + 0.1 * board.typical_cost), -rise
            if holds and worth > best_worth:
                best, best_worth = move, worth
                if done:
                    break
        propagator.catch_up()
        self._learn(rule, best)
        return best

    def _learn(self, rule: int, move: RepairMove | None) -> None:
        success, helped = self._success[rule], self._helped[rule]
        self._success[rule] = (
            min(1.0, 1.3 * success + 0.02) if move else max(_LEAST_SUCCESS, 0.9 * success)
        )
        if move:
            helped.pop(move, None)
            helped[move] = None
            if len(helped) > _REMEMBERED:
                del helped[next(iter(helped))]

    def _remembered(self, rule: int, shifts: list[int], trials: int) -> list[RepairMove]:
        """A reopened shift loses its repair, and mostly needs the same one again."""
        board, subject = self._board, set(shifts)
        apt = []
        for move in reversed(self._helped[rule]):
            shift = board.routes.owner[move[1]] if move[0] == _MOVE_TASK else move[1]
            if move[0] == _ADD_SHIFT or (
                shift in subject and board.touched.contains(board.lead[shift])
            ):
                apt.append(move)
        return self._shuffled(apt[: 2 * trials])[: (trials + 1) // 2]

    def _random_moves(self, finding: Finding, shifts: list[int]) -> Iterator[RepairMove | None]:
        board, random = self._board, self._board.random
        named = {violation.shift for violation in finding.violations}
        tasks = {violation.task for violation in finding.violations}
        pieces = []  # those that a violation names
        if tasks != {None}:
            placed = (piece for shift in shifts for piece in board.routes.members(shift))
            pieces = [p for p in placed if board.problem.tasks[board.pieces.task[p]].id in tasks]
        pools = [
            shifts,
            [shift for shift in shifts if board.touched.contains(board.lead[shift])],
            [shift for shift in shifts if f"#{shift}" in named],
        ]
        pools = [pool for pool in pools if pool]
        actions = [_RETYPE, _RETYPE, _MOVE_TASK, _MOVE_TASK, _MOVE_BREAK] if shifts else []
        if not finding.rule.rule.monotone:
            actions += [_ADD_SHIFT, _ADD_SHIFT]
        while actions and board.catalogue.days:
            action = self._any(actions)
            shift = self._any(pools[random.below(len(pools))]) if pools else -1
            if action == _ADD_SHIFT:
                yield self._new_shift(shift)
            elif action == _RETYPE:
                options = board.options.to_list(board.lead[shift])[1:]
                cheap_first = int(len(options) * random.uniform() ** 2)
                yield (_RETYPE, board.lead[shift], options[cheap_first], 0) if options else None
            elif action == _MOVE_TASK:
                yield self._task_move(
                    pieces if pieces and random.chance(0.7) else board.routes.members(shift)
                )
            else:
                yield self._break_move(board.lead[shift])

    def _new_shift(self, near: int) -> RepairMove:
        catalogue, random = self._board.catalogue, self._board.random
        day = (
            self._board.day[near]
            if near >= 0 and random.chance(0.8)
            else random.below(catalogue.days)
        )
        return _ADD_SHIFT, day, random.below(catalogue.first[day + 1] - catalogue.first[day]), 0

    def _task_move(self, pieces: list[int]) -> RepairMove | None:
        starts = self._board.starts
        movable = [piece for piece in pieces if not starts.is_fixed(piece)]
        if not movable:
            return None
        piece = self._any(movable)
        return _MOVE_TASK, piece, self._minute(starts.lo[piece], starts.hi[piece]), 0

    def _break_move(self, lead: int) -> RepairMove | None:
        catalogue, option = self._board.catalogue, self._board.cheapest(lead)
        if not catalogue.breaks(option):
            return None
        number = self._board.random.below(catalogue.breaks(option))
        rule = catalogue.first_break[option] + number
        minute = self._minute(catalogue.break_earliest[rule], catalogue.break_latest[rule])
        return _MOVE_BREAK, lead, minute, number

    def _minute(self, lo: int, hi: int) -> int:
        """Any in the range, with its ends a little likelier."""
        margin = 1 + (hi - lo) // 8
        return min(hi, max(lo, lo - margin + self._board.random.below(hi - lo + 1 + 2 * margin)))

    def _any(self, items: list[int]) -> int:
        return items[self._board.random.below(len(items))]

    def _shuffled(self, items: list[_Item]) -> list[_Item]:
        return sorted(items, key=lambda _: self._board.random.uniform())
