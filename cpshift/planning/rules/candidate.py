"""A candidate timetable: concrete times for one shift's tasks and breaks, for rules to judge.

It is a simple temporal network. In go a route from the board, an option, and the differences
between starts that rules require. Out come the earliest and the latest start of each stop, by
Bellman-Ford passes, and starts that stay within all of that however they are moved.
"""

from __future__ import annotations

from cpshift.api import views
from cpshift.api.views import ShiftView
from cpshift.kernel.arrays import Ints, doubled_ints, ints
from cpshift.planning.board import Board
from cpshift.planning.rules.fingerprint import Fingerprint
from cpshift.planning.timeline import Timeline

_FOREVER = 2**40
_READ_OPTION, _READ_BREAKS = views.READ_OPTION, views.READ_BREAKS
_READ_BREAK_TIMES, _READ_TASK_TIMES = views.READ_BREAK_TIMES, views.READ_TASK_TIMES
_READ_WORK, _READ_ROUTE, _READ_PERSON = views.READ_WORK, views.READ_ROUTE, views.READ_PERSON


class _Links:
    """In link i, the stop `second[i]` starts at least `gap[i]` after the stop `first[i]` does."""

    def __init__(self) -> None:
        self.size = 0
        self.first, self.second, self.gap = ints(16), ints(16), ints(16)
        self.older = ints(16)  # the link before it into the same stop, or -1

    def add(self, first: int, second: int, gap: int, older: int) -> int:
        at = self.size
        if at == len(self.gap):
            self.first, self.second = doubled_ints(self.first), doubled_ints(self.second)
            self.gap, self.older = doubled_ints(self.gap), doubled_ints(self.older)
        self.first[at], self.second[at], self.gap[at], self.older[at] = first, second, gap, older
        self.size += 1
        return at


