"""The propagator that keeps a person on every open shift.

The assignment is a *support*, as a matching is for all-different: it shows that the shifts can be
worked, and is mended when one of them changes. A shift whose person can no longer work it goes to
one who is free. If there is none, an ejection chain takes a shift from somebody else, and finds a
person for that one. Options for which nobody is found are removed, and without any the shift fails.

The effort for one shift is capped, so a failure proves nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from cpshift.kernel.arrays import floats_of, ints, ints_of
from cpshift.kernel.engine import Propagator
from cpshift.planning.board import Board
from cpshift.planning.screens import Screen, Screens
from cpshift.staffing.fairness import Fairness
from cpshift.staffing.lines import Lines
from cpshift.staffing.skills import Skills

_INFINITE = math.inf
# What one shift may have taken, in walks along a line, when each of these is given up.
_EFFORT_TO_IMPROVE = 60  # on a person who is found
_EFFORT_FOR_OPTIONS = 150
_EFFORT_TO_EJECT = 200
_EFFORT_TO_SEE_ALL = 1000  # for one option, while nobody is found
_EFFORT_OF_SHARES = 3
_EFFORT_BETWEEN_LOOKS = 10_000  # at the clock
_REACH = 6  # days between a shift and one that it may eject
_NOISE = 1021  # a prime
_ROUNDING = 2  # money units


class Matching(Propagator):
    """Keyed by lead. `Board.person` is the holder, or else a proposal that is taken if it can be.

    - `usual`, by shift: the person who had it in an old plan, or -1. Another costs `change_price`,
      and is not allowed if the shift `is_locked`.
    - `objection`: what rules charge for a shift, an option and a person, if any reads the person.
    - `care`: how many times the usual effort a shift gets. With 0 nothing is ejected.
    - While it `is_loyal`, a shift stays with its holder if it can, though another might cost less.
    - `salt` settles ties. It is drawn once for a step, since a search must be able to replay one.
    """

    def __init__(
        self,
        board: Board,
        lines: Lines,
        skills: Skills,
        fairness: Fairness | None,
        moves: Sequence[int],
        versatility: Sequence[float],
    ) -> None:
        """`moves` is by option. Of two who cost the same, the less versatile is preferred."""
        super().__init__(board.engine, board.shifts, 3)
        self._board, self._lines, self._skills = board, lines, skills
        self._fairness = fairness
        self._move_of = ints_of([*moves, -1])
        self._versatility = floats_of(versatility)
        self.usual, self.is_locked = ints(board.shifts, -1), ints(board.shifts)
        self.changes = board.objective.cost_part("changes", board.shifts)
        self.change_price = self.salt = 0
        self.care = 1
        self.is_loyal = False
        self.objection: Callable[[int, int, int], float] | None = None
        self._shift = 0  # the last one that needed a person
        self._began = 0  # the lines' effort, when that was taken up
        self._next_look = _EFFORT_BETWEEN_LOOKS
        self._may_go_on = False  # whether the chain that is being tried may get longer
        self._rise = 0.0  # with the person whom `_best_person` has last returned
        self._person = self._option = -1  # what `_best_offer` has last found
        self._first_found = -1  # the cheapest option for which it found anybody
        board.retimed.subscribe(self, board.lead)
        board.options.changed.subscribe(self)

    def propagate(self, lead: int) -> bool:
        board = self._board
        shift, option = lead, board.cheapest(lead)
        while shift < lead + board.members[lead]:
            if board.day[lead] < 0:
                self._unseat(shift)
                board.set_person(shift, -1)
            elif not self._is_staffed(shift, option):
                self._take_up(shift)
                if not self._staff(shift):
                    return False
                if board.cheapest(lead) != option and board.members[lead] > 1:
                    shift = lead - 1  # the team's other shifts have not seen this option yet
                option = board.cheapest(lead)
            shift += 1
        return True

    def reason(self) -> str:
        if self.is_locked[self._shift]:
            return "the shift's person cannot work it, with their skills, leave and terms"
        return "nobody can work the shift, with their skills, leave and terms"

    def _take_up(self, shift: int) -> None:
        """Now and then it looks at the clock, since a careful step can be slow."""
        self._shift, self._began = shift, self._lines.effort
        if self._began >= self._next_look:
            self._next_look = self._began + _EFFORT_BETWEEN_LOOKS
            self._board.agenda.require_time()

    def _is_staffed(self, shift: int, option: int) -> bool:
        board, lines = self._board, self._lines
        person = lines.holder(shift)
        if person < 0 or person != board.person[shift]:
            return False
        if lines.move[lines.cell[shift]] != self._move_of[option]:
            return False
        if lines.fillers.contains(shift):
            return board.routes.size[shift] == 0
        if not self._may_take(shift, person, option):
            return False
        return self.objection is None or self.objection(shift, option, person) == 0

    def _staff(self, shift: int) -> bool:
        board, lines, self._may_go_on = self._board, self._lines, False
        wanted = board.person[shift] if board.person[shift] >= 0 else self.usual[shift]
        is_proposal = wanted >= 0 and wanted != lines.holder(shift)
        self._unseat(shift)
        if is_proposal and self._impose(shift, wanted):
            return True
        cheapest = board.cheapest(board.lead[shift])
        price = self._best_offer(shift, wanted, False, False)
        person, option = self._person, self._option
        if self._first_found != cheapest and self._eject_for(shift, cheapest, price, False):
            return True
        if person >= 0:
            self._seat(shift, person, option)
            return True
        return self.care > 1 and (self._eject_at_any_price(shift) or self._eject_twice(shift))

    def _eject_at_any_price(self, shift: int) -> bool:
        """Both this shift and the one that it ejects may take dearer options."""
        option, self._began = self._board.cheapest(self._board.lead[shift]), self._lines.effort
        while option >= 0 and self._has_effort(_EFFORT_TO_EJECT):
            if self._eject_for(shift, option, _INFINITE, True):
                return True
            option = self._next_option(shift, option)
        return False

    def _eject_twice(self, shift: int) -> bool:
        """The ejected shift may in its turn eject another."""
        self._began, self._may_go_on = self._lines.effort, True
        option = self._board.cheapest(self._board.lead[shift])
        is_seated = self._eject_for(shift, option, _INFINITE, False)
        self._may_go_on = False
        return is_seated

    def _impose(self, shift: int, person: int) -> bool:
        """Gives the shift to this person at any price, if need be in place of another of theirs."""
        cheapest = self._board.cheapest(self._board.lead[shift])
        if not self._may_take(shift, person, cheapest):
            return False
        self._best_offer(shift, person, True, False)
        option = self._option
        if self._first_found != cheapest and self._eject_from(
            person, shift, cheapest, _INFINITE, True
        ):
            return True
        if option >= 0:
            self._seat(shift, person, option)
        return option >= 0

    def _best_offer(self, shift: int, wanted: int, keeps_person: bool, keeps_option: bool) -> float:
        """Sets `_person` and `_option` to the cheapest pair that ejects nothing, or to -1.

        Returns what they cost in all. Dearer options are only tried with the person found first.
        """
        lines, cost = self._lines, self._board.catalogue.cost
        option = self._board.cheapest(self._board.lead[shift])
        best, saving = _INFINITE, 0
        self._person = self._option = self._first_found = -1
        while option >= 0 and cost[option] - saving + _ROUNDING < best:
            if self._person >= 0 or keeps_person:
                person = wanted if keeps_person else self._person
                rise = self._price(shift, person, option, best - cost[option])
            else:
                person = self._best_person(shift, option, wanted)
                rise = self._rise
            if cost[option] + rise < best:
                if self._person < 0:
                    self._first_found, saving = option, lines.most_saving(person)
                best, self._person, self._option = cost[option] + rise, person, option
            if keeps_option or not self._has_effort(_EFFORT_FOR_OPTIONS):
                break
            option = self._next_option(shift, option)
        return best

    def _best_person(self, shift: int, option: int, wanted: int) -> int:
        """Of those who are free for the option; `wanted` wins a tie. It sets `_rise`."""
        lines = self._lines
        best, best_rise, best_rank = -1, _INFINITE, _INFINITE
        if wanted >= 0:
            best_rise = best_rank = self._price(shift, wanted, option, _INFINITE)
            best = wanted if best_rise < _INFINITE else -1
        is_ideal = best_rise <= _ROUNDING and self._fairness is None and not lines.fillers.size()
        if best < 0 or not (is_ideal or (self.is_loyal and self.objection is None)):
            lines.effort += 1 + lines.people // 32  # for looking at each of them
            for turn in range(lines.people):
                person = (turn + self.salt) % lines.people
                if person == wanted or not self._skills.able.contains(shift, person):
                    continue
                tie = self._tie_break(person)
                rise = self._price(shift, person, option, best_rank - tie)
                if rise + tie < best_rank:
                    best, best_rise, best_rank = person, rise, rise + tie
                if not self._has_effort(_EFFORT_TO_IMPROVE if best >= 0 else _EFFORT_TO_SEE_ALL):
                    break
        self._rise = best_rise
        return best

    def _price(self, shift: int, person: int, option: int, below: float) -> float:
        """Beyond the option's own cost. Infinite if the person is not free, or not `below` this."""
        lines, move = self._lines, self._move_of[option]
        if lines.work_on(person, lines.day_of(move)) >= 0:
            return _INFINITE
        price = self._change(shift, person)
        least = lines.least_rise(person, move)
        if least == _INFINITE or not self._may_take(shift, person, option):
            return _INFINITE
        if self._fairness is not None:
            lines.effort += _EFFORT_OF_SHARES
            price += self._fairness.rise(person, move)
        if price + least >= below:
            return _INFINITE
        price += lines.rise(person, move, -1)
        if price < below and self.objection is not None:
            price += self.objection(shift, option, person)
        return price

    def _eject_for(self, shift: int, option: int, below: float, may_retype: bool) -> bool:
        """Seats the shift by an ejection that costs less than `below` in all, if it finds one."""
        people = self._lines.people
        if not self.care or self._board.catalogue.cost[option] + _ROUNDING >= below:
            return False
        for turn in range(people):
            person = (turn + self.salt + shift) % people
            if not self._may_take(shift, person, option):
                continue
            if self._eject_from(person, shift, option, below, may_retype):
                return True
            if not self._has_effort(_EFFORT_TO_EJECT):
                break
        return False

    def _eject_from(
        self, person: int, shift: int, option: int, below: float, may_retype: bool
    ) -> bool:
        """Tries the person's shift of that day, or else each of their shifts on the days around."""
        lines, move = self._lines, self._move_of[option]
        day = lines.day_of(move)
        if lines.least_rise(person, move) == _INFINITE:
            return False
        reach = 0 if lines.work_on(person, day) >= 0 else _REACH
        for other in range(max(0, day - reach), min(lines.days, day + reach + 1)):
            victim = lines.work_on(person, other)
            if victim < 0 or victim == self._shift or self.is_locked[victim]:
                continue
            if lines.rise(person, move, other) == _INFINITE:
                continue
            if self._exchange(shift, person, option, victim, below, may_retype):
                return True
        return False

    def _exchange(
        self, shift: int, person: int, option: int, victim: int, below: float, may_retype: bool
    ) -> bool:
        """The person works the shift in place of the victim, which goes to whoever is free."""
        board, trail = self._board, self._board.engine.trail
        if board.lead[victim] == board.lead[shift]:
            may_retype = False
        mark, before = trail.mark(), board.objective.cost()
        price = 1.0 * board.catalogue.cost[option]
        if self.objection is not None and self.objection(shift, option, person) > 0:
            return False
        self._unseat(victim)
        self._seat(shift, person, option)
        if board.day[victim] < 0:  # it has been closed, and its turn has not come yet
            return True
        price += self._best_offer(victim, -1, False, not may_retype)
        price -= board.catalogue.cost[board.cheapest(board.lead[victim])]
        if price + board.objective.cost() - before < below:
            self._seat(victim, self._person, self._option)
            return True
        if self._may_go_on:
            self._may_go_on = False
            is_seated = self._eject_for(victim, board.cheapest(board.lead[victim]), below, False)
            self._may_go_on = True
            if is_seated:
                return True
        trail.undo(mark)
        return False

    def _seat(self, shift: int, person: int, option: int) -> None:
        """Removes the cheaper options, so that the board prices this one."""
        board, lead = self._board, self._board.lead[shift]
        while board.cheapest(lead) != option:
            board.options.remove(lead, board.options.first(lead))
        self._lines.give(shift, person, self._move_of[option])
        board.set_person(shift, person)
        self.changes.set(shift, int(self._change(shift, person)))

    def _unseat(self, shift: int) -> None:
        self._lines.take_back(shift)
        self.changes.set(shift, 0)

    def _may_take(self, shift: int, person: int, option: int) -> bool:
        """As far as skills and locks go."""
        if not self._skills.able.contains(shift, person):
            return False
        if self.is_locked[shift] and person != self.usual[shift]:
            return False
        return self._skills.last_until(shift, person, self._board.catalogue.end[option])

    def _change(self, shift: int, person: int) -> float:
        return self.change_price if 0 <= self.usual[shift] != person else 0

    def _tie_break(self, person: int) -> float:
        """Above `_ROUNDING`, and far below any real price."""
        noise = (person + self.salt) * (person + 1) * 7919 % _NOISE / _NOISE
        return _ROUNDING * (1 + noise + self._versatility[person])

    def _next_option(self, shift: int, option: int) -> int:
        board = self._board
        first = board.catalogue.first[board.day[shift]]
        following = board.options.first_from(board.lead[shift], option - first + 1)
        return first + following if following >= 0 else -1

    def _has_effort(self, effort: int) -> bool:
        return self._lines.effort - self._began < effort * max(1, self.care)


class PeopleScreen(Screen):
    """Refuses a shift for which nobody would have the skills, and favours what may save a filler.

    While it `is_hopeful`, a new shift is expected to replace a filler that is on the board.
    """

    def __init__(self, board: Board, lines: Lines, skills: Skills) -> None:
        super().__init__()
        self._board, self._lines, self._skills = board, lines, skills
        self._dearest = max(board.catalogue.cost, default=0)
        self.is_hopeful = False

    def begin(self, piece: int, screens: Screens) -> bool:
        return True

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        lines = self._lines
        if not self._skills.allows(shift, piece):
            return _INFINITE
        if self._board.day[shift] < 0:
            may_save = lines.unfilled.size() or (self.is_hopeful and lines.fillers.size())
            return -self._dearest if may_save else 0
        person = lines.holder(shift) if lines.unfilled.size() else -1
        if person >= 0 and lines.unfilled.contains(person):
            return -min(self._dearest, lines.premiums.entries[person])
        return 0.0
