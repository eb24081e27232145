"""Chooses a shift's times and option to suit what the other shifts leave of declared plan limits.

Times come from a serial schedule generation scheme: each task and break in turn takes the first of
the starts that add least to the excess. In go a candidate timetable and the profiles. Out come
wishes for its times, and what its excess is worth. None of this enforces anything.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.api import views
from cpshift.api.rulebook import BoundRule
from cpshift.kernel.arrays import floats, ints
from cpshift.planning.board import Board
from cpshift.planning.rules import plan_limits
from cpshift.planning.rules import profile as kinds
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import RuleEvaluator
from cpshift.planning.rules.plan_limits import PlanLimits
from cpshift.planning.rules.profile import Profile
from cpshift.planning.screens import Screen, Screens

_TASK, _BREAK, _NOWHERE = kinds.TASK, kinds.BREAK, plan_limits.NOWHERE
_READ_OPTION, _READ_BREAKS = views.READ_OPTION, views.READ_BREAKS
_TIMES = views.READ_BREAK_TIMES | views.READ_TASK_TIMES
_EFFORT = 5  # of one amount, in trials of a timetable
_ROUNDING = 1e-3  # money units


class BestStarts:
    """Finds the starts at which an item adds least to some cumulative profiles.

    It adds an item as long as the whole window, notes what each minute costs, and slides a sum
    along those. `first` and `last` are then the outermost best starts, and `least` their cost.
    """

    def __init__(
        self, limits: PlanLimits, profiles: Sequence[Profile], hours: tuple[int, int]
    ) -> None:
        self.profiles = list(profiles)
        self.first = self.last = 0
        self.least = 0.0
        self._limits = limits
        self._origin, self._end = hours
        self._rises = floats(hours[1] - hours[0] + 1)

    def is_needed(self, kind: int, item: int) -> bool:
        for profile in self.profiles:
            if profile.harms[profile.slot(kind, item)]:
                return True
        return False

    def find(
        self,
        kind: int,
        item: int,
        option: int,
        doing: int,
        lo: int,
        hi: int,
        length: int,
        copies: int,
    ) -> None:
        self.first, self.last, self.least = lo, hi, 0.0
        lo, hi = max(lo, self._origin), min(hi, self._end - length)
        if lo > hi:
            return
        for minute in range(lo - self._origin, hi + length - self._origin):
            self._rises[minute] = 0.0
        mark = self._limits.engine.trail.mark()
        for profile in self.profiles:
            profile.record_rises(self._rises, self._limits.worth(profile, 1.0))
            profile.add(kind, item, option, doing, lo, hi + length - lo, copies)
            profile.stop_recording()
        self._limits.engine.trail.undo(mark)
        rise = 0.0
        for minute in range(lo - self._origin, lo + length - 1 - self._origin):
            rise += self._rises[minute]
        for start in range(lo, hi + 1):
            rise += self._rises[start + length - 1 - self._origin]
            if start == lo or rise < self.least - _ROUNDING:
                self.first, self.least = start, rise
            if rise <= self.least + _ROUNDING:
                self.last = start
            rise -= self._rises[start - self._origin]

    def add(
        self, kind: int, item: int, option: int, doing: int, start: int, length: int, copies: int
    ) -> None:
        """For a trial, which the caller undoes."""
        for profile in self.profiles:
            profile.add(kind, item, option, doing, start, length, copies)


class LimitSteering(RuleEvaluator):
    """One evaluator for all the limits, with an amount in money. It asks for times last.

    What is booked and does no harm stays where it is, which saves looking again.
    """

    def __init__(self, board: Board, rule: BoundRule) -> None:
        super().__init__(board, rule, _READ_OPTION, False)
        self.steers, self.unit_price, self.scope = True, 1.0, 0
        self.hard = self.firm = False
        for option in range(len(self.covers)):
            self.covers[option] = 1
        self._based_shift = self._based_version = -1
        room = board.pieces.count + board.catalogue.most_breaks + 2
        self._item = ints(room)  # by stop: its task or its row of breaks; -1 if no limit minds it
        self._number = ints(room)  # of a break

    def watch(self, limits: PlanLimits, hours: tuple[int, int]) -> None:
        """The propagator needs the shifts' one, which needs this evaluator; so it comes later."""
        profiles = limits.bookings.profiles
        self._limits, self._bookings = limits, limits.bookings
        self._best = BestStarts(limits, [one for one in profiles if one.is_cumulative], hours)
        self._is_timed = True in [one.is_timed for one in profiles]
        self._base = floats(len(profiles))

    def amount(self, candidate: CandidateTimetable) -> float:
        if not self._is_active():
            return 0.0
        # A thorough step may go on for long, but it seldom pays to in a large plan.
        self.effort = _EFFORT * (self.board.open_shifts() if self.board.agenda.thorough else 1)
        self._find_base(candidate.shift)
        mark = self.board.engine.trail.mark()
        for shift in range(candidate.shift, candidate.shift + self._copies(candidate.shift)):
            self._bookings.book(shift, candidate, True)
        worth, self.aspects = 0.0, _READ_OPTION
        for at in range(len(self._bookings.profiles)):
            profile = self._bookings.profiles[at]
            if profile.amount() > self._base[at]:
                worth += self._limits.worth(profile, profile.amount() - self._base[at])
                if profile.is_timed:
                    # `request_times` has found the best times for a cumulative one, or nearly.
                    is_served = profile.is_cumulative and not self.board.agenda.thorough
                    self.aspects |= _READ_BREAKS if is_served else _READ_BREAKS | _TIMES
        self.board.engine.trail.undo(mark)
        return worth

    def request_times(self, candidate: CandidateTimetable) -> None:
        if not (self._is_timed and self._is_active() and candidate.narrow()):
            return
        self._list_items(candidate)
        shift, option, trail = candidate.shift, candidate.option, self.board.engine.trail
        is_frozen = self._limits.is_frozen(self.board.lead[shift])
        mark, copies = trail.mark(), self._copies(shift)
        doing = self._bookings.doing_of_route(shift)
        for at in range(candidate.size):
            candidate.start[at] = candidate.lo[at]
        candidate.make_legal()
        if self._bookings.option(shift) != option:
            for member in range(shift, shift + copies):
                self._bookings.put_duty(member, option, doing, True)
        for at in range(candidate.size):  # what must move is in nobody's way
            if self._item[at] >= 0 and self._booked(candidate, at) < candidate.start[at]:
                self._take_out(candidate, at, copies)
        for at in range(candidate.size):
            ready, booked = candidate.start[at], self._booked(candidate, at)
            can_stay = ready <= booked <= candidate.hi[at]
            if can_stay and (is_frozen or not self._is_blamed(candidate, at)):
                self._wish(candidate, at, booked)
            elif self._item[at] >= 0 and ready < candidate.hi[at]:
                kind, item = _TASK if candidate.piece[at] >= 0 else _BREAK, self._item[at]
                self._take_out(candidate, at, copies)
                self._best.find(
                    kind, item, option, doing, ready, candidate.hi[at], candidate.length[at], copies
                )
                self._wish(candidate, at, self._best.first)
        trail.undo(mark)

    def _is_active(self) -> bool:
        return self._limits.steers or self._limits.is_settled()

    def _copies(self, shift: int) -> int:
        """How many shifts get this one's timetable."""
        lead = self.board.lead[shift]
        return self.board.members[lead] if shift == lead and self.board.in_lockstep(lead) else 1

    def _find_base(self, shift: int) -> None:
        """The amounts that are not this shift's fault. A frozen one need only make none worse."""
        bookings, is_clean = self._bookings, True
        is_frozen = self._limits.is_frozen(self.board.lead[shift])
        is_known = self._based_shift == shift and self._based_version == self._limits.version()
        if is_known and not is_frozen:
            return
        self._based_shift, self._based_version = -1 if is_frozen else shift, self._limits.version()
        for at in range(len(bookings.profiles)):
            profile = bookings.profiles[at]
            self._base[at] = profile.amount()
            is_clean = is_clean and profile.total() == 0
        if is_clean or is_frozen:
            return
        mark = self.board.engine.trail.mark()
        for member in range(shift, shift + self._copies(shift)):
            bookings.unbook(member, True)
        for at in range(len(bookings.profiles)):
            profile = bookings.profiles[at]
            self._base[at] = min(self._base[at], profile.amount())
        self.board.engine.trail.undo(mark)

    def _list_items(self, candidate: CandidateTimetable) -> None:
        number = 0
        for at in range(candidate.size):
            if candidate.piece[at] >= 0:
                kind, item = _TASK, self.board.pieces.task[candidate.piece[at]]
            else:
                kind, item = _BREAK, self.board.catalogue.first_break[candidate.option] + number
                self._number[at] = number
                number += 1
            self._item[at] = item if self._best.is_needed(kind, item) else -1

    def _booked(self, candidate: CandidateTimetable, at: int) -> int:
        if candidate.piece[at] >= 0:
            return self._bookings.start(candidate.piece[at])
        return self._bookings.break_start(candidate.shift, self._number[at])

    def _is_blamed(self, candidate: CandidateTimetable, at: int) -> bool:
        kind = _TASK if candidate.piece[at] >= 0 else _BREAK
        item = candidate.piece[at] if kind == _TASK else self._number[at]
        for profile in self._best.profiles:
            if self._bookings.is_blamed(profile, candidate.shift, kind, item):
                return True
        return False

    def _take_out(self, candidate: CandidateTimetable, at: int, copies: int) -> None:
        """On this shift, and on its twins."""
        routes, position = self.board.routes, 0
        for before in range(at):
            position += candidate.piece[before] >= 0
        for shift in range(candidate.shift, candidate.shift + copies):
            if candidate.piece[at] < 0:
                self._bookings.put_break(shift, self._number[at], _NOWHERE)
                continue
            piece = routes.first(shift)
            for _ in range(position):
                piece = routes.next[piece]
            self._bookings.put_piece(piece, -1, 0, _NOWHERE, 0)

    def _wish(self, candidate: CandidateTimetable, at: int, start: int) -> None:
        if start > candidate.start[at]:
            candidate.floor[at] = start
            candidate.make_legal()


