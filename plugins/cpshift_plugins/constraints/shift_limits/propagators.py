"""Limits on the number and the share of shifts. Minimums are hard; a maximum is priced or hard.

Options that count towards the same limits on the same day are of one *kind*.
"""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.kernel import floats_of, ints, ints_of, packed
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.engine import Propagator
from cpshift.kernel.trail import Cells
from cpshift.planning import Constraint, Problem
from cpshift.planning.board import Board
from cpshift.planning.neighbourhood import Neighbourhood
from cpshift.planning.objective import ObjectiveTerm

_ROUNDING = 1e-9
_RETYPE, _FILL, _PAY = 0, 1, 2


def _ceiling(value: float) -> int:
    """Rounds up, but not for the last bits of a float."""
    whole = int(min(value, 1e9))
    return whole + 1 if value - whole > _ROUNDING else whole


class Kinds:
    """Tables by kind: its `day`, its least `cost`, and the `mask` of its options.

    The limits that a kind bears on are `limit[at[kind] : at[kind + 1]]`. For the kind -1, which
    stands for no shift, loops over them are empty.
    """

    def __init__(self, board: Board) -> None:
        problem, catalogue = board.problem, board.catalogue
        limits = problem.scenario.shift_limits
        belongs = problem.limits_of_option
        options: dict[tuple[int, frozenset[int], frozenset[int]], list[int]] = {}
        for day in range(catalogue.days):
            for option in range(catalogue.first[day], catalogue.first[day + 1]):
                options.setdefault((day, *belongs[option]), []).append(option)
        kind_of = {option: kind for kind, group in enumerate(options.values()) for option in group}
        shared = {n for n, x in enumerate(limits) if x.min_share or x.max_share is not None}
        days = [day for day, _, _ in options]
        self.count = len(options)
        self.of_option = ints_of([kind_of[option] for option in range(len(kind_of))])
        self.day = ints_of(days)
        self.first_of_day = ints_of([*map(days.index, range(catalogue.days)), self.count])
        self.cost = ints_of([catalogue.cost[group[0]] for group in options.values()])
        self.mask = ints_of(
            [
                catalogue.masks.add([option - catalogue.first[day] for option in group])
                for (day, _, _), group in options.items()
            ]
        )
        # For each kind, the limits that it bears on, and whether they count it.
        bearing = [sorted(counted | (pooled & shared)) for _, counted, pooled in options]
        self.at, self.limit = packed(bearing)
        self.counted = ints_of(
            [n in key[1] for key, row in zip(options, bearing, strict=True) for n in row]
        )


