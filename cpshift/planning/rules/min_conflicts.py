"""Min-conflicts repair of violated plan rules, by moves that put no task on another shift.

It runs at the end of a step. A move gives a shift another type or person, a task or a break another
time, or adds an empty shift. A subclass proposes moves; each is tried, and the best is taken.
"""

from __future__ import annotations

from cpshift.kernel.arrays import floats_of, ints
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board

RETYPE, ADD_SHIFT, MOVE_TASK, MOVE_BREAK, RETIME, HAND_OVER = range(6)
_RETYPE, _ADD_SHIFT, _MOVE_TASK, _MOVE_BREAK, _RETIME, _HAND_OVER = range(6)
_BEGIN, _LEAVE = 6, 7
_MOST_MOVES = 6  # in a step
_MOST_TRIALS = 300  # for a move
_LEAST_SUCCESS = 0.02
MOST_CARE = 24
_SMALL_PLAN = 6  # shifts


class MinConflicts(Brancher):
    """A *subject* is a limit or a rule. The effort for it follows its rate of success, so one that
    no move helps costs next to nothing.
    """

    def __init__(self, board: Board, subjects: int) -> None:
        self.board = board
        self._left = Cells(board.engine.trail, ints(1))
        self._success = floats_of([1.0] * subjects)
        self._moves = ints(4 * _MOST_TRIALS)
        self._offered = self._room = 0

    def has_begun(self) -> bool:
        raise NotImplementedError

    def begin(self) -> None:
        """All is placed, and the rules are to be judged."""
        raise NotImplementedError

    def propose(self) -> int:
        """Picks a violated subject, calls `allow_trials`, and offers moves. -1 if there is none."""
        raise NotImplementedError

    def is_mended(self, subject: int) -> bool:
        """Whether so much is cured that no other move need be tried."""
        raise NotImplementedError

    def retime(self, lead: int) -> None:
        """Has the shift's timetable sought again."""
        self.board.retimed.fire(lead)

    def note_success(self, subject: int, move: tuple[int, int, int, int]) -> None:
        """The move is about to be taken."""

    def branch(self, choices: Choices) -> bool:
        if self.board.agenda.partial:
            return False
        if not self.has_begun():
            choices.add(0.0, 0.0, _BEGIN)
            return True
        for _ in range(min(2, self._left.values[0])):
            self._offered = self._room = 0
            subject = self.propose()
            if subject < 0:
                return False
            at = 4 * self._best_move(subject)
            if at >= 0:
                moves, hope = self._moves, self.board.objective.curable()
                choices.add(-hope, -1.0, moves[at], moves[at + 1], moves[at + 2], moves[at + 3])
                choices.add(0.0, 1e29, _LEAVE)
                self.note_success(subject, (moves[at], moves[at + 1], moves[at + 2], moves[at + 3]))
                return True
        return False

    def apply(self, action: int, subject: int, value: int, number: int) -> bool:
        board = self.board
        if action == _BEGIN:
            self._left.set(0, _MOST_MOVES * min(10, self.care()))
            self.begin()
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
        if action == _RETIME:
            self.retime(subject)
        if action == _HAND_OVER and board.day[subject] >= 0:
            board.set_person(subject, value)
        return True

    def care(self) -> int:
        """How many times the usual effort this step gets. A large plan cannot afford much."""
        if not self.board.agenda.thorough:
            return 1
        return max(2, MOST_CARE * _SMALL_PLAN // max(_SMALL_PLAN, self.board.open_shifts()))

    def allow_trials(self, subject: int, trials: float) -> bool:
        """So many for a subject that moves always help. False if that leaves none this time."""
        share = 1.0 if self.board.agenda.thorough else self._success[subject]
        self._room = min(_MOST_TRIALS, int(trials * share + self.board.random.uniform()))
        return self._room > 0

    def has_room(self) -> bool:
        return self._offered < self._room

    def offer(self, action: int, subject: int, value: int, number: int) -> None:
        """The likeliest moves go first. One that was offered before is passed over."""
        moves = self._moves
        for at in range(0, 4 * self._offered, 4):
            is_alike = moves[at] == action and moves[at + 1] == subject
            if is_alike and moves[at + 2] == value and moves[at + 3] == number:
                return
        if self.has_room():
            at = 4 * self._offered
            moves[at], moves[at + 1], moves[at + 2], moves[at + 3] = action, subject, value, number
            self._offered += 1

    def offer_any_start(self, piece: int) -> None:
        starts = self.board.starts
        if not starts.is_fixed(piece):
            self.offer(_MOVE_TASK, piece, self.any_minute(starts.lo[piece], starts.hi[piece]), 0)

    def offer_any_break(self, lead: int, number: int) -> None:
        catalogue = self.board.catalogue
        row = catalogue.first_break[self.board.cheapest(lead)] + number
        if not self.board.is_pinned(lead, number):
            minute = self.any_minute(catalogue.break_earliest[row], catalogue.break_latest[row])
            self.offer(_MOVE_BREAK, lead, minute, number)

    def any_minute(self, lo: int, hi: int) -> int:
        """Any in the range, with its ends a little likelier."""
        margin = 1 + (hi - lo) // 8
        return min(hi, max(lo, lo - margin + self.board.random.below(hi - lo + 1 + 2 * margin)))

    def _best_move(self, subject: int) -> int:
        """Curing a hard rule comes first, and the most for the money; then saving money."""
        board, moves = self.board, self._moves
        if self._offered:
            board.agenda.require_time()
        breach, cost = board.objective.breach(), board.objective.cost()
        best, best_worth, best_rise = -1, 0.0, 0
        for move in range(self._offered):
            at, mark = 4 * move, board.engine.trail.mark()
            holds = self.apply(moves[at], moves[at + 1], moves[at + 2], moves[at + 3])
            holds = holds and board.engine.fixpoint()
            cured, rise = breach - board.objective.breach(), board.objective.cost() - cost
            done = holds and rise <= 0 and self.is_mended(subject)
            board.engine.undo(mark)
            worth = cured / (max(rise, 0) + 0.1 * board.typical_cost)
            if holds and (worth > best_worth or (worth == best_worth and rise < best_rise)):
                best, best_worth, best_rise = move, worth, rise
                if done:
                    break
        if best >= 0:
            self._success[subject] = min(1.0, 1.3 * self._success[subject] + 0.02)
        elif self._room:
            self._success[subject] = max(_LEAST_SUCCESS, 0.9 * self._success[subject])
        return best
