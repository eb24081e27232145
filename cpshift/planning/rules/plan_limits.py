"""The propagator of declared plan limits: it keeps their profiles in step with the shifts.

In go the shifts' supports, whenever one changes. Out come the price of weighted limits and the
breach of hard ones, so that the search knows them while it places tasks.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.engine import Propagator
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board
from cpshift.planning.rules import profile as kinds
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import breach_of, dearest_on, price_of
from cpshift.planning.rules.profile import Profile
from cpshift.planning.rules.shift_propagators import TimetableRules

_TASK, _BREAK, _DUTY = kinds.TASK, kinds.BREAK, kinds.DUTY
_OPTION, _DOING, _START, _LENGTH, _FIELDS = 0, 1, 2, 3, 4  # a piece's cells
NOWHERE = -(2**40)
_NOWHERE = NOWHERE  # the start of what is not booked
_COUNTS, _SETTLED, _THAWED, _VERSION, _GUESSING = 0, 1, 2, 3, 4
_BREACH_PER_UNIT = 100.0
_LARGEST_BREACH = 1e9


def plan_breach_of(amount: float) -> int:
    """It keeps on rising, or one violation that cannot be cured would make all others free."""
    return breach_of(amount) + int(min(_BREACH_PER_UNIT * amount, _LARGEST_BREACH))


class Bookings:
    """What each shift and each piece has added to the profiles, so that it can be taken out again.

    A shift's `doing` has a bit for each test of tasks that some task on it passes. Of the parts of
    a seat that follow each other without a pause, the first is booked for them all.
    """

    def __init__(self, board: Board, profiles: Sequence[Profile], doing: Sequence[int]) -> None:
        tasks, rows = len(doing), len(board.catalogue.break_length)
        self.board = board
        self.profiles = list(profiles)
        concerns = [max(row) for row in zip(*[list(p.concerns) for p in profiles], strict=True)]
        self.is_tracked = ints_of(concerns[:tasks])  # by task
        self._has_tasks, self._has_breaks = 1 in concerns[:tasks], 1 in concerns[tasks:][:rows]
        self._doing = ints_of(doing if any(doing) else [])
        self._width = _START + board.catalogue.most_breaks
        unbooked = ints_of([-1, 0]) + ints(board.catalogue.most_breaks, _NOWHERE)
        self._shifts = Cells(board.engine.trail, unbooked * board.shifts)
        self._pieces = Cells(board.engine.trail, ints_of([-1, 0, _NOWHERE, 0]) * board.pieces.count)

    def option(self, shift: int) -> int:
        return self._shifts.values[shift * self._width + _OPTION]

    def doing(self, shift: int) -> int:
        return self._shifts.values[shift * self._width + _DOING]

    def break_start(self, shift: int, number: int) -> int:
        return self._shifts.values[shift * self._width + _START + number]

    def start(self, piece: int) -> int:
        return self._pieces.values[piece * _FIELDS + _START]

    def length(self, piece: int) -> int:
        """0 if it is not booked."""
        return self._pieces.values[piece * _FIELDS + _LENGTH]

    def doing_of_route(self, shift: int) -> int:
        doing, piece = 0, self.board.routes.first(shift)
        while len(self._doing) and piece < self.board.pieces.count:
            doing |= self._doing[self.board.pieces.task[piece]]
            piece = self.board.routes.next[piece]
        return doing

    def book(self, shift: int, candidate: CandidateTimetable, in_trial: bool) -> None:
        """Gives a shift a timetable: its own, or that of a team mate who does the same."""
        option, doing = candidate.option, self.doing_of_route(shift)
        self.put_duty(shift, option, doing, in_trial)
        piece, number = self.board.routes.first(shift), 0
        for at in range(candidate.size):
            if candidate.piece[at] < 0:
                self.put_break(shift, number, candidate.start[at])
                number += 1
                continue
            if self.is_tracked[self.board.pieces.task[piece]]:
                length, last = candidate.length[at], at + 1
                while last < candidate.size and candidate.continues(last):
                    length, last = length + candidate.length[last], last + 1
                if candidate.continues(at):
                    self.put_piece(piece, -1, 0, _NOWHERE, 0)
                else:
                    self.put_piece(piece, option, doing, candidate.start[at], length)
            piece = self.board.routes.next[piece]

    def unbook(self, shift: int, in_trial: bool) -> None:
        self.put_duty(shift, -1, 0, in_trial)
        piece = self.board.routes.first(shift)
        while self._has_tasks and piece < self.board.pieces.count:
            self.put_piece(piece, -1, 0, _NOWHERE, 0)
            piece = self.board.routes.next[piece]

    def retype(self, shift: int, option: int) -> None:
        """For an estimate: the tasks keep their times, and the breaks are left out."""
        doing, piece = self.doing(shift), self.board.routes.first(shift)
        self.put_duty(shift, option, doing, False)
        while self._has_tasks and piece < self.board.pieces.count:
            if self.length(piece):
                self.put_piece(piece, option, doing, self.start(piece), self.length(piece))
            piece = self.board.routes.next[piece]

    def is_blamed(self, profile: Profile, shift: int, kind: int, item: int) -> bool:
        """Whether a piece, a break by its number, or the duty adds to an excess as it is booked."""
        catalogue, option, doing = self.board.catalogue, self.option(shift), self.doing(shift)
        if option < 0 or (kind == _BREAK and item >= catalogue.breaks(option)):
            return False
        if kind == _TASK:
            start, length, item = self.start(item), self.length(item), self.board.pieces.task[item]
        elif kind == _BREAK:
            start, item = self.break_start(shift, item), catalogue.first_break[option] + item
            length = catalogue.break_length[item]
        else:
            start, item = catalogue.start[option], option
            length = catalogue.end[option] - start
        return start != _NOWHERE and profile.is_blamed(kind, item, option, doing, start, length)

    def put_piece(self, piece: int, option: int, doing: int, start: int, length: int) -> None:
        """An option of -1 takes it out."""
        cells, at, task = self._pieces, piece * _FIELDS, self.board.pieces.task[piece]
        old, old_doing = cells.values[at + _OPTION], cells.values[at + _DOING]
        old_start, old_length = cells.values[at + _START], cells.values[at + _LENGTH]
        is_alike = old_doing == doing and old_length == length
        if is_alike and old == option and old_start == start:
            return
        for profile in self.profiles:
            if not profile.concerns[task]:
                continue
            has_moved = profile.is_timed and start != old_start
            if (
                is_alike
                and not has_moved
                and profile.option_class[old] == profile.option_class[option]
            ):
                continue
            if old >= 0:
                profile.add(_TASK, task, old, old_doing, old_start, old_length, -1)
            if option >= 0:
                profile.add(_TASK, task, option, doing, start, length, 1)
        cells.set(at + _OPTION, option)
        cells.set(at + _DOING, doing)
        cells.set(at + _START, start)
        cells.set(at + _LENGTH, length)

    def put_break(self, shift: int, number: int, start: int) -> None:
        """Under the shift's booked option."""
        old = self.break_start(shift, number)
        if old == start or not self._has_breaks:
            return
        option, doing = self.option(shift), self.doing(shift)
        row = self.board.catalogue.first_break[option] + number
        length = self.board.catalogue.break_length[row]
        for profile in self.profiles:
            if old != _NOWHERE:
                profile.add(_BREAK, row, option, doing, old, length, -1)
            if start != _NOWHERE:
                profile.add(_BREAK, row, option, doing, start, length, 1)
        self._shifts.set(shift * self._width + _START + number, start)

    def put_duty(self, shift: int, option: int, doing: int, in_trial: bool) -> None:
        """An option of -1 takes it out. Any change takes the shift's breaks out.

        A trial of times is spared the long duties that can only help, and must be undone.
        """
        catalogue, old, old_doing = self.board.catalogue, self.option(shift), self.doing(shift)
        if old == option and old_doing == doing:
            return
        for number in range(self._width - _START):
            self.put_break(shift, number, _NOWHERE)
        old_start, old_end = catalogue.start[max(0, old)], catalogue.end[max(0, old)]
        start, end = catalogue.start[max(0, option)], catalogue.end[max(0, option)]
        for profile in self.profiles:
            if not profile.has_duties or (
                in_trial and profile.is_timed and not profile.duties_harm
            ):
                continue
            if old >= 0 and option >= 0 and old_doing == doing:
                profile.change_duty(old, old_start, old_end, option, start, end, doing)
                continue
            if old >= 0:
                profile.add(_DUTY, old, old, old_doing, old_start, old_end - old_start, -1)
            if option >= 0:
                profile.add(_DUTY, option, option, doing, start, end - start, 1)
        self._shifts.set(shift * self._width + _OPTION, option)
        self._shifts.set(shift * self._width + _DOING, doing)