class Counts(Propagator):
    """Counts each shift as the kind of its cheapest option, which is what it will be if let alone.

    Until the excess is accepted, only shifts that have no other kind left are charged for, and
    only against `max`: one more shift can always lift a share's cap. `pressure` estimates what it
    would cost to put every limit right. Shifts above a hard maximum are `forbidden`, and can never
    be accepted.
    """

    def __init__(self, board: Board, kinds: Kinds) -> None:
        super().__init__(board.engine, board.shifts, 3)
        problem, trail = board.problem, board.engine.trail
        limits = problem.scenario.shift_limits
        self._board = board
        self._kinds = kinds
        self._min = ints_of([x.min for x in limits])
        self._max = ints_of([board.shifts if x.max is None else x.max for x in limits])
        self._min_share = floats_of([x.min_share for x in limits])
        self._max_share = floats_of([1 if x.max_share is None else x.max_share for x in limits])
        self._penalty = problem.money(problem.prices.shift_limit)
        self._is_hard = ints_of([x.hard for x in limits])
        # The pressure of a forbidden shift: more than any other choice of a kind costs.
        self._hard_pressure = (
            10 * problem.scenario.team_size * max(board.catalogue.cost, default=0) + 1
        )
        self._hard_pressure += self._penalty * len(limits)
        self._broken = 0  # the limit that made `propagate` fail
        self._inside_cost = ints(len(limits), -1)  # of the cheapest shift that the limit counts
        self._outside_cost = ints(len(limits), -1)
        for kind in range(kinds.count):
            for at in range(kinds.at[kind], kinds.at[kind + 1]):
                limit, cost = kinds.limit[at], kinds.cost[kind]
                if kinds.counted[at] and not 0 <= self._inside_cost[limit] <= cost:
                    self._inside_cost[limit] = cost
                if not kinds.counted[at] and not 0 <= self._outside_cost[limit] <= cost:
                    self._outside_cost[limit] = cost
        self._likely = Cells(trail, ints(board.shifts, -1))
        self._certain = Cells(trail, ints(board.shifts, -1))
        self._count = Cells(trail, ints(len(limits)))
        self._pool = Cells(trail, ints(len(limits)))
        self._certain_count = Cells(trail, ints(len(limits)))
        self._accepted = Cells(trail, ints(1))
        self._cost = board.objective.cost_part("shift_limits", len(limits))
        self.lacking = ObjectiveTerm(trail, len(limits))
        self.excess = ObjectiveTerm(trail, len(limits))
        self.forbidden = ObjectiveTerm(trail, len(limits))
        self.pressure = ObjectiveTerm(trail, len(limits))
        self._reprice_all()
        board.options.changed.subscribe(self)

    def propagate(self, lead: int) -> bool:
        board, kinds = self._board, self._kinds
        option, size = board.cheapest(lead), board.members[lead]
        kind = certain = kinds.of_option[option] if option >= 0 else -1
        if kind >= 0 and not board.options.is_within(lead, board.catalogue.masks, kinds.mask[kind]):
            certain = -1
        if kind != self._likely.values[lead] or certain != self._certain.values[lead]:
            self._count_certain(self._certain.values[lead], -size)
            self._count_certain(certain, size)
            self._count_likely(self._likely.values[lead], -size)
            self._count_likely(kind, size)
            self._likely.set(lead, kind)
            self._certain.set(lead, certain)
            for at in range(kinds.at[max(certain, 0)], kinds.at[certain + 1]):
                limit = kinds.limit[at]
                if self._is_hard[limit] and self._certain_count.values[limit] > self._max[limit]:
                    self._broken = limit
                    return False
        return True

    def reason(self) -> str:
        limit = self._board.problem.scenario.shift_limits[self._broken]
        return f"the hard shift limit {limit.id} has a maximum of {limit.max}"

    def is_lawful(self) -> bool:
        return not self.lacking.total() and not self.forbidden.total()

    def is_undecided(self, lead: int) -> bool:
        return self._likely.values[lead] != self._certain.values[lead]

    def is_accepted(self) -> bool:
        return self._accepted.values[0] == 1

    def accept(self, accepted: bool) -> None:
        if accepted != self.is_accepted():
            self._accepted.set(0, accepted)
            self._reprice_all()

    def paid(self) -> int:
        return self._cost.total()

    def unpaid(self) -> int:
        return self._penalty * self.excess.total() - self.paid()

    def relief(self, lead: int, kind: int) -> int:
        """The fall in pressure if this lead, or a new shift for -1, were of this kind."""
        trail, before = self.engine.trail, self.pressure.total()
        mark = trail.mark()
        if lead >= 0:
            self._count_likely(self._likely.values[lead], -self._board.members[lead])
        self._count_likely(kind, self._board.members[lead] if lead >= 0 else 1)
        after = self.pressure.total()
        trail.undo(mark)
        return before - after

    def would_help(self, kind: int) -> bool:
        """Whether one more shift of this kind brings some limit nearer to being met."""
        kinds = self._kinds
        for at in range(kinds.at[kind], kinds.at[kind + 1]):
            limit = kinds.limit[at]
            if kinds.counted[at] and self.lacking.entries[limit]:
                return True
            dilutes = not kinds.counted[at] and self._max_share[limit] > 0
            if dilutes and self._above_share(limit) and not self.lacking.total():
                return True
        return False

    def _count_certain(self, kind: int, change: int) -> None:
        kinds = self._kinds
        for at in range(kinds.at[max(kind, 0)], kinds.at[kind + 1]):
            self._certain_count.add(kinds.limit[at], change * kinds.counted[at])

    def _count_likely(self, kind: int, change: int) -> None:
        kinds = self._kinds
        for at in range(kinds.at[max(kind, 0)], kinds.at[kind + 1]):
            self._count.add(kinds.limit[at], change * kinds.counted[at])
            self._pool.add(kinds.limit[at], change)
            self._reprice(kinds.limit[at])

    def _above_share(self, limit: int) -> int:
        cap = int(self._max_share[limit] * self._pool.values[limit] + _ROUNDING)
        return max(0, self._count.values[limit] - cap)

    def _reprice_all(self) -> None:
        for limit in range(len(self._min)):
            self._reprice(limit)

    def _reprice(self, limit: int) -> None:
        count, pool = self._count.values[limit], self._pool.values[limit]
        lacking = max(0, self._min[limit] - count)
        short = self._min_share[limit] * pool - count
        if short > _ROUNDING:  # each shift that fills the share adds to the pool as well
            lacking = max(lacking, 1, _ceiling(short / max(1 - self._min_share[limit], 0.01)))
        above_max = max(0, count - self._max[limit])
        excess = max(above_max, self._above_share(limit))
        penalty = self._hard_pressure if self._is_hard[limit] else self._penalty
        remedy = penalty * (excess - above_max)
        if remedy and self._outside_cost[limit] >= 0 and self._max_share[limit] > 0.01:
            dilution = _ceiling(count / self._max_share[limit] - pool)
            remedy = min(remedy, dilution * (self._outside_cost[limit] + 1))
        self.lacking.set(limit, lacking)
        filling = lacking * (max(0, self._inside_cost[limit]) + 1)
        self.pressure.set(limit, filling + penalty * above_max + remedy)
        if self._is_hard[limit]:
            self.forbidden.set(limit, excess)
            return
        self.excess.set(limit, excess)
        certain = max(0, self._certain_count.values[limit] - self._max[limit])
        self._cost.set(limit, self._penalty * (excess if self.is_accepted() else certain))


