"""Proposes the repair moves for declared plan limits.

The profiles say which tasks, breaks and duties add to an excess, and estimate what another option
or one more shift would gain, so that only promising moves are tried on the board.
"""

from __future__ import annotations

from cpshift.kernel.arrays import floats, ints
from cpshift.planning.board import Board
from cpshift.planning.rules import min_conflicts
from cpshift.planning.rules import profile as kinds
from cpshift.planning.rules.min_conflicts import MinConflicts
from cpshift.planning.rules.plan_limits import PlanLimits
from cpshift.planning.rules.profile import Profile

_TASK, _BREAK, _DUTY = kinds.TASK, kinds.BREAK, kinds.DUTY
_RETYPE, _ADD_SHIFT, _RETIME = min_conflicts.RETYPE, min_conflicts.ADD_SHIFT, min_conflicts.RETIME
# For one move: how many are tried, and how many shifts, options of each and new shifts are
# looked at. A thorough step takes more.
_TRIALS, _SUSPECTS, _OPTIONS, _NEW_SHIFTS = 10, 6, 6, 24
_KEPT = 4  # of the best estimates
_OLD_VIOLATION = 0.1  # the chance that a step tries to mend what it did not cause


class LimitRepair(MinConflicts):
    def __init__(self, board: Board, limits: PlanLimits) -> None:
        super().__init__(board, len(limits.bookings.profiles))
        self._limits = limits
        self._bookings = limits.bookings
        self._leads = ints(board.shifts)
        self._ranked = ints(
            3 * _KEPT * min_conflicts.MOST_CARE
        )  # action, subject and value, the best first
        self._worths = floats(_KEPT * min_conflicts.MOST_CARE)
        self._care = 1

    def has_begun(self) -> bool:
        return self._limits.is_settled()

    def begin(self) -> None:
        self._limits.settle()

    def is_mended(self, subject: int) -> bool:
        profile: Profile = self._bookings.profiles[subject]
        return profile.total() == 0

    def retime(self, lead: int) -> None:
        self._limits.thaw(lead)
        self.board.retimed.fire(lead)

    def propose(self) -> int:
        board, subject = self.board, self._pick_limit()
        self._care = self.care()
        if subject < 0 or not self.allow_trials(subject, _TRIALS * self._care):
            return -1
        profile = self._bookings.profiles[subject]
        count, suspects = self._list_leads(), 0
        for at in range(_KEPT * self._care):
            self._worths[at] = 0.0
        for at in range(count):
            lead = self._leads[at]
            if suspects < _SUSPECTS * self._care and self._is_suspect(profile, lead):
                self._leads[suspects] = lead
                suspects += 1
                if profile.is_timed:
                    self.offer(_RETIME, lead, 0, 0)
                self._rank_retypes(profile, lead)
            elif not profile.is_monotone and at < _SUSPECTS * self._care:
                self._rank_retypes(profile, lead)
        if not profile.is_monotone and board.catalogue.days:
            is_near = suspects > 0 and board.random.chance(0.8)
            day = board.day[self._leads[0]] if is_near else board.random.below(board.catalogue.days)
            self._rank_new_shifts(profile, day)
        for at in range(_KEPT * self._care):
            if self._worths[at] > 0:
                self.offer(
                    self._ranked[3 * at], self._ranked[3 * at + 1], self._ranked[3 * at + 2], 0
                )
        if profile.is_timed and suspects and (board.agenda.thorough or not profile.is_cumulative):
            for at in range(_TRIALS * self._care):
                self._offer_any_times(profile, self._leads[at % suspects])
        return subject

    def culprits(self) -> list[tuple[int, int]]:
        """Each shift that adds to the excess of a hard limit, with the piece that does, or -1."""
        board = self.board
        found: list[tuple[int, int]] = []
        for number in range(len(self._bookings.profiles)):
            profile: Profile = self._bookings.profiles[number]
            if self._limits.is_dropped[number] or not (profile.is_hard and profile.total()):
                continue
            for at in range(self._list_leads()):
                lead, before = self._leads[at], len(found)
                if not self._is_suspect(profile, lead):
                    continue
                for shift in range(lead, lead + board.members[lead]):
                    for piece in board.routes.members(shift):
                        if self._bookings.is_blamed(profile, shift, _TASK, piece):
                            found.append((shift, piece))
                if len(found) == before:
                    found += [(member, -1) for member in range(lead, lead + board.members[lead])]
        return found

    def _pick_limit(self) -> int:
        """Any that this step has made worse, and else, now and then, any that is exceeded."""
        found, seen, found_fresh = -1, 0, False
        for at in range(len(self._bookings.profiles)):
            profile = self._bookings.profiles[at]
            if self._limits.is_waived(at):
                continue
            is_fresh = profile.total() > self._limits.before[at]
            if is_fresh and not found_fresh:
                seen, found_fresh = 0, True
            if profile.total() and is_fresh == found_fresh:
                seen += 1
                if self.board.random.below(seen) == 0:
                    found = at
        # Only the many quick steps of the search may leave an old violation to a later step.
        is_due = found_fresh or self.board.agenda.thorough or not self.board.agenda.may_sample
        return found if is_due or (found >= 0 and self.board.random.chance(_OLD_VIOLATION)) else -1

    def _list_leads(self) -> int:
        """The open ones: those that the step has touched, and then the others, each at random."""
        board, count = self.board, 0
        for is_touched in range(1, -1, -1):
            first = count
            for day in range(board.catalogue.days):
                lead = board.leads.first(day)
                while lead < board.shifts:
                    if board.touched.contains(lead) == is_touched:
                        position = first + board.random.below(count - first + 1)
                        self._leads[count] = self._leads[position]
                        self._leads[position] = lead
                        count += 1
                    lead = board.leads.next[lead]
        return count

    def _is_suspect(self, profile: Profile, lead: int) -> bool:
        board, bookings = self.board, self._bookings
        for shift in range(lead, lead + board.members[lead]):
            if bookings.is_blamed(profile, shift, _DUTY, 0):
                return True
            for number in range(board.catalogue.most_breaks):
                if bookings.is_blamed(profile, shift, _BREAK, number):
                    return True
            piece = board.routes.first(shift)
            while piece < board.pieces.count:
                if bookings.is_blamed(profile, shift, _TASK, piece):
                    return True
                piece = board.routes.next[piece]
        return False

    def _offer_any_times(self, profile: Profile, lead: int) -> None:
        board = self.board
        shift = lead + board.random.below(board.members[lead])
        for number in range(board.catalogue.most_breaks):
            if self._bookings.is_blamed(profile, shift, _BREAK, number):
                self.offer_any_break(lead, number)
        piece = board.routes.first(shift)
        while piece < board.pieces.count:
            if self._bookings.is_blamed(profile, shift, _TASK, piece):
                self.offer_any_start(piece)
            piece = board.routes.next[piece]

    def _rank_retypes(self, profile: Profile, lead: int) -> None:
        board, trail = self.board, self.board.engine.trail
        first, before = board.catalogue.first[board.day[lead]], profile.total()
        value = board.options.first(lead)
        for _ in range(_OPTIONS * self._care):
            value = board.options.first_from(lead, value + 1)
            if value < 0:
                return
            mark = trail.mark()
            for shift in range(lead, lead + board.members[lead]):
                self._bookings.retype(shift, first + value)
            gain = before - profile.total()
            trail.undo(mark)
            wage = board.catalogue.cost[first + value] * board.members[lead]
            self._rank(gain, wage - board.wages.entries[lead], _RETYPE, lead, value)

    def _rank_new_shifts(self, profile: Profile, day: int) -> None:
        board, catalogue, before = self.board, self.board.catalogue, profile.total()
        offered, most = catalogue.first[day + 1] - catalogue.first[day], _NEW_SHIFTS * self._care
        for at in range(min(offered, most)):
            value = at if offered <= most else board.random.below(offered)
            option, mark = catalogue.first[day] + value, board.engine.trail.mark()
            start = catalogue.start[option]
            profile.add(_DUTY, option, option, 0, start, catalogue.end[option] - start, 1)
            for row in range(catalogue.first_break[option], catalogue.first_break[option + 1]):
                if not profile.harms[profile.slot(_BREAK, row)]:
                    start = catalogue.break_earliest[row]
                    profile.add(_BREAK, row, option, 0, start, catalogue.break_length[row], 1)
            gain = before - profile.total()
            board.engine.trail.undo(mark)
            self._rank(gain, catalogue.cost[option], _ADD_SHIFT, day, value)

    def _rank(self, gain: int, rise: int, action: int, subject: int, value: int) -> None:
        """Keeps the moves that gain most for their price."""
        worth, ranked = gain / (rise + 0.1 * self.board.typical_cost), self._ranked
        at = _KEPT * self._care - 1
        if worth <= self._worths[at]:
            return
        while at > 0 and self._worths[at - 1] < worth:
            self._worths[at] = self._worths[at - 1]
            for field in range(3):
                ranked[3 * at + field] = ranked[3 * at - 3 + field]
            at -= 1
        self._worths[at] = worth
        ranked[3 * at], ranked[3 * at + 1], ranked[3 * at + 2] = action, subject, value
