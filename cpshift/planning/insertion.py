"""The main brancher: cheapest insertion of the next seat into a route.

It offers the search one choice for each position that could take the seat, ranked by what that
adds to the objective, and one more for leaving the seat uncovered.
"""

from __future__ import annotations

from cpshift.kernel.branching import Brancher, Choices
from cpshift.planning.board import Board
from cpshift.planning.option_prices import FORBIDDEN, OptionPrices
from cpshift.planning.route import Routes

_LAST_RESORT = 1e30
_FORBIDDEN = FORBIDDEN
_DROP = -1
_CROWD = 400  # shifts in a day, from which a scan ends once it has enough positions
_ENOUGH = 40


class Insertion(Brancher):
    """Screens every position in constant time, from the bounds that `Routes` keeps.

    A subclass that places seats in another way calls `scan`, and overrides `offer`.
    """

    def __init__(self, board: Board, routes: Routes) -> None:
        self.board = board
        self.routes = routes
        # What `scan` is placing.
        self.piece = self.earliest = self.latest = self.length = 0
        # If the piece goes where `offer` is told: the latest time to leave the depot, the earliest
        # to be back, and the minutes of tasks and trips. The shift's option must allow for them.
        self.leave = self.back = self.busy = 0
        self._cursor = 0  # the lead at which the last scan of a crowded day ended
        self._prices: OptionPrices | None = None
        self._is_prepared = False

    def prepare(self) -> None:
        """Runs before the first scan, when every constraint has added its screens."""
        self._prices = next(iter(self.board.screens.of_kind(OptionPrices)), None)
        self._is_prepared = True

    def handles(self, seat: int) -> bool:
        return not self.board.divisible[seat]

    def branch(self, choices: Choices) -> bool:
        seat, pieces = self.board.agenda.current(), self.board.pieces
        if seat < 0 or not self.handles(seat):
            return False
        self.scan(choices, seat, pieces.earliest[seat], pieces.latest[seat], pieces.length[seat])
        self.offer_to_leave(choices, pieces.length[seat], _DROP)
        return True

    def apply(self, after: int, day: int, c: int, d: int) -> bool:
        seat = self.board.agenda.current()
        self.board.agenda.advance()
        if after == _DROP:
            self.board.drop(seat)
            return True
        return self.board.place(seat, after, day)

    def adopt(self, seat: int, after: int, day: int, start: int, length: int) -> int:
        """Places an uncovered seat as a given plan does. Returns the piece, or -1."""
        if self.board.routes.owner[seat] >= 0:
            return -1
        self.board.lift(seat)
        return seat if self.board.place(seat, after, day) else -1

    def offer_to_leave(self, choices: Choices, minutes: int, decision: int) -> None:
        bias = _LAST_RESORT if self.board.agenda.cover_first else 0.0
        choices.add(
            self.board.price_of_leaving(self.board.agenda.current(), minutes), bias, decision
        )

    def scan(self, choices: Choices, piece: int, earliest: int, latest: int, length: int) -> None:
        """Calls `offer` for each position that could take a piece which starts in this window."""
        board, screens = self.board, self.board.screens
        if board.agenda.give_up:
            return
        if not self._is_prepared:
            self.prepare()
        screens.begin(piece)
        self.piece, self.length = piece, length
        self.earliest, self.latest = max(earliest, screens.earliest), min(latest, screens.latest)
        if screens.team >= 0:
            self._scan_team(choices, screens.team, board.day[screens.team])
            return
        spare = board.spare(screens.needs_team)
        day = board.catalogue.first_day_open_at(self.earliest + length)
        while board.catalogue.opens_by(day, self.latest):
            self._scan_leads(choices, day, day)
            self._scan_leads(choices, board.reserved(day), day)
            if spare >= 0:
                self._scan_route(choices, spare, day)
            day += 1

    def offer(self, choices: Choices, shift: int, day: int, after: int) -> None:
        option = self.cheapest(shift, day)
        if option < 0:
            return
        wage = self.wage_rise(shift, option)
        if not self.board.objective.affords(wage):
            return
        guidance = self.guidance(shift, after, self.length)
        surcharge = self.board.screens.surcharge(self.piece, shift, day)
        if self._prices is not None:
            surcharge += self.premium_rise(shift, day, option)
        if surcharge < _LAST_RESORT and not self.overlooked():
            # The first seat that goes to a team takes the others with it.
            followers = self.board.members[shift] - 1 if self.board.screens.needs_team else 0
            choices.add(wage + guidance + surcharge, followers * guidance, after, day)

    def cheapest(self, shift: int, day: int) -> int:
        """The cheapest option that spans `leave`, `back` and `busy`, or -1."""
        board = self.board
        if board.day[shift] < 0:
            return board.catalogue.cheapest(day, self.leave, self.back, self.busy)
        lead = board.lead[shift]
        return board.catalogue.cheapest_in(
            board.options, lead, day, self.leave, self.back, self.busy
        )

    def wage_rise(self, shift: int, option: int) -> int:
        board = self.board
        return (
            board.catalogue.cost[option] * board.members[shift]
            - board.wages.entries[board.lead[shift]]
        )

    def premium_rise(self, shift: int, day: int, cheapest: int) -> float:
        """What rules on the option alone add to the `wage_rise` of the `cheapest` option."""
        board, prices = self.board, self._prices
        if prices is None:
            return 0.0
        least = prices.least(shift, day, cheapest, self.leave, self.back)
        if least == _FORBIDDEN:
            return 2 * _LAST_RESORT
        premium = (least - board.catalogue.cost[cheapest]) * board.members[shift]
        return premium - prices.markup.values[board.lead[shift]]

    def guidance(self, shift: int, after: int, length: int) -> float:
        """What the insertion adds to the price of travel, and to the surrogate terms."""
        board, pieces = self.board, self.board.pieces
        following = board.routes.next[after]
        detour = pieces.trip(after, self.piece) + pieces.trip(self.piece, following)
        if board.day[shift] >= 0:
            detour -= pieces.trip(after, following)
        packing = length * (2 * self.routes.work[shift] + length)
        return (board.travel.weight + board.travel_price) * detour + board.packing.weight * packing

    def overlooked(self) -> bool:
        """Whether to pass over a position at random, which makes greedy steps differ."""
        return self.board.agenda.skip > 0 and self.board.random.chance(self.board.agenda.skip)

    def _scan_leads(self, choices: Choices, sequence: int, day: int) -> None:
        board = self.board
        count = board.leads.size[sequence] - board.hidden[sequence]
        if count > _CROWD and sequence == day and board.agenda.may_sample:
            self._sample_leads(choices, day)
            return
        lead = board.leads.first(sequence)
        for _ in range(count):
            self._scan_team(choices, lead, day)
            lead = board.leads.next[lead]

    def _sample_leads(self, choices: Choices, day: int) -> None:
        """Those that the step has touched, and then the others in turn."""
        board = self.board
        for at in range(board.touched.size()):
            if board.day[board.touched.items[at]] == day:
                self._scan_team(choices, board.touched.items[at], day)
        enough = choices.size + _ENOUGH
        lead = self._cursor if board.day[self._cursor] == day else board.leads.first(day)
        for _ in range(board.leads.size[day] + 1):
            lead = board.leads.next[lead]
            if lead < board.shifts and not board.touched.contains(lead):
                self._cursor = lead
                self._scan_team(choices, lead, day)
                if choices.size >= enough:
                    return

    def _scan_team(self, choices: Choices, lead: int, day: int) -> None:
        board, longest = self.board, self.board.catalogue.longest
        if board.members[lead] == 1 and board.screens.needs_team:
            return
        for shift in range(lead, lead + board.members[lead]):
            if self.routes.back[shift] - self.latest > longest:
                return
            if self.earliest + self.length - self.routes.leave[shift] > longest:
                return
            if shift == lead or board.home[lead] >= 0 or not board.are_twins(shift - 1, shift):
                self._scan_route(choices, shift, day)

    def _scan_route(self, choices: Choices, shift: int, day: int) -> None:
        routes, starts, pieces = self.board.routes, self.board.starts, self.board.pieces
        head = pieces.count + shift
        # Only overlap can make these two quick tests too strict.
        ready = self.earliest + self.length - pieces.allowance[self.piece]
        due = self.latest + pieces.allowance[self.piece]
        after = head
        if 2 * self.earliest > self.routes.leave[shift] + self.routes.back[shift]:
            after = routes.prev[head]  # the first position is nearer to the route's end
            while after != head and starts.hi[after] >= ready:
                after = routes.prev[after]
        while starts.lo[after] + pieces.length[after] <= due:
            following = routes.next[after]
            if starts.hi[following] >= ready and self._measure(shift, after, following):
                self.offer(choices, shift, day, after)
            if following == head:
                return
            after = following

    def _measure(self, shift: int, after: int, following: int) -> bool:
        """Whether the piece fits between two neighbours. If so, sets `leave`, `back` and `busy`."""
        starts, pieces, routes = self.board.starts, self.board.pieces, self.routes
        gap_in = pieces.length[after] + pieces.lag(after, self.piece)
        gap_out = self.length + pieces.lag(self.piece, following)
        first = max(self.earliest, starts.lo[after] + gap_in)
        last = min(self.latest, starts.hi[following] - gap_out)
        if first > last:
            return False
        before = gap_in + (routes.offset[after] if after < pieces.count else 0)
        behind = gap_out + routes.busy(shift) - routes.offset[following]
        self.leave = min(routes.leave[shift], last - before)
        self.back = max(routes.back[shift], first + behind)
        self.busy = before + behind
        return True
