"""Each person's line on the board: which shift they work on which day, and what that costs.

A line's *premium* is what it costs beyond the floor of its shifts, at which the board has priced
those already: a higher wage, overtime, wishes that are denied, weighted rules, and fillers.
"""

from __future__ import annotations

import math

from cpshift.kernel.arrays import floats_of, ints, ints_of
from cpshift.kernel.bag import Bag
from cpshift.kernel.engine import Event
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board
from cpshift.planning.rules.fingerprint import Fingerprint
from cpshift.staffing.closure import closures
from cpshift.staffing.completion import FREE, Completed, Completion
from cpshift.staffing.workforce import Workforce

_INFINITE = math.inf
_FREE = FREE
_DEAREST = 1e18  # money units, for all lines together; any more could overflow
_EFFORT_OF_A_PATH = 40  # of a shortest path, or a rule's check, in walks along a line
_CACHE_SIZE = 200_000


class Lines:
    """A *cell* is one person's day. It has a `shift` and its `move`, or -1 for both.

    A line is priced as its cheapest completion, so a filler leaves its cell free for real work.
    Those people are `unfilled` whose completion has fillers that are not on the board, or who have
    no completion at all. `effort` counts the work done, in walks along a line.
    """

    def __init__(self, board: Board, workforce: Workforce) -> None:
        trail = board.engine.trail
        self.people, self.days = len(workforce.people), workforce.days
        self.completion = Completion(workforce)
        self.changed = Event()  # fires, always for 0, when any cell does
        self.effort = 0
        self.unfilled = Bag(trail, self.people)
        self.fillers = Bag(trail, board.shifts)
        self.premiums = board.objective.cost_part("people", self.people)
        self._prepaid = board.objective.cost_part("people", board.shifts)  # fillers are in both
        self._shift = Cells(trail, ints(self.people * self.days, -1))
        self._move = Cells(trail, ints(self.people * self.days, -1))
        self._cell = Cells(trail, ints(board.shifts, -1))
        self._stamp = Cells(trail, ints(1))
        self.shift, self.move, self.cell = self._shift.values, self._move.values, self._cell.values
        self._board, self._models, self._moves = (
            board,
            workforce.line_models,
            workforce.builder.moves,
        )
        self._scale, self._dearest = board.problem.scale, _DEAREST / self.people
        self._floor = floats_of(workforce.floor)
        self._rest = ints_of([move for row in workforce.rest for move in row])
        self._day_of = ints_of(workforce.day_options.day.tolist())
        found = closures(workforce)
        self._may_need_work = ints_of([one.may_need_work for one in found])
        for person in range(self.people):
            self._may_need_work[person] |= self._has_least(person)
        self._may_gain = ints_of([one.may_gain_by_work for one in found])
        self._has_checks = bool(workforce.builder.opaque)
        self._fixed = ints(self.days)  # the line that is being priced
        self._is_complete = True  # whether that one needs no filler
        self._print = Fingerprint()
        self._known: dict[int, Completed] = {}
        for person in range(self.people):
            self._reprice(person)

    def holder(self, shift: int) -> int:
        """Who has the shift in their line, or -1."""
        return self.cell[shift] // self.days if self.cell[shift] >= 0 else -1

    def stamp(self) -> int:
        """A hash of everybody's moves."""
        return self._stamp.values[0]

    def day_of(self, move: int) -> int:
        return self._day_of[move]

    def work_on(self, person: int, day: int) -> int:
        """The person's shift, or -1 if there is none but a filler."""
        shift = self.shift[person * self.days + day]
        return -1 if shift < 0 or self.fillers.contains(shift) else shift

    def most_saving(self, person: int) -> int:
        """By how much a shift more could lower the premium, apart from a wish to work."""
        needs_work = self.unfilled.contains(person) or self._has_fillers(person)
        return self.premiums.entries[person] if needs_work else 0

    def least_rise(self, person: int, move: int) -> float:
        """A quick estimate of `rise` that is seldom too high. Infinite if the move is barred."""
        line_model = self._models[person]
        rise = (line_model.price[move] - self._floor[move]) * self._scale
        if self._may_gain[person] or self.most_saving(person):
            return rise - self.premiums.entries[person]
        rest = self._rest[person * self.days + self._day_of[move]]
        return rise - line_model.price[rest] * self._scale

    def rise(self, person: int, move: int, freed: int) -> float:
        """Of the premium, with this move and without the work of the day `freed`, if not -1.

        Infinite if the line would be unlawful.
        """
        if self._exceeds_a_week(person, move, freed):
            self.effort += 1
            return _INFINITE
        self._load(person)
        if freed >= 0:
            self._fixed[freed] = _FREE
        self._fixed[self._day_of[move]] = move
        premium = self._premium(person)
        if premium == _INFINITE:
            return premium
        return self._units(premium) - self.premiums.entries[person]

    def give(self, shift: int, person: int, move: int) -> None:
        """The shift has no holder, and the person has no work on that day."""
        self._dismiss_fillers(person)
        self._put(person * self.days + self._day_of[move], shift, move)
        self._reprice(person)

    def take_back(self, shift: int) -> None:
        """From its holder, if it has one."""
        person = self.holder(shift)
        if person >= 0:
            self._clear(shift)
            self._dismiss_fillers(person)
            self._reprice(person)

    def fillers_due(self, person: int) -> list[int] | None:
        """Their moves. None if the person's line has no completion."""
        self._load(person)
        if self._premium(person) == _INFINITE:
            return None
        path = () if self._is_complete else self._known[self._key(person)].path
        return [
            move
            for day, move in enumerate(path)
            if self._fixed[day] == _FREE and self._moves.type[move] >= 0
        ]

    def give_filler(self, shift: int, person: int, move: int, cost: int) -> None:
        """`cost` is what the board prices the shift at."""
        self._put(person * self.days + self._day_of[move], shift, move)
        self.fillers.add(shift)
        self._prepaid.set(shift, -cost)

    def tidy(self) -> None:
        """Only between steps: within one, a line must always be completed in the same way."""
        if len(self._known) > _CACHE_SIZE:
            self._known.clear()

    def _exceeds_a_week(self, person: int, move: int, freed: int) -> bool:
        """A quick test for `rise`. Where hours are scarce it settles most, whatever the horizon."""
        line_model, day = self._models[person], self._day_of[move]
        monday = day - (day + self._moves.weekday) % 7
        for counter in range(line_model.counters):
            if not line_model.is_weekly[counter] or line_model.over_price[counter] < _INFINITE:
                continue
            measure = line_model.measure[counter]
            value = self._moves.amount(measure, move)
            for other in range(max(0, monday), min(self.days, monday + 7)):
                if other != freed and other != day and self.work_on(person, other) >= 0:
                    value += self._moves.amount(measure, self.move[person * self.days + other])
            if value > line_model.most[line_model.slot(counter, day)]:
                return True
        return False

    def _has_fillers(self, person: int) -> bool:
        if not self.fillers.size():
            return False
        for cell in range(person * self.days, (person + 1) * self.days):
            if self.shift[cell] >= 0 and self.fillers.contains(self.shift[cell]):
                return True
        return False

    def _has_least(self, person: int) -> bool:
        line_model = self._models[person]
        for slot in range(len(line_model.least)):
            if line_model.least[slot] > 0:
                return True
        return False

    def _put(self, cell: int, shift: int, move: int) -> None:
        self._toggle(cell, move)
        self._shift.set(cell, shift)
        self._move.set(cell, move)
        self._cell.set(shift, cell)

    def _clear(self, shift: int) -> None:
        self._toggle(self.cell[shift], self.move[self.cell[shift]])
        self._shift.set(self.cell[shift], -1)
        self._move.set(self.cell[shift], -1)
        self._cell.set(shift, -1)
        self.fillers.discard(shift)
        self._prepaid.set(shift, 0)

    def _toggle(self, cell: int, move: int) -> None:
        """Puts the cell's move into the stamp, or takes it out again (Zobrist hashing)."""
        self._print.restart()
        self._print.add(cell)
        self._print.add(move)
        self._stamp.set(0, self.stamp() ^ self._print.value())
        self.changed.fire(0)

    def _dismiss_fillers(self, person: int) -> None:
        """Closes them. One that has just been given a task stays open, and needs a holder."""
        if not self.fillers.size():
            return
        board = self._board
        for cell in range(person * self.days, (person + 1) * self.days):
            shift = self.shift[cell]
            if shift >= 0 and self.fillers.contains(shift):
                self._clear(shift)
                if board.day[shift] >= 0 and board.is_empty(shift):
                    board.reopen(shift)

    def _reprice(self, person: int) -> None:
        self._load(person)
        premium = self._premium(person)
        self.premiums.set(person, self._units(premium))
        if self._is_complete and premium < _INFINITE:
            self.unfilled.discard(person)
        else:
            self.unfilled.add(person)

    def _units(self, premium: float) -> int:
        return int(min(premium * self._scale + 0.5, self._dearest))

    def _load(self, person: int) -> None:
        for day in range(self.days):
            is_fixed = self.work_on(person, day) >= 0
            self._fixed[day] = self.move[person * self.days + day] if is_fixed else _FREE

    def _premium(self, person: int) -> float:
        """Of the cheapest completion of the loaded line."""
        self.effort += 1
        self._is_complete = True
        plain = self._walk(person)
        if plain < _INFINITE and not (self._may_gain[person] or self._has_checks):
            return plain
        if plain == _INFINITE and not self._might_be_mended(person):
            return plain
        self.effort += _EFFORT_OF_A_PATH
        key = self._key(person)
        known = self._known.get(key)
        if known is None:
            known = self._known[key] = self._completed(person, plain)
        premium = known[0]
        day = 0
        for move in known[1]:
            if self._fixed[day] != _FREE:
                premium -= self._floor[move]
            elif self._moves.type[move] >= 0:
                self._is_complete = False
            day += 1  # noqa: SIM113 (a C loop)
        return max(0.0, premium)

    def _completed(self, person: int, plain: float) -> Completed:
        fixed = list(self._fixed)
        if plain < _INFINITE and not self._may_gain[person]:
            path = [self._move_on(person, day) for day in range(self.days)]
            found = self.completion.judged(
                person, path, plain + sum([self._floor[m] for m in path])
            )
            if found.path:
                return found
        return self.completion.complete(person, fixed)

    def _key(self, person: int) -> int:
        self._print.restart()
        self._print.add(person)
        for day in range(self.days):
            self._print.add(self._fixed[day] + 1)
        return self._print.value()

    def _move_on(self, person: int, day: int) -> int:
        if self._fixed[day] == _FREE:
            return self._rest[person * self.days + day]
        return self._fixed[day]

    def _walk(self, person: int) -> float:
        """The premium of the loaded line with all its free days off."""
        line_model = self._models[person]
        network, state, premium = line_model.network, line_model.start, 0.0
        for day in range(self.days):
            if state < 0:
                return _INFINITE
            move = self._move_on(person, day)
            arc = line_model.arc(day, state, move)
            state = line_model.after(day, state, arc, move)
            premium += line_model.price[move] - self._floor[move] + network.cost[arc]
        if state < 0:
            return _INFINITE
        for counter in range(line_model.counters):
            premium += self._excess(person, counter, True)
        return premium

    def _excess(self, person: int, counter: int, needs_least: bool) -> float:
        """What the loaded line pays to a counter. Unless it `needs_least`, too little is free."""
        line_model = self._models[person]
        price, value, slot = 0.0, 0, line_model.slot(counter, 0)
        for day in range(self.days):
            value += self._moves.amount(line_model.measure[counter], self._move_on(person, day))
            following = line_model.slot(counter, day + 1) if day + 1 < self.days else -1
            if following != slot:
                if needs_least or value > line_model.most[slot]:
                    price += line_model.excess_price(slot, value)
                value, slot = 0, following
        return price

    def _might_be_mended(self, person: int) -> bool:
        """A quick test of whether fillers could make the loaded line lawful."""
        if not self._may_need_work[person]:
            return False
        line_model = self._models[person]
        for counter in range(line_model.counters):
            if self._excess(person, counter, False) == _INFINITE:
                return False
        for day in range(self.days):
            if self._fixed[day] == _FREE:
                continue
            if line_model.price[self._fixed[day]] == _INFINITE:
                return False
            if (day == 0 or self._fixed[day - 1] == _FREE) and not self._can_run(person, day):
                return False
        return True

    def _can_run(self, person: int, first: int) -> bool:
        """Whether the fixed days in a row from this one on are allowed after any earlier days."""
        line_model = self._models[person]
        for start in range(line_model.network.states[first]):
            state, day = start, first
            while state >= 0 and day < self.days and self._fixed[day] != _FREE:
                move = self._fixed[day]
                state = line_model.after(day, state, line_model.arc(day, state, move), move)
                day += 1
            if state >= 0:
                return True
        return False
