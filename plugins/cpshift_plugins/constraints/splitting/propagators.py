"""Split tasks: the search cuts parts where breaks, other tasks and the ends of shifts fall.

It cuts for site rules too: where a declared limit says that no part can be longer, and for any
other rule by bisection, with propagation as the judge of each trial.
"""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.kernel import ints, ints_of
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.ranges import Ranges
from cpshift.kernel.sequences import Sequences
from cpshift.kernel.trail import Cells
from cpshift.planning import Constraint, Problem
from cpshift.planning.board import Board
from cpshift.planning.insertion import Insertion
from cpshift.planning.neighbourhood import Neighbourhood
from cpshift.planning.route import Routes
from cpshift.planning.screens import LongestPart
from cpshift.planning.timeline import Timeline

_FOREVER = 2**40
_PASS, _FIX_RUN = -1, -2  # in place of a position
_PART_WEIGHT = 0.005  # a guide, in typical shift costs
_RELEASE_NEIGHBOUR = 0.3
_ALLOW_SLIVERS = 0.05
_RANDOM_CUTS = 0.6  # the share of thorough steps that make them
_MOST_SHORTENED = 3  # offers for one decision
_REFUSED = 1e30


class Cutting(Insertion):
    """Fills a seat's gaps one after another, each with parts until it is covered or passed over.

    A seat's parts lie in one *run* of the task's length. `_run` is its start.
    """

    def __init__(self, board: Board, routes: Routes) -> None:
        super().__init__(board, routes)
        problem, pieces, seats = board.problem, board.pieces, range(board.pieces.seats)
        for seat in seats:
            board.divisible[seat] = problem.is_splittable(seat)
        self._shortest = ints_of([problem.task_of(seat).min_split or 0 for seat in seats])
        self._parts = Sequences(board.engine, pieces.count, pieces.seats)  # in order of time
        self._run = Ranges(board.engine, pieces.earliest, pieces.latest)
        self._passed = Cells(board.engine.trail, ints(1, -_FOREVER))  # gaps before this are left
        self._count = board.objective.tie_break(
            pieces.seats, _PART_WEIGHT * board.typical_cost, order=3
        )
        self._timeline = Timeline(board)
        self._gap_start = self._gap_end = self._start = self._end = 0
        self._minute_value = 0.0
        self._slivers = self._overlap = self._cuts_at_random = False
        self._has_rules = bool(problem.scenario.rules)
        self._longest = ints(len(problem.tasks), _FOREVER)  # part of each task that rules allow
        self._rise = 0.0  # of the objective, in the last trial

    def prepare(self) -> None:
        super().prepare()
        for screen in self.board.screens.of_kind(LongestPart):
            for task, is_picked in enumerate(screen.picked):
                if is_picked:
                    self._longest[task] = min(self._longest[task], screen.minutes)

    def handles(self, seat: int) -> bool:
        return self.board.divisible[seat] == 1

    def branch(self, choices: Choices) -> bool:
        seat = self.board.agenda.current()
        if seat < 0 or not self.handles(seat):
            return False
        if self._parts.size[seat] and not self._run.is_fixed(seat):
            choices.add(0.0, self.board.random.uniform(), _FIX_RUN, self._run.lo[seat])
            choices.add(0.0, self.board.random.uniform(), _FIX_RUN, self._run.hi[seat])
            return True
        self._find_gap(seat)
        part, shortest = self._spare_part(seat), self._shortest[seat]
        may_stop = self._cuts_at_random and self._parts.size[seat] > 0
        stops = may_stop and self.board.random.chance(0.2)  # only a part of it may be lawful
        if self._gap_end - self._gap_start >= shortest and not stops:
            if part >= 0:
                first = choices.size
                self.scan(choices, part, self._gap_start, self._gap_end - shortest, shortest)
                if self._has_rules and not self.board.agenda.exhaustive:
                    self._cut_for_rules(choices, first)
            else:
                self.board.agenda.truncated = True
        self.offer_to_leave(choices, self._gap_minutes(seat), _PASS)
        return True

    def apply(self, after: int, day: int, start: int, length: int) -> bool:
        seat = self.board.agenda.current()
        if after == _FIX_RUN:
            return self._run.fix(seat, day)
        if after == _PASS:
            self._pass_until(seat, _FOREVER)
        else:
            if not self._parts.size[seat]:
                self._run.fix(seat, min(start, self._run.hi[seat]))
            if self.board.agenda.exhaustive:  # cutting from left to right meets each plan once
                self._pass_until(seat, start)
            if self._add_part(seat, after, day, start, length) < 0:
                return False
        self._find_gap(seat)
        if self._gap_start >= self._gap_end:
            self._passed.set(0, -_FOREVER)
            self.board.agenda.advance()
        return True

    def adopt(self, seat: int, after: int, day: int, start: int, length: int) -> int:
        self.board.set_missing(seat, max(0, self.board.missing[seat] - length))
        return self._add_part(seat, after, day, start, length)

    def offer(self, choices: Choices, shift: int, day: int, after: int) -> None:
        cheapest = self.cheapest(shift, day)
        surcharge = self.board.screens.surcharge(self.piece, shift, day)
        if cheapest >= 0:
            surcharge += self.premium_rise(shift, day, cheapest)
        if cheapest < 0 or surcharge >= _REFUSED or self.overlooked():
            return
        if not self.board.agenda.exhaustive:
            self._offer_best_cut(choices, shift, day, after, cheapest, surcharge)
            return
        rise = self.wage_rise(shift, cheapest) + surcharge
        for start in range(self._gap_start, self._gap_end - self.length + 1):
            last_end = min(self._gap_end, start + self.board.pieces.length[self._seat()])
            for end in range(start + self.length, last_end + 1):
                choices.add(rise, start - end, after, day, start, end - start)

    def widen(self, neighbourhood: Neighbourhood) -> None:
        """A cut only moves if the parts on both sides of it are released."""
        board, parts = self.board, self._parts
        for at in range(neighbourhood.pieces.size()):
            piece = neighbourhood.pieces.items[at]
            if piece >= board.pieces.seats:
                if board.random.chance(_RELEASE_NEIGHBOUR):
                    neighbourhood.add(parts.prev[piece])
                if board.random.chance(_RELEASE_NEIGHBOUR):
                    neighbourhood.add(parts.next[piece])
            elif parts.size[piece]:
                self._add_beside_gaps(neighbourhood, piece)

    def released(self, neighbourhood: Neighbourhood) -> None:
        board, random = self.board, self.board.random
        # Covering a minute now saves about what a minute of a good shift costs later.
        self._minute_value = (0.5 + random.uniform()) * board.typical_cost / board.typical_minutes
        self._slivers = random.chance(_ALLOW_SLIVERS)
        self._overlap = random.chance(0.5)
        # A rule may want a task shared where no single part breaks it, as a minimum of work does.
        self._cuts_at_random = (
            self._has_rules
            and board.agenda.may_sample
            and random.chance(_RANDOM_CUTS if board.agenda.thorough else _RANDOM_CUTS / 10)
        )
        for at in range(neighbourhood.pieces.size()):
            piece = neighbourhood.pieces.items[at]
            if piece >= board.pieces.seats:
                self._remove_part(piece)

    def _seat(self) -> int:
        return self.board.pieces.seat[self.piece]

    def _end_of(self, part: int) -> int:
        return self.board.pieces.earliest[part] + self.board.pieces.length[part]

    def _spare_part(self, seat: int) -> int:
        for part in range(
            self.board.pieces.first_part[seat], self.board.pieces.first_part[seat + 1]
        ):
            if self._parts.is_possible(part):
                return part
        return -1

    def _find_gap(self, seat: int) -> None:
        """Finds the first uncovered stretch that has not been passed over; it may be empty."""
        pieces = self.board.pieces
        self._gap_start = max(self._run.lo[seat], self._passed.values[0])
        part = self._parts.first(seat)
        while part < pieces.count and pieces.earliest[part] <= self._gap_start:
            self._gap_start = max(self._gap_start, self._end_of(part))
            part = self._parts.next[part]
        run_end = self._run.hi[seat] + pieces.length[seat]
        self._gap_end = pieces.earliest[part] if part < pieces.count else run_end

    def _gap_minutes(self, seat: int) -> int:
        return min(self._gap_end - self._gap_start, self.board.pieces.length[seat])

    def _pass_until(self, seat: int, minute: int) -> None:
        self._find_gap(seat)
        self._gap_end = min(self._gap_end, minute)
        self.board.set_missing(seat, self.board.missing[seat] + self._gap_minutes(seat))
        self._passed.set(0, self._gap_end)

    def _add_part(self, seat: int, after: int, day: int, start: int, length: int) -> int:
        pieces, part = self.board.pieces, self._spare_part(seat)
        if part < 0 or length < self._shortest[seat] or not self._hold_in_run(seat, start, length):
            return -1
        earlier = self._parts.prev[self._parts.head(seat)]
        while earlier < pieces.count and self._end_of(earlier) > start:
            if pieces.earliest[earlier] < start + length:
                return -1
            earlier = self._parts.prev[earlier]
        pieces.cut(part, start, length)
        self._parts.insert(part, earlier)
        self._count.set(seat, self._parts.size[seat])
        return part if self.board.place(part, after, day) else -1

    def _remove_part(self, part: int) -> None:
        pieces = self.board.pieces
        seat = pieces.seat[part]
        self._parts.reset(part)
        self._count.set(seat, self._parts.size[seat])
        self._run.reset(seat, pieces.earliest[seat], pieces.latest[seat])
        other = self._parts.first(seat)
        while other < pieces.count:
            self._hold_in_run(seat, pieces.earliest[other], pieces.length[other])
            other = self._parts.next[other]

    def _hold_in_run(self, seat: int, start: int, length: int) -> bool:
        end = start + length - self.board.pieces.length[seat]
        return self._run.at_most(seat, start) and self._run.at_least(seat, end)

    def _add_beside_gaps(self, neighbourhood: Neighbourhood, seat: int) -> None:
        pieces, parts = self.board.pieces, self._parts
        covered_until, part = self._run.lo[seat], parts.first(seat)
        while part < pieces.count:
            following = parts.next[part]
            run_end = self._run.hi[seat] + pieces.length[seat]
            resumes = pieces.earliest[following] if following < pieces.count else run_end
            beside = pieces.earliest[part] > covered_until or self._end_of(part) < resumes
            if beside and self.board.random.chance(0.5):
                neighbourhood.add(part)
            covered_until, part = self._end_of(part), following

    def _offer_best_cut(
        self, choices: Choices, shift: int, day: int, after: int, cheapest: int, surcharge: float
    ) -> None:
        """Of the longest parts that each option allows here, offers the best for its price."""
        board, catalogue, line = self.board, self.board.catalogue, self._timeline
        line.load(shift)
        line.add_guest(self.piece, after, self.earliest, self.latest, self.length, self._overlap)
        longest = min(catalogue.longest, self._longest[board.pieces.task[self.piece]])
        most = self._minute_value * min(self._gap_minutes(self._seat()), longest)
        best, best_start, best_length, best_wage = 1e30, 0, 0, 0
        for option in range(cheapest, catalogue.first[day + 1]):
            if catalogue.start[option] > self.leave or catalogue.end[option] < self.back:
                continue
            wage = self.wage_rise(shift, option)
            if wage - most >= best or not board.objective.affords(wage):
                break
            value = option - catalogue.first[day]
            allowed = board.day[shift] < 0 or board.options.contains(board.lead[shift], value)
            if not (allowed and line.span(option)):
                continue
            for taken in range(catalogue.breaks(option) + 1):
                if self._trim(line.first_start[taken], line.last_start[taken] + self.length):
                    price = wage - self._minute_value * (self._end - self._start)
                    if price < best:
                        best, best_wage = price, wage
                        best_start, best_length = self._start, self._end - self._start
        if best_length > self.length and self._cuts_at_random and board.random.chance(0.6):
            best_start, best_length = self._any_part(best_start, best_length)
            best = best_wage - self._minute_value * best_length
        if best_length:
            rise = best_wage + surcharge + self.guidance(shift, after, best_length)
            choices.add(rise, best - best_wage, after, day, best_start, best_length)

    def _any_part(self, start: int, length: int) -> tuple[int, int]:
        """The start and the length of a random part of this one, at its start or at its end."""
        random, spare = self.board.random, length - self.length
        less = min(spare, (1 + random.below(1 + spare // self.length)) * self.length)
        if random.chance(0.4):
            less = 1 + random.below(spare)
        first = start + less if random.chance(0.3) else start
        if not self._trim(first, first + length - less):
            return start, length
        return self._start, self._end - self._start

    def _cut_for_rules(self, choices: Choices, first: int) -> None:
        """Tries the offers from `first` on, best first, and shortens any that a rule objects to."""
        tried: list[tuple[float, int, int, int, int]] = []
        best, shortened = _REFUSED, 0
        while choices.size > first and shortened < _MOST_SHORTENED:
            choice = choices.best(first)
            if choices.rank(choice) >= best:
                break
            after, day = choices.field(choice, 0), choices.field(choice, 1)
            start, length = choices.field(choice, 2), choices.field(choice, 3)
            harm = self._harm(after, day, start, length)
            if harm <= 0:
                break
            choices.discard(choice)
            if harm < _REFUSED:
                tried.append((self._rise, after, day, start, length))
                best = min(best, self._rise - self._minute_value * length)
            if length > self.length and self._shorten(after, day, start, start + length, harm):
                shortened += 1
                start, length = self._start, self._end - self._start
                if self._harm(after, day, start, length) < harm:
                    tried.append((self._rise, after, day, start, length))
                    best = min(best, self._rise - self._minute_value * length)
        for rise, after, day, start, length in tried:
            choices.add(rise, -self._minute_value * length, after, day, start, length)

    def _shorten(self, after: int, day: int, start: int, end: int, harm: float) -> bool:
        """Sets `_start` and `_end` to a long part of this one that does less harm, if it finds one.

        That part starts as early as the shortest one can, and does no more harm than it.
        """
        least = self._harm(after, day, start, self.length)
        if least >= harm:
            too_early, start = start, end - self.length
            least = self._harm(after, day, start, self.length)
            if least >= harm:
                return False
            while start - too_early > 1:
                middle = (too_early + start) >> 1
                if self._harm(after, day, middle, self.length) <= max(least, 0):
                    start = middle
                else:
                    too_early = middle
        length, too_long = self.length, end - start + 1
        while too_long - length > 1:
            middle = (length + too_long) >> 1
            if self._harm(after, day, start, middle) <= max(least, 0):
                length = middle
            else:
                too_long = middle
        return self._trim(start, start + length)

    def _harm(self, after: int, day: int, start: int, length: int) -> float:
        """What this part would add to the penalties of rules. The board stays as it is."""
        engine, objective = self.board.engine, self.board.objective
        mark, value, penalties = engine.trail.mark(), objective.value(), objective.curable()
        harm = _REFUSED
        if self.apply(after, day, start, length) and engine.fixpoint():
            harm, self._rise = objective.curable() - penalties, objective.value() - value
        engine.undo(mark)
        self._find_gap(self._seat())
        return harm

    def _trim(self, start: int, end: int) -> bool:
        """Sets `_start` and `_end` to a part that leaves no rest too short for another."""
        seat = self._seat()
        gap_start, gap_end = self._gap_start, self._gap_end
        if not self._parts.size[seat]:
            gap_start = min(start, self._run.hi[seat])
            gap_end = gap_start + self.board.pieces.length[seat]
        self._start = start
        if not self._slivers and gap_start < self._start < gap_start + self.length:
            self._start = gap_start + self.length
        self._end = min(
            end, gap_end, self._start + self._longest[self.board.pieces.task[self.piece]]
        )
        if not self._slivers and gap_end - self.length < self._end < gap_end:
            self._end = gap_end - self.length
        return self._end - self._start >= self.length


class Splitting(Constraint):
    """Tasks that may be handed between shifts."""

    name = "splitting"

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return any(map(problem.is_splittable, range(len(problem.seats))))

    def post(self) -> None:
        self._cutting = Cutting(self.board, self.routes)

    def branchers(self) -> Iterable[tuple[int, Brancher]]:
        return [(self.PLACING, self._cutting)]

    def widen(self, neighbourhood: Neighbourhood) -> None:
        self._cutting.widen(neighbourhood)

    def released(self, neighbourhood: Neighbourhood) -> None:
        self._cutting.released(neighbourhood)
