"""The board: the decision variables of a plan of tasks, and the changes that a step makes to them.

The model is that of chapter 5 of Herbers' thesis, with a route, start times and a set of options
for each shift. An *option* is a shift type on one day, with one start and length. A *piece* is a
seat, or a part of a split seat. One board lives for a whole search, and steps change it in place.
"""

from __future__ import annotations

from operator import itemgetter
from statistics import fmean

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.bag import Bag
from cpshift.kernel.engine import Engine, Event
from cpshift.kernel.randomness import Random
from cpshift.kernel.ranges import Ranges
from cpshift.kernel.sequences import Sequences
from cpshift.kernel.sets import Sets
from cpshift.kernel.trail import Cells
from cpshift.model.problem import Problem
from cpshift.planning.agenda import Agenda
from cpshift.planning.catalogue import Catalogue
from cpshift.planning.objective import PlanObjective
from cpshift.planning.pieces import Pieces
from cpshift.planning.screens import Screens

_UNPINNED = -(2**40)
# Cost moves in steps, so most moves tie. Two surrogate terms, in shifts' costs, part them.
_TRAVEL_WEIGHT = 1.1  # for travel as long as a shift
_PACKING_WEIGHT = -0.7  # for a shift full of work; it grows with the square of the work


def _travel_share(problem: Problem) -> float:
    """A guess at how much of a full shift is travel: its trips are half as long as random ones."""
    trip = fmean(map(fmean, problem.travel)) / 2
    return trip / (trip + fmean([task.length for task in problem.tasks] or [1]))