class Balancing(Brancher):
    """While a limit is broken: gives a shift another kind, adds an empty one, or pays."""

    def __init__(self, board: Board, kinds: Kinds, counts: Counts) -> None:
        self._board = board
        self._kinds = kinds
        self._counts = counts

    def branch(self, choices: Choices) -> bool:
        counts = self._counts
        settled = counts.is_lawful() and (counts.is_accepted() or not counts.excess.total())
        if settled or self._board.agenda.partial:
            return False
        lead = self._best_to_retype()
        if lead >= 0:
            self._offer_kinds(choices, lead)
            return True
        for kind in range(self._kinds.count):
            if counts.would_help(kind):
                choices.add(self._kinds.cost[kind], -counts.relief(-1, kind), _FILL, kind)
        if counts.is_lawful():
            choices.add(counts.unpaid(), counts.paid() - counts.pressure.total(), _PAY)
        return True

    def apply(self, action: int, kind: int, lead: int, d: int) -> bool:
        board = self._board
        if action == _PAY:
            self._counts.accept(True)
            return True
        if action == _FILL:
            lead = board.spare(False)
            if lead < 0:
                board.agenda.truncated = True
                return False
            board.open(lead, self._kinds.day[kind])
        return board.options.keep(lead, board.catalogue.masks, self._kinds.mask[kind])

    def _best_to_retype(self) -> int:
        """The touched lead that relieves the limits most for its price; -1 if none pays."""
        board, best, best_gain = self._board, -1, 0
        for at in range(board.touched.size()):
            lead = board.touched.items[at]
            if not self._counts.is_undecided(lead):
                continue
            if board.agenda.exhaustive:
                return lead
            day = board.day[lead]
            for kind in range(self._kinds.first_of_day[day], self._kinds.first_of_day[day + 1]):
                rise = self._wage_rise(lead, kind)
                gain = self._counts.relief(lead, kind) - rise if rise >= 0 else 0
                if gain > best_gain:
                    best, best_gain = lead, gain
        return best

    def _offer_kinds(self, choices: Choices, lead: int) -> None:
        day = self._board.day[lead]
        for kind in range(self._kinds.first_of_day[day], self._kinds.first_of_day[day + 1]):
            rise = self._wage_rise(lead, kind)
            if rise >= 0:
                choices.add(rise, -self._counts.relief(lead, kind), _RETYPE, kind, lead)

    def _wage_rise(self, lead: int, kind: int) -> int:
        """Negative if the lead has no option of this kind."""
        board, mask = self._board, self._kinds.mask[kind]
        found = board.options.first_in(lead, board.catalogue.masks, mask, mask, mask)
        if found < 0:
            return -1
        cost = board.catalogue.cost[board.catalogue.first[board.day[lead]] + found]
        return cost * board.members[lead] - board.wages.entries[lead]


class ShiftLimits(Constraint):
    """Absolute and relative limits on the number of shifts."""

    name = "shift_limits"

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(problem.scenario.shift_limits)

    def post(self) -> None:
        self._kinds = Kinds(self.board)
        self._counts = Counts(self.board, self._kinds)

    def branchers(self) -> Iterable[tuple[int, Brancher]]:
        return [(self.COUNTING, Balancing(self.board, self._kinds, self._counts))]

    def released(self, neighbourhood: Neighbourhood) -> None:
        self._counts.accept(False)
