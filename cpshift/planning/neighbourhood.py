"""The neighbourhood of an LNS step: the pieces that it releases, and strategies to choose them."""

from __future__ import annotations

from cpshift.kernel.arrays import ints
from cpshift.kernel.bag import Bag
from cpshift.planning.board import Board
from cpshift.planning.order import Order
from cpshift.planning.route import Routes

_SEED_FROM_WAITING = 0.3
_REVIEW_EMPTY_SHIFT = 0.3
_WAITING_LOOKS = 12  # how many uncovered seats a step looks at, to take those near it along


class Neighbourhood:
    """Strategies and constraints add to `pieces`; then `release` takes those off the board."""

    def __init__(self, board: Board, routes: Routes) -> None:
        self.board = board
        self.routes = routes
        self.pieces = Bag(board.engine.trail, board.pieces.count)
        self.seed = -1  # a placed piece or a waiting seat to start from
        self.moment = 0  # a minute in the seed's time
        self.nearby = ints(board.shifts)  # filled by `find_nearby`
        self._loose = Bag(board.engine.trail, board.shifts)

    def clear(self) -> None:
        self.pieces.clear()
        self._loose.clear()

    def pick_seed(self) -> bool:
        """Chooses `seed` and `moment` at random. False if there is no work to choose from."""
        board, random = self.board, self.board.random
        bag = board.placed
        if board.waiting.size() and (not bag.size() or random.chance(_SEED_FROM_WAITING)):
            bag = board.waiting
        if not bag.size():
            return False
        self.start_from(bag.items[random.below(bag.size())])
        return True

    def start_from(self, seed: int) -> None:
        board, random = self.board, self.board.random
        self.seed = seed
        first, last = board.pieces.earliest[self.seed], board.pieces.latest[self.seed]
        if board.routes.owner[self.seed] >= 0:
            first, last = board.starts.lo[self.seed], board.starts.hi[self.seed]
        self.moment = first + random.below(last + board.pieces.length[self.seed] - first)

    def add(self, piece: int) -> None:
        """Adds a placed piece or a waiting seat. Anything else is passed over."""
        board = self.board
        if not 0 <= piece < board.pieces.count:
            return
        if board.routes.owner[piece] >= 0 or (piece < board.pieces.seats and board.missing[piece]):
            self.pieces.add(piece)

    def add_shift(self, shift: int) -> None:
        routes = self.board.routes
        self.loosen(shift)
        piece = routes.first(shift)
        while piece < routes.nodes:
            self.pieces.add(piece)
            piece = routes.next[piece]

    def loosen(self, shift: int) -> None:
        """Has an open shift's type and times decided anew, even if it keeps its pieces."""
        if self.board.day[shift] >= 0:
            self._loose.add(self.board.lead[shift])

    def loosened(self) -> list[int]:
        """The leads that the step decides anew, once it has released them."""
        return self._loose.to_list()

    def find_nearby(self, reach: int) -> int:
        """Fills `nearby`, in random order, with shifts that work within `reach` of the moment.

        A team gives one of its shifts. Returns how many there are.
        """
        board, count = self.board, 0
        day = board.catalogue.first_day_open_at(self.moment - reach)
        while board.catalogue.opens_by(day, self.moment + reach):
            lead = board.leads.first(day)
            while lead < board.shifts:
                shift = lead
                if board.members[lead] > 1:
                    shift += board.random.below(board.members[lead])
                if self._works_near(shift, reach):
                    position = board.random.below(count + 1)
                    self.nearby[count] = self.nearby[position]
                    self.nearby[position] = shift
                    count += 1
                lead = board.leads.next[lead]
            day += 1
        return count

    def distance(self, piece: int) -> int:
        """The minutes between the moment and the time of a placed piece."""
        start = (self.board.starts.lo[piece] + self.board.starts.hi[piece]) >> 1
        return max(0, start - self.moment, self.moment - start - self.board.pieces.length[piece])

    def add_waiting(self) -> None:
        """Adds some uncovered seats that could use the room made around the moment."""
        board, pieces = self.board, self.board.pieces
        count, reach = board.waiting.size(), board.catalogue.longest
        if count == 0:
            return
        self.add(self.seed)
        first = board.random.below(count)
        # Often none: one seat that fits nowhere must not spoil every step.
        for at in range(board.random.below(min(count, _WAITING_LOOKS) + 1)):
            seat = board.waiting.items[(first + at) % count]
            ends = pieces.latest[seat] + pieces.length[seat]
            if pieces.earliest[seat] - reach <= self.moment <= ends + reach:
                self.pieces.add(seat)

    def add_empty_shift(self) -> None:
        """Now and then, since no release of tasks reaches one that is no longer needed."""
        empty, random = self.board.empty, self.board.random
        if empty.size() and random.chance(_REVIEW_EMPTY_SHIFT):
            self.loosen(empty.items[random.below(empty.size())])

    def release(self, order: Order) -> None:
        board = self.board
        board.touched.clear()
        board.agenda.clear()
        board.pieces.set_lenient(board.agenda.lenient)
        for at in range(self.pieces.size()):
            piece = self.pieces.items[at]
            if board.routes.owner[piece] >= 0:
                self.loosen(board.routes.owner[piece])
            board.agenda.add(board.pieces.seat[piece], board.pieces.length[piece])
            board.lift(piece)
        for at in range(self._loose.size()):
            board.reopen(self._loose.items[at])
        for at in range(board.agenda.pending.size()):
            leader = board.agenda.leader(board.agenda.pending.items[at])
            board.agenda.keys[leader] = order.key(leader)
        board.agenda.sort()

    def _works_near(self, shift: int, reach: int) -> bool:
        leave, back = self.routes.leave[shift], self.routes.back[shift]
        near = min(leave, back) - reach <= self.moment <= max(leave, back) + reach
        return near and self.board.routes.size[shift] > 0


class Release:
    """A release strategy. Subclasses set `name`."""

    def __init__(self, board: Board) -> None:
        self.board = board

    def choose(self, neighbourhood: Neighbourhood, size: int) -> None:
        """Adds about `size` pieces that belong together, starting from the neighbourhood's seed."""
        raise NotImplementedError