class CandidateTimetable:
    """Its *stops* are the pieces and the breaks in order; a break's piece and task are -1.

    Once `lay_out` has put each break in its gap, stop i can start anywhere from `lo[i]` to `hi[i]`.
    A rule's compiled form may `require` more of the starts, or `wish` for it. Stop `size` stands
    for the shift's end.
    """

    def __init__(self, board: Board) -> None:
        room = board.pieces.count + board.catalogue.most_breaks + 2
        self.board = board
        self.line = Timeline(board)
        self.shift = self.option = self.size = 0
        self.opens = self.closes = 0  # the option's start and end
        self.demands = 0  # how many requirements were not met already
        self.gaps = ints(board.catalogue.most_breaks + 1)  # of the timeline, for each break
        self.piece = ints(room)
        self.task = ints(room)
        self.length = ints(room)
        self.trip = ints(room)  # to each stop, and last of all to the depot
        self.lo = ints(room)
        self.hi = ints(room)
        self.start = ints(room)
        self.floor = ints(room)  # the start wished for, at least
        self._step = ints(room)  # the least time from the start of the stop before
        self._into = ints(room)  # the newest forward link into each stop, or -1
        self._forward, self._backward, self._wishes = _Links(), _Links(), _Links()
        self._is_possible = True
        self._print = Fingerprint()

    def load(self, shift: int) -> None:
        self.shift = shift
        self.line.load(shift)

    def lay_out(self, option: int) -> bool:
        """False if the option's breaks cannot be taken in `gaps`."""
        return self.arrange(option) and self.narrow()

    def arrange(self, option: int) -> bool:
        """The first half of `lay_out`, after which rules may ask for times. `hi` is still loose."""
        catalogue, line = self.board.catalogue, self.line
        self._begin(option)
        number, last_break, breaks = 0, -1, catalogue.breaks(option)
        for gap in range(line.size + 1):
            lag = line.lag[gap]
            while number < breaks and self.gaps[number] == gap:
                self._add_break(number, last_break, self.board.lead[self.shift])
                number, last_break, lag = number + 1, self.size - 1, line.trip[gap]
            self.trip[self.size] = line.trip[gap]
            if gap < line.size:
                self._add(line.piece[gap], line.length[gap], line.lo[gap], line.hi[gap], lag)
        return number == breaks and self._fit_hours()

    def lay_out_empty(self, option: int) -> bool:
        """As `arrange`, for a shift without tasks."""
        self._begin(option)
        for number in range(self.board.catalogue.breaks(option)):
            self._add_break(number, number - 1, -1)
        self.trip[self.size] = 0
        return self._fit_hours()

    def lay_out_route(self, shift: int) -> None:
        """The pieces of an open shift alone. `option` stands only for the day."""
        board, pieces = self.board, self.board.pieces
        self.shift = shift
        self._begin(board.catalogue.first[board.day[shift]])
        last = head = pieces.count + shift
        piece = board.routes.next[head]
        while piece != head:
            self.trip[self.size] = trip = pieces.trip(last, piece)
            lag = trip - min(pieces.allowance[last], pieces.allowance[piece])
            self._add(
                piece, pieces.length[piece], board.starts.lo[piece], board.starts.hi[piece], lag
            )
            last, piece = piece, board.routes.next[piece]
        self.trip[self.size] = pieces.trip(last, head)
        self.piece[self.size] = self.task[self.size] = -1

    def require(self, first: int, second: int, gap: int) -> None:
        """Has `second` start at least `gap` after `first`. The stop -1 starts at minute 0."""
        earliest = self.lo[second] if second >= 0 else 0
        latest = self.hi[first] if first >= 0 else 0
        if gap <= (0 if first == second else earliest - latest):
            return
        self.demands += 1
        if first == second:
            self._is_possible = False
        elif first < 0:
            self.lo[second] = gap
        elif second < 0:
            self.hi[first] = -gap
        elif first > second:
            self._backward.add(first, second, gap, -1)
        else:
            self._into[second] = self._forward.add(first, second, gap, self._into[second])

    def wish(self, first: int, second: int, gap: int) -> None:
        """As `require`, but only as far as `make_legal` can grant it by starting `second` later."""
        if second < 0 or first == second:
            return
        if first < 0:
            self.floor[second] = max(self.floor[second], gap)
        elif gap > self.lo[second] - self.hi[first]:
            self._wishes.add(first, second, gap, -1)

    def links(self) -> int:
        """How many differences between two stops are required."""
        return self._forward.size + self._backward.size

    def narrow(self) -> bool:
        """Makes both `lo` and `hi` timetables that meet all that is required, if there are any."""
        if self.demands and not (self._is_possible and self._push_later(self.lo)):
            return False
        self._push_earlier(self.hi)
        return True

    def make_legal(self, with_wishes: bool = True) -> None:
        """Makes `start` legal, by moving each stop into its window and then only later."""
        for at in range(self.size):
            start = max(self.start[at], self.floor[at]) if with_wishes else self.start[at]
            self.start[at] = min(max(start, self.lo[at]), self.hi[at])
        self._push_later(self.start)
        if with_wishes:
            for _ in range(self.size):
                if not self._grant():
                    return
                self._push_later(self.start)

    def move(self, stop: int, start: int) -> None:
        """Gives one stop this start, and pushes the others out of its way."""
        is_later = start > self.start[stop]
        self.start[stop] = min(max(start, self.lo[stop]), self.hi[stop])
        if is_later:
            self._push_later(self.start)
        else:
            self._push_earlier(self.start)

    def end(self, stop: int) -> int:
        return self.start[stop] + self.length[stop]

    def free(self, stop: int) -> int:
        """When the time before a stop begins."""
        return self.start[stop - 1] + self.length[stop - 1] if stop else self.opens

    def due(self, stop: int) -> int:
        """When the time before a stop is over."""
        return self.start[stop] if stop < self.size else self.closes

    def mover(self, stop: int) -> int:
        """The stop, as `require` knows it."""
        return stop if stop < self.size else -1

    def most_overlap(self, stop: int) -> int:
        """With the stop before it."""
        return max(0, self.length[stop - 1] - self._step[stop]) if stop else 0

    def continues(self, at: int) -> bool:
        """Whether a stop only carries on with the part before it."""
        return (
            at > 0
            and self.piece[at] >= self.board.pieces.seats
            and self.board.pieces.continues(self.piece[at - 1], self.piece[at])
        )

    def fingerprint(self, read: int) -> int:
        """Of all that a rule can see by reading so much: the `READ_...` flags of the views."""
        board, work = self.board, 0
        self._print.restart()
        self._print.add(read)
        self._print.add(2 * board.day[self.shift] + (board.members[self.shift] > 1))
        self._print.add(self.option if read & _READ_OPTION else 0)
        if read & _READ_PERSON:
            self._print.add(board.person[self.shift])
        for at in range(self.size):
            if self.piece[at] >= 0:
                work += self.length[at]
                if read & _READ_ROUTE:
                    self._describe_piece(at, read)
            elif read & _READ_BREAKS:
                self._print.add(-self.length[at] - 1)
                self._print.add(self.start[at] if read & _READ_BREAK_TIMES else 0)
        self._print.add(work if read & _READ_WORK else 0)
        return self._print.value()

    def _describe_piece(self, at: int, read: int) -> None:
        self._print.add(self.task[at])
        is_part = self.piece[at] >= self.board.pieces.seats  # a view takes its times for fixed
        if is_part:
            self._print.add(2 * self.length[at] + self.continues(at))
        if is_part or read & _READ_TASK_TIMES:
            self._print.add(self.start[at])

    def view(self) -> ShiftView:
        board, pieces = self.board, self.board.pieces
        view = self.empty_view(self.shift, self.option)
        at, tasks = 0, board.problem.tasks
        while at < self.size:
            piece, start, length = self.piece[at], self.start[at], self.length[at]
            at += 1
            while at < self.size and self.continues(at):
                length += self.length[at]
                at += 1
            if piece < 0:
                view._add(None, start, length, True)
            else:
                movable = pieces.earliest[piece] < pieces.latest[piece]
                view._add(tasks[pieces.task[piece]], start, length, movable)
        return view

    def empty_view(self, shift: int, option: int) -> ShiftView:
        board = self.board
        team = f"#{board.lead[shift]}" if board.members[shift] > 1 else None
        problem = board.problem
        person = problem.people[board.person[shift]] if board.person[shift] >= 0 else None
        return ShiftView(problem.setting, f"#{shift}", problem.options[option], team, person)

    def _begin(self, option: int) -> None:
        catalogue = self.board.catalogue
        self.option, self.opens, self.closes = (
            option,
            catalogue.start[option],
            catalogue.end[option],
        )
        self.size = self._forward.size = self._backward.size = self._wishes.size = self.demands = 0
        self._is_possible = True

    def _add(self, piece: int, length: int, lo: int, hi: int, lag: int) -> None:
        at = self.size
        self.piece[at], self.length[at], self.lo[at], self.hi[at] = piece, length, lo, hi
        self.task[at] = self.board.pieces.task[piece] if piece >= 0 else -1
        self._step[at] = lag + (self.length[at - 1] if at else 0)
        self.start[at], self.floor[at], self._into[at] = lo, -_FOREVER, -1
        self.size += 1

    def _add_break(self, number: int, last_break: int, lead: int) -> None:
        board, catalogue, at = self.board, self.board.catalogue, self.size
        rule = catalogue.first_break[self.option] + number
        lo, hi = catalogue.break_earliest[rule], catalogue.break_latest[rule]
        if lead >= 0 and board.is_pinned(lead, number):
            lo, hi = max(lo, board.pin(lead, number)), min(hi, board.pin(lead, number))
        self.trip[at] = 0
        self._add(-1, catalogue.break_length[rule], lo, hi, 0)
        if last_break >= 0:
            rest = self.length[last_break] + catalogue.break_gap[rule]
            self._into[at] = self._forward.add(last_break, at, rest, -1)

    def _fit_hours(self) -> bool:
        """Holds the stops within the shift, and starts each as early as it can."""
        last, due = self.size - 1, self.closes - self.trip[self.size]
        self.piece[self.size] = self.task[self.size] = -1
        if last < 0:
            return self.opens <= due
        self.lo[0] = max(self.lo[0], self.opens + self._step[0])
        self.hi[last] = min(self.hi[last], due - self.length[last])
        if not self._push_later(self.lo):
            return False
        for at in range(self.size):
            self.start[at] = self.lo[at]
        return True

    def _push_later(self, starts: Ints) -> bool:
        """Raises these starts until every link holds. False if one then passes its `hi`."""
        forward, backward = self._forward, self._backward
        for _ in range(backward.size + 1):  # a longest path takes each backward link at most once
            for at in range(self.size):
                start = max(starts[at], starts[at - 1] + self._step[at]) if at else starts[at]
                link = self._into[at]
                while link >= 0:
                    start = max(start, starts[forward.first[link]] + forward.gap[link])
                    link = forward.older[link]
                if start > self.hi[at]:
                    return False
                starts[at] = start
            holds = True
            for link in range(backward.size):
                start = starts[backward.first[link]] + backward.gap[link]
                if start > starts[backward.second[link]]:
                    starts[backward.second[link]], holds = start, False
            if holds:
                return True
        return False

    def _push_earlier(self, starts: Ints) -> None:
        """The mirror of `_push_later`, for links that are known to be satisfiable."""
        forward, backward = self._forward, self._backward
        for _ in range(backward.size + 1):
            for at in range(self.size - 1, 0, -1):
                starts[at - 1] = min(starts[at - 1], starts[at] - self._step[at])
                link = self._into[at]
                while link >= 0:
                    first = forward.first[link]
                    starts[first] = min(starts[first], starts[at] - forward.gap[link])
                    link = forward.older[link]
            holds = True
            for link in range(backward.size):
                start = starts[backward.second[link]] - backward.gap[link]
                if start < starts[backward.first[link]]:
                    starts[backward.first[link]], holds = start, False
            if holds:
                return

    def _grant(self) -> bool:
        """Returns whether any wish moved a stop."""
        wishes, moved = self._wishes, False
        for link in range(wishes.size):
            stop = wishes.second[link]
            start = min(self.start[wishes.first[link]] + wishes.gap[link], self.hi[stop])
            if start > self.start[stop]:
                self.start[stop], moved = start, True
        return moved
