"""Local search for the timetable of one shift, under one option, that suits the rules best.

In go the shift's route and the evaluators. Out comes the best timetable found, noted as a support.
What compiled rules require of the times is solved exactly; only the rest is left to trial.
The effort is capped, so a timetable that exists can be missed, but none is passed wrongly.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.api import views
from cpshift.kernel.arrays import ints
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import RuleEvaluator, breach_of, price_of
from cpshift.planning.rules.support import Support

_READ_BREAKS = views.READ_BREAKS
_READ_BREAK_TIMES = views.READ_BREAK_TIMES
_READ_TASK_TIMES = views.READ_TASK_TIMES
_REFUSED = 1e24  # a score from here up means that a firm rule is broken
_RECALLED, _EARLY, _LATE, _MIDDLE, _COMPACT, _SPREAD = range(6)
_READ_OPTION = views.READ_OPTION
_AMPLE = 500  # effort
_FEW_MOVES = 2
_STRIDE = 7919  # a prime, so that its multiples visit every minute of a narrower window


class TimetableSearch:
    """Tries the breaks in each gap, a few patterns of times for each, and then single moves.

    It varies only what the violated rules looked at, and stops at the first timetable that none
    objects to. The best is noted in the support; `price` and `breach` describe it.
    """

    def __init__(self, board: Board, evaluators: Sequence[RuleEvaluator], support: Support) -> None:
        room = board.pieces.count + board.catalogue.most_breaks + 2
        self.candidate = CandidateTimetable(board)
        self.best = _REFUSED
        self.price = self.breach = 0
        self.aspects = 0  # that any violation depended on
        self.refuser: RuleEvaluator | None = None
        self.effort = 0  # spent so far; a trial costs 1, and more if it calls Python
        self._effort_limit = 0
        # Whether a `check` has objected to the times of tasks. Those that passed then go first.
        self.is_fussy = False
        # A lawful timetable is worth a dearer shift.
        self.breach_price = board.typical_cost / 1000.0
        self._board = board
        self._evaluators = list(evaluators)
        self._support = support
        self._last_aspects = self._movable = 0
        self._suspect = -1
        self._best_gaps = ints(board.catalogue.most_breaks + 1)
        self._tried_gaps = ints(board.catalogue.most_breaks + 1)
        self._current = ints(room)
        self._best_starts = ints(room)
        self._stops = ints(room)

    def load(self, shift: int) -> None:
        line = self.candidate.line
        self.candidate.load(shift)
        self._movable = _READ_BREAK_TIMES
        for at in range(line.size):
            if line.lo[at] < line.hi[at]:
                self._movable |= _READ_TASK_TIMES

    def has_movable_tasks(self) -> bool:
        return self._movable & _READ_TASK_TIMES != 0

    def search(self, option: int, effort: int) -> bool:
        """False if the breaks do not fit, or no timetable that was tried passes the firm rules."""
        candidate, breaks = self.candidate, self._board.catalogue.breaks(option)
        self._effort_limit = self.effort + effort
        self.best, self.aspects = _REFUSED * _REFUSED, 0
        if not (self._support.recall_gaps(candidate, option) and candidate.arrange(option)):
            if not (breaks and candidate.line.arrange(option)):
                return False
            for number in range(breaks):
                candidate.gaps[number] = candidate.line.break_gap[number]
            candidate.arrange(option)
        if self._take_requests():
            self._try_patterns()
        if self.best > 0 and breaks and self.aspects & (_READ_BREAKS | self._movable):
            self._try_other_layouts(option, breaks, effort)
        elif self._has_timetable() and self.best > 0 and self.aspects & self._movable:
            self._try_moves(effort)
        return self.best < _REFUSED

    def _lay_out(self, option: int) -> bool:
        return self.candidate.arrange(option) and self._take_requests()

    def _take_requests(self) -> bool:
        """False if no times meet what the rules require, with the breaks in these gaps."""
        candidate, refuser = self.candidate, self.refuser
        for evaluator in self._evaluators:
            if evaluator.enabled and evaluator.covers[candidate.option]:
                demands = candidate.demands
                evaluator.request_times(candidate)
                if candidate.demands > demands:
                    refuser = evaluator
        if candidate.narrow():
            return True
        self.refuser = refuser
        self.aspects |= _READ_OPTION | _READ_BREAKS
        self.effort += 1
        return False

    def _has_timetable(self) -> bool:
        """Whether one was tried, be it lawful or not."""
        return self.best < _REFUSED * _REFUSED

    def _can_go_on(self) -> bool:
        return self.best > 0 and self.effort < self._effort_limit

    def _try_other_layouts(self, option: int, breaks: int, effort: int) -> None:
        """With effort to spare, each gets its share of moves; what is left goes to the best."""
        candidate = self.candidate
        share = effort // 4 if effort >= _AMPLE else 0
        if share and self._has_timetable() and self.aspects & self._movable:
            self._try_moves(share)
        for number in range(breaks):
            self._tried_gaps[number] = candidate.gaps[number]
        candidate.line.reach(option)
        more, layouts = self._reset_gaps(0, 0, breaks), effort // 2
        while more and layouts > 0 and self._can_go_on():
            layouts -= 1
            if not self._was_tried(breaks) and self._lay_out(option):
                self._try_patterns()
                if share and self._can_go_on() and self.aspects & self._movable:
                    self._try_moves(share)
            more = self._next_gaps(breaks)
        if self._can_go_on() and self._has_timetable() and self.aspects & self._movable:
            for number in range(breaks):
                candidate.gaps[number] = self._best_gaps[number]
            self._lay_out(option)
            for at in range(candidate.size):
                candidate.start[at] = self._best_starts[at]
            self._try_moves(effort)

    def _was_tried(self, breaks: int) -> bool:
        for number in range(breaks):
            if self._tried_gaps[number] != self.candidate.gaps[number]:
                return False
        return True

    def _reset_gaps(self, first: int, gap: int, breaks: int) -> bool:
        """Puts the breaks from `first` on in the first gaps, from this one, that they can reach."""
        line = self.candidate.line
        for number in range(first, breaks):
            while gap <= line.size and not line.can_reach(number, gap):
                gap += 1
            if gap > line.size:
                return False
            self.candidate.gaps[number] = gap
        return True

    def _next_gaps(self, breaks: int) -> bool:
        for number in range(breaks - 1, -1, -1):
            if self._reset_gaps(number, self.candidate.gaps[number] + 1, breaks):
                return True
        return False

    def _try_patterns(self) -> None:
        """Leaves the candidate at the best of them."""
        candidate, first = self.candidate, _RECALLED if self.is_fussy else _EARLY
        self._aim(first)
        candidate.make_legal()
        best = self._score()
        if best == 0 or not self._last_aspects & self._movable:
            return
        self._save()
        for pattern in range(_SPREAD + 1 if self.has_movable_tasks() else _MIDDLE + 1):
            if self.is_fussy and self.effort >= self._effort_limit:
                break
            self._aim(pattern)
            candidate.make_legal(pattern > first)  # the first has had its wishes
            if self._differs():
                score = self._score()
                if score == 0:
                    return
                if score < best:
                    best = score
                    self._save()
        self._go_back()

    def _aim(self, pattern: int) -> None:
        candidate = self.candidate
        if pattern == _RECALLED:
            self._support.recall_starts(candidate)
            return
        for at in range(candidate.size):
            slack = candidate.hi[at] - candidate.lo[at]
            if pattern == _MIDDLE:
                slack //= 2
            elif pattern == _EARLY or (pattern == _COMPACT and at):
                slack = 0
            elif pattern == _SPREAD:
                slack = slack * (at + 1) // (candidate.size + 1)
            candidate.start[at] = candidate.lo[at] + slack

    def _try_moves(self, effort: int) -> None:
        """Moves one stop at a time, and stays wherever that is no worse."""
        candidate, current = self.candidate, self._score()
        self._save()
        count = widest = 0
        for at in range(candidate.size):
            aspect = _READ_TASK_TIMES if candidate.piece[at] >= 0 else _READ_BREAK_TIMES
            if candidate.lo[at] < candidate.hi[at] and self.aspects & aspect:
                self._stops[count] = at
                count += 1
                widest = max(widest, candidate.hi[at] - candidate.lo[at] + 1)
        suspect, turns = self._suspect_stop(count), 0
        limit = min(self._effort_limit, self.effort + effort)
        # Moving only breaks seldom helps where their early, middle and late starts did not.
        few = effort < _AMPLE and not self.has_movable_tasks()
        for move in range(_FEW_MOVES * count if few else widest * count * count):
            if self.effort >= limit:
                return
            if suspect >= 0 and move % 4 < 3:
                at, turns = suspect, turns + 1
                turn = turns
            else:
                at, turn = self._stops[(move - turns) % count], (move - turns) // count
            # The offset of each round differs by stop, so that they do not move in step.
            width = candidate.hi[at] - candidate.lo[at] + 1
            candidate.move(at, candidate.lo[at] + (turn * _STRIDE + at * (turn // width)) % width)
            score = self._score()
            if score == 0:
                return
            if score > current:
                self._go_back()
                continue
            if score < current:
                suspect = self._suspect_stop(count)
            current = score
            self._save()

    def _suspect_stop(self, count: int) -> int:
        """The movable stop that a violation named, or else the piece that was placed last."""
        candidate, found = self.candidate, -1
        if count <= 1:
            return found
        for position in range(count):
            piece = candidate.piece[self._stops[position]]
            if piece >= 0 and self._board.pieces.task[piece] == self._suspect:
                return self._stops[position]
            if piece >= 0 and piece == self._board.agenda.last():
                found = self._stops[position]
        return found

    def _save(self) -> None:
        for at in range(self.candidate.size):
            self._current[at] = self.candidate.start[at]

    def _go_back(self) -> None:
        for at in range(self.candidate.size):
            self.candidate.start[at] = self._current[at]

    def _differs(self) -> bool:
        for at in range(self.candidate.size):
            if self.candidate.start[at] != self._current[at]:
                return True
        return False

    def _score(self) -> float:
        """Runs the evaluators on the candidate, and notes it if it is the best so far."""
        candidate = self.candidate
        score, price, breach, left = 0.0, 0, 0, len(self._evaluators)
        self.effort += 1
        steering = 0.0
        self._last_aspects = 0
        for evaluator in self._evaluators:
            left -= 1
            if not (evaluator.enabled and evaluator.covers[candidate.option]):
                continue
            amount = evaluator.amount(candidate)
            self.effort += evaluator.effort
            if amount == 0:
                continue
            self._suspect = evaluator.suspect
            if evaluator.effort and evaluator.aspects & _READ_TASK_TIMES and not evaluator.steers:
                self.is_fussy = True
            if evaluator.firm and not evaluator.steers:
                # Passing one more of them is progress, whatever the amounts.
                self._last_aspects, self.refuser = evaluator.aspects | evaluator.scope, evaluator
                score = _REFUSED * (2 + left - 1 / (1 + amount))
                break
            self._last_aspects |= evaluator.aspects | evaluator.scope
            if evaluator.steers:
                steering += amount * evaluator.unit_price
            elif evaluator.hard:
                breach += breach_of(amount)
            else:
                price += price_of(amount, evaluator.unit_price, evaluator.dearest)
            score = price + breach * self.breach_price + steering
        self.aspects |= self._last_aspects
        if score < self.best:
            self.best, self.price, self.breach = score, price, breach
            self._note_best()
        return score

    def _note_best(self) -> None:
        candidate = self.candidate
        if self.best < _REFUSED:
            self._support.note(candidate)
        if self.best > 0:
            for at in range(candidate.size):
                self._best_starts[at] = candidate.start[at]
            for number in range(self._board.catalogue.breaks(candidate.option)):
                self._best_gaps[number] = candidate.gaps[number]