class Board:
    """Shifts are kept ready and opened on demand, singly or a team at a time.

    The shifts of a team are consecutive: the first is their `lead`, and there are `members[lead]`
    of them. A single shift is its own lead. `day` is -1 while a shift is closed.

    - `routes`: the pieces on each shift, in order. Breaks are not in it; see `Timeline`.
    - `starts`: when each piece can start.
    - `options`: by lead, the shifts of its day that it can still be. It is priced at the first.
    - `leads`: the open leads of each day, then the closed single shifts, then the closed teams,
      then each day's closed leads that are reserved.
    - `hidden`: by sequence of `leads`, how many of the oldest are offered no work.
    - `home`: by lead, the day for which it is reserved, or -1. It then stands for one real shift.
    - `person`: by shift, who of the problem's `people` works it, or -1.
    """

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem = problem
        self.engine = Engine()
        self.random = Random(seed)
        self.catalogue = Catalogue(problem)
        trail, size = self.engine.trail, problem.scenario.team_size
        singles, teams = problem.shifts_to_keep_ready()
        self.shifts = singles + teams * size
        self.lead = ints_of(
            [*range(singles), *[singles + n - n % size for n in range(teams * size)]]
        )
        self.members = ints(singles, 1) + ints(teams * size, size)
        self._day = Cells(trail, ints(self.shifts, -1))
        self.day = self._day.values
        self.leads = Sequences(self.engine, self.shifts, 2 * self.catalogue.days + 2)
        self.hidden = ints(2 * self.catalogue.days + 2)
        self.home = ints(self.shifts, -1)
        self.options = Sets(self.engine, self.shifts, self.catalogue.widest_day)
        self._pins = Cells(trail, ints(self.shifts * self.catalogue.most_breaks, _UNPINNED))
        self._open = Cells(trail, ints(1))
        self._person = Cells(trail, ints(self.shifts, -1))
        self.person = self._person.values
        self._tells_people_apart = bool(problem.people and problem.scenario.rules)

        self.pieces = Pieces(trail, problem, self.shifts)
        self.routes = Sequences(self.engine, self.pieces.count, self.shifts)
        self.starts = Ranges(self.engine, self.pieces.earliest, self.pieces.latest)
        self.previous_start = ints_of(self.pieces.earliest)  # from before the step; only a hint
        self.previous_break = ints(self.shifts * self.catalogue.most_breaks, _UNPINNED)
        self.empty = Bag(trail, self.shifts)  # the open leads without work
        self.retimed = Event()  # fires for a shift whose route and starts have been propagated
        self.touched = Bag(trail, self.shifts)  # the leads that this step has changed
        self.placed = Bag(trail, self.pieces.count)
        self.waiting = Bag(trail, self.pieces.seats)  # seats with uncovered minutes
        self.divisible = ints(self.pieces.seats)  # 1 where a constraint places the seat in parts
        self.agenda = Agenda(trail, self.pieces.seats)
        self.screens = Screens()

        self._open_objective(problem)
        self._missing = Cells(trail, ints(self.pieces.seats))
        self.missing = self._missing.values
        for seat in range(self.pieces.seats):
            self.drop(seat)
        for shift in reversed(range(self.shifts)):
            if self.lead[shift] == shift:
                self._file_under(shift, self._pool(self.members[shift] > 1))

    def _open_objective(self, problem: Problem) -> None:
        costs = [(problem.usual_cost(option), option) for option in problem.options]
        rates = [(cost / max(1, o.working_minutes), o) for cost, o in costs if cost]
        typical = min(rates, key=itemgetter(0))[1] if rates else None
        # The best-value shift gives the scale for every term that steers the search.
        self.typical_cost = max(1, problem.money(problem.usual_cost(typical) if typical else 1))
        self.typical_minutes = (
            max(1, typical.working_minutes) if typical else self.catalogue.longest
        )
        self.minute_price = problem.money(problem.prices.unassigned_minute)
        by_task = [problem.money(problem.minute_price(task)) for task in range(len(problem.tasks))]
        self.minute_prices = ints_of([by_task[seat.task] for seat in problem.seats])  # by seat
        self.travel_price = problem.money(problem.scenario.travel_price)
        per_minute = self.typical_cost / self.typical_minutes
        if self.travel_price:  # it may outweigh the wage, and sets the scale of a step's gains too
            minutes = self.typical_minutes * _travel_share(problem)
            self.typical_cost += round(self.travel_price * minutes)
        self.objective = PlanObjective(self.engine.trail)
        self.wages = self.objective.cost_part("shifts", self.shifts)
        self.uncovered = self.objective.cost_part("unassigned", self.pieces.seats)
        self.travel_cost = self.objective.cost_part("travel", self.shifts)
        # Under a ceiling on cost, a seat that waits weighs its urgency in place of its penalty.
        self.urgency = ints(self.pieces.seats)
        self.absence = self.objective.surrogate(self.pieces.seats, 1.0)
        self.travel = self.objective.surrogate(self.shifts, _TRAVEL_WEIGHT * per_minute)
        self.packing = self.objective.surrogate(
            self.shifts, _PACKING_WEIGHT * per_minute / self.typical_minutes
        )

    @property
    def ledger(self) -> PlanObjective:
        """The name of `objective` in release 0.1.0."""
        return self.objective

    def open_shifts(self) -> int:
        return self._open.values[0]

    def cheapest(self, lead: int) -> int:
        """The option that a shift is priced at, or -1 if it is closed."""
        first = self.options.first(lead)
        return first + self.catalogue.first[self.day[lead]] if first >= 0 else -1

    def spare(self, team: bool) -> int:
        """A closed lead, or -1."""
        lead = self.leads.first(self._pool(team))
        return lead if lead < self.shifts else -1

    def reserve(self, lead: int, day: int) -> None:
        """From now on this closed lead is no spare, and opens only on this day."""
        self.home[lead] = day
        self._file_under(lead, self.reserved(day))

    def reserved(self, day: int) -> int:
        """The sequence of `leads` that holds the day's closed, reserved ones."""
        return self.catalogue.days + 2 + day

    def are_twins(self, shift: int, other: int) -> bool:
        """Whether two shifts do seats of the same tasks, whole and in the same order."""
        if self.routes.size[shift] != self.routes.size[other]:
            return False
        a, b = self.routes.first(shift), self.routes.first(other)
        while a < self.pieces.count:
            if self.pieces.task[a] != self.pieces.task[b] or not self._moves_as_one(a, b):
                return False
            a, b = self.routes.next[a], self.routes.next[b]
        return True

    def in_lockstep(self, lead: int) -> bool:
        """Whether the whole team does the same, so that one timetable serves every member."""
        if self._tells_people_apart and self.members[lead] > 1:
            return False
        for shift in range(lead + 1, lead + self.members[lead]):
            if not self.are_twins(lead, shift):
                return False
        return True

    def is_empty(self, lead: int) -> bool:
        for shift in range(lead, lead + self.members[lead]):
            if self.routes.size[shift]:
                return False
        return True

    def is_pinned(self, lead: int, number: int) -> bool:
        return self.pin(lead, number) != _UNPINNED

    def pin(self, lead: int, number: int) -> int:
        """The minute at which a pinned break starts."""
        return self._pins.values[lead * self.catalogue.most_breaks + number]

    def pin_break(self, lead: int, number: int, minute: int) -> None:
        """Fixes the start of a break, numbered from 0, for all shifts of a lead."""
        self._pins.set(lead * self.catalogue.most_breaks + number, minute)
        self.retimed.fire(lead)

    def set_person(self, shift: int, person: int) -> None:
        """The constraint that staffs the shifts takes this as a proposal, and may find another."""
        if self.person[shift] != person:
            self._person.set(shift, person)
            self.retimed.fire(shift)

    def open(self, lead: int, day: int) -> None:
        self._open.add(0, self.members[lead])
        self._file_under(lead, day)
        self._renew(lead, day)

    def reopen(self, lead: int) -> None:
        """Takes back every decision but the routes, and closes the shifts if those are empty."""
        if self.is_empty(lead):
            self._open.add(0, -self.members[lead])
            home = self.home[lead]
            self._file_under(
                lead, self.reserved(home) if home >= 0 else self._pool(self.members[lead] > 1)
            )
            self._renew(lead, -1)
        else:
            self._renew(lead, self.day[lead])

    def place(self, piece: int, after: int, day: int) -> bool:
        """Inserts a piece after another or after a route's head, opening the shift if need be."""
        lead = self.lead[self.routes.owner[after]]
        if self.day[lead] < 0:
            self.open(lead, day)
        self.placed.add(piece)
        self._free_start(piece)
        return self.routes.insert(piece, after)

    def lift(self, piece: int) -> None:
        """Takes a piece off its shift, or out of waiting. Its seat costs nothing until decided."""
        self.placed.discard(piece)
        self.routes.reset(piece)
        self.set_missing(self.pieces.seat[piece], 0)

    def drop(self, seat: int) -> None:
        """Leaves a seat uncovered."""
        self.routes.exclude(seat)
        self.set_missing(seat, self.pieces.length[seat])

    def set_missing(self, seat: int, minutes: int) -> None:
        """Prices so many uncovered minutes of a seat."""
        self._missing.set(seat, minutes)
        self.uncovered.set(seat, minutes * self.minute_prices[seat])
        self.absence.set(seat, self._weight(seat, minutes))
        if minutes:
            self.waiting.add(seat)
        else:
            self.waiting.discard(seat)

    def price_of_leaving(self, seat: int, minutes: int) -> int:
        if self.objective.has_ceiling():
            return self._weight(seat, minutes)
        return minutes * self.minute_prices[seat]

    def urge(self, amount: int) -> None:
        """Makes every waiting seat more urgent."""
        for at in range(self.waiting.size()):
            seat = self.waiting.items[at]
            self.urgency[seat] += amount
            self.absence.set(seat, self._weight(seat, self.missing[seat]))

    def _weight(self, seat: int, minutes: int) -> int:
        return self.urgency[seat] // self.pieces.length[seat] * minutes

    def _moves_as_one(self, a: int, b: int) -> bool:
        if max(a, b) >= self.pieces.seats:
            return False
        fixed = self.pieces.earliest[a] == self.pieces.latest[a]
        return fixed or self.agenda.bundle[a] == self.agenda.bundle[b]

    def _pool(self, team: bool) -> int:
        return self.catalogue.days + 1 if team else self.catalogue.days

    def _file_under(self, lead: int, sequence: int) -> None:
        self.leads.reset(lead)
        self.leads.insert(lead, self.leads.head(sequence))

    def _renew(self, lead: int, day: int) -> None:
        """Gives the option, the breaks and the starts their full domains again."""
        offered = self.catalogue.first[day + 1] - self.catalogue.first[day] if day >= 0 else 0
        self.options.reset(lead, offered)
        for number in range(self.catalogue.most_breaks):
            self._pins.set(lead * self.catalogue.most_breaks + number, _UNPINNED)
        for shift in range(lead, lead + self.members[lead]):
            self._day.set(shift, day)
            self.routes.changed.fire(shift)
            piece = self.routes.first(shift)
            while piece < self.pieces.count:
                self._free_start(piece)
                piece = self.routes.next[piece]

    def _free_start(self, piece: int) -> None:
        earliest, latest = self.pieces.earliest[piece], self.pieces.latest[piece]
        if self.starts.lo[piece] != earliest or self.starts.hi[piece] != latest:
            self.previous_start[piece] = self.starts.lo[piece]
            self.starts.reset(piece, earliest, latest)