class PlanLimits(Propagator):
    """Its keys are the leads, and after them the pieces, for when one leaves its shift.

    Once a step has placed everything it is *settled*. Each shift is then *frozen*: if its
    timetable is sought again, the booked one comes first, unless a repair has thawed that shift.

    A profile that `is_guess` stands in for a check, and is charged only until that is asked. One
    that `is_dropped` is never charged.
    """

    def __init__(self, board: Board, bookings: Bookings, shifts: TimetableRules) -> None:
        super().__init__(board.engine, board.shifts + board.pieces.count, 3)
        self.bookings = bookings
        self.price = board.objective.curable_cost("rules", len(bookings.profiles))
        self.breach = board.objective.breaches(len(bookings.profiles))
        self.steers = True  # whether this step's timetables are chosen to suit the limits
        self.before = ints(len(bookings.profiles))  # each profile's total, when the step began
        self.is_guess, self.is_dropped = ints(len(self.before)), ints(len(self.before))
        self._board = board
        self._shifts = shifts
        self._candidate = CandidateTimetable(board)
        self._state = Cells(board.engine.trail, ints_of([0, 0, -1, 0, 0]))
        self._versions = 0
        self._dearest = dearest_on(board) * board.shifts / len(bookings.profiles)
        keys = ints(board.pieces.count, -1)
        for piece in range(board.pieces.count):
            if bookings.is_tracked[board.pieces.task[piece]]:
                keys[piece] = board.shifts + piece
        board.routes.decided.subscribe(self, keys)
        shifts.supported.subscribe(self)

    def propagate(self, key: int) -> bool:
        board, bookings = self._board, self.bookings
        if key >= board.shifts:
            if board.routes.owner[key - board.shifts] < 0:
                bookings.put_piece(key - board.shifts, -1, 0, _NOWHERE, 0)
        elif self._shifts.chosen[key] < 0:
            for shift in range(key, key + board.members[key]):
                bookings.unbook(shift, False)
        else:
            for shift in range(key, key + board.members[key]):
                self._shifts.support.restore(self._candidate, shift, self._shifts.chosen[key])
                bookings.book(shift, self._candidate, False)
        if key == self._state.values[_THAWED]:
            self.thaw(-1)
        self._versions += 1
        self._state.set(_VERSION, self._versions)
        self._charge()
        return True

    def begin_step(self, steers: bool, counts: bool) -> None:
        """Unless it `counts`, the objective leaves the limits out until the step is settled."""
        self.steers = steers
        for at in range(len(self.bookings.profiles)):
            profile = self.bookings.profiles[at]
            self.before[at] = profile.total()
        self._state.set(_COUNTS, counts)
        self._state.set(_SETTLED, 0)
        self._state.set(_GUESSING, 1)
        self._charge()

    def settle(self) -> None:
        self._state.set(_COUNTS, 1)
        self._state.set(_SETTLED, 1)
        self._charge()

    def end_guessing(self) -> None:
        self._state.set(_GUESSING, 0)
        self._charge()

    def is_waived(self, profile: int) -> bool:
        is_over = self.is_guess[profile] == 1 and self._state.values[_GUESSING] == 0
        return is_over or self.is_dropped[profile] == 1

    def is_settled(self) -> bool:
        return self._state.values[_SETTLED] == 1

    def version(self) -> int:
        """Two states with the same version have the same bookings."""
        return self._state.values[_VERSION]

    def thaw(self, lead: int) -> None:
        self._state.set(_THAWED, lead)

    def is_frozen(self, lead: int) -> bool:
        return self.is_settled() and lead != self._state.values[_THAWED]

    def worth(self, profile: Profile, amount: float) -> float:
        """What a shift should pay to avoid this much excess. A lawful one is worth a shift."""
        if not profile.is_hard:
            return min(amount * profile.unit_price, self._dearest)
        weight = max(self._board.objective.breach_weight, self._board.typical_cost / 1000.0)
        return plan_breach_of(amount) * weight

    def charge_of(self, profile: Profile) -> float:
        """What the profile adds to the objective's value, as it stands."""
        if profile.is_hard:
            return plan_breach_of(profile.amount()) * self._board.objective.breach_weight
        return price_of(profile.amount(), profile.unit_price, self._dearest)

    def _charge(self) -> None:
        counts = self._state.values[_COUNTS] == 1
        for at in range(len(self.bookings.profiles)):
            profile = self.bookings.profiles[at]
            amount = profile.amount() if counts and not self.is_waived(at) else 0.0
            if profile.is_hard:
                self.breach.set(at, plan_breach_of(amount))
            else:
                self.price.set(at, price_of(amount, profile.unit_price, self._dearest))