class LimitScreen(Screen):
    """Offers a task only where it can start within the room that hard limits have left.

    It is for limits that count the task alike on any shift. Where there is no room, every position
    is told the same price, so that the search does not try them all to find that out.
    """

    def __init__(
        self, board: Board, limits: PlanLimits, profiles: Sequence[Profile], hours: tuple[int, int]
    ) -> None:
        super().__init__()
        self._board = board
        self._limits = limits
        self._best = BestStarts(limits, profiles, hours)
        self._narrows = False not in [profile.is_hard for profile in profiles]
        self._surcharge = 0.0

    def begin(self, piece: int, screens: Screens) -> bool:
        board, best = self._board, self._best
        task, length = board.pieces.task[piece], board.pieces.length[piece]
        if board.agenda.thorough or board.agenda.partial or not self._limits.steers:
            return False
        if board.divisible[board.pieces.seat[piece]] or not best.is_needed(_TASK, task):
            return False
        lo = max(screens.earliest, board.pieces.earliest[piece])
        best.find(_TASK, task, 0, 0, lo, min(screens.latest, board.pieces.latest[piece]), length, 1)
        if self._narrows:
            screens.earliest, screens.latest = best.first, best.last
        if best.least <= _ROUNDING:
            return False
        mark, before = board.engine.trail.mark(), self._charges()
        best.add(_TASK, task, 0, 0, best.first, length, 1)
        self._surcharge = self._charges() - before
        board.engine.trail.undo(mark)
        return True

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        return self._surcharge

    def _charges(self) -> float:
        total = 0.0
        for profile in self._best.profiles:
            total += self._limits.charge_of(profile)
        return total
