"""Qualifications: what a shift may hold, how many shifts may hold one, and the preferred mix."""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.kernel import ints, ints_of, packed
from cpshift.kernel.engine import Propagator
from cpshift.kernel.trail import Cells
from cpshift.planning import Constraint, Problem
from cpshift.planning.board import Board
from cpshift.planning.screens import Screen, Screens

_REFUSED = float("inf")
_MIX_UNITS = 10**6
# The weights of terms that only steer the search, in typical shift costs.
_MIX_WEIGHT = 0.01  # for the least preferred mix on a shift
_HOLDER_WEIGHT = 0.07  # for a shift that holds a limited qualification


class Holdings:
    """Works out the set of qualifications that one shift holds."""

    def __init__(self, board: Board) -> None:
        self._board = board
        names = sorted({name for task in board.problem.tasks for name in task.qualifications})
        self.number = {name: at for at, name in enumerate(names)}
        self.names = names
        needs = [
            sorted({self.number[n] for n in task.qualifications}) for task in board.problem.tasks
        ]
        self.needs_at, self.needs = packed(needs)
        self.held = ints(len(names))
        self.count = 0
        self._seen_in = ints(len(names))
        self._gathering = 0

    def numbered(self, groups: Iterable[list[str]]) -> list[list[int]]:
        """A qualification that no task needs is -1, which no shift holds."""
        return [[self.number.get(name, -1) for name in group] for group in groups]

    def gather(self, shift: int) -> None:
        """Lists what the shift holds as the first `count` of `held`. `add` extends that list."""
        routes = self._board.routes
        self._gathering += 1
        self.count = 0
        piece = routes.first(shift)
        while piece < routes.nodes:
            self.add(piece)
            piece = routes.next[piece]

    def add(self, piece: int) -> None:
        task = self._board.pieces.task[piece]
        for at in range(self.needs_at[task], self.needs_at[task + 1]):
            if not self.holds(self.needs[at]):
                self._seen_in[self.needs[at]] = self._gathering
                self.held[self.count] = self.needs[at]
                self.count += 1

    def needs_any(self, piece: int) -> bool:
        task = self._board.pieces.task[piece]
        return self.needs_at[task] < self.needs_at[task + 1]

    def holds(self, qualification: int) -> bool:
        return qualification >= 0 and self._seen_in[qualification] == self._gathering


class Groups:
    """Lists of qualifications, to be found when a shift holds one in full."""

    def __init__(self, holdings: Holdings, groups: list[list[str]]) -> None:
        self._holdings = holdings
        self._at, self._members = packed(holdings.numbered(groups))

    def first_held(self) -> int:
        for group in range(len(self._at) - 1):
            at = self._at[group]
            while at < self._at[group + 1] and self._holdings.holds(self._members[at]):
                at += 1
            if at == self._at[group + 1]:
                return group
        return -1


class Qualified(Propagator):
    """Enforces the cap, the incompatible lists and each type's own list, and scores the mix."""

    def __init__(self, board: Board, holdings: Holdings) -> None:
        super().__init__(board.engine, board.shifts, 1)
        rules = board.problem.scenario.qualifications
        self._board = board
        self._holdings = holdings
        self._cap = rules.max_per_shift or len(holdings.names)
        self._incompatible = Groups(holdings, rules.incompatible)
        worst_first = sorted([(p.preference, p.qualifications) for p in rules.preferences])
        self._preferences = Groups(holdings, [group for _, group in worst_first])
        self._dislike = ints_of([round(_MIX_UNITS * (1 / p - 1)) for p, _ in worst_first])
        weight = _MIX_WEIGHT * board.typical_cost / max(1, max(self._dislike, default=1))
        self._mix = board.objective.tie_break(board.shifts, weight, order=1, per_shift=True)
        self._allowed = ints_of(self._masks_by_day_and_qualification())
        board.routes.changed.subscribe(self)

    def _masks_by_day_and_qualification(self) -> list[int]:
        catalogue, number = self._board.catalogue, self._holdings.number
        if all(kind.qualifications is None for kind in self._board.problem.scenario.shift_types):
            return []
        masks = []
        for day in range(catalogue.days):
            options = self._board.problem.options[catalogue.first[day] : catalogue.first[day + 1]]
            lists = [option.shift_type.qualifications for option in options]
            unrestricted = catalogue.masks.add([at for at, own in enumerate(lists) if own is None])
            listing: dict[str, list[int]] = {name: [] for name in number}
            for at, own in enumerate(lists):
                for name in number.keys() & (own or []):
                    listing[name].append(at)
            masks += [catalogue.masks.add(listing[name], unrestricted) for name in number]
        return masks

    def propagate(self, shift: int) -> bool:
        board, holdings = self._board, self._holdings
        holdings.gather(shift)
        if not self.is_legal():
            return False
        if len(self._allowed):
            for at in range(holdings.count):
                mask = self._mask(board.day[shift], holdings.held[at])
                if not board.options.keep(board.lead[shift], board.catalogue.masks, mask):
                    return False
        group = self._preferences.first_held()
        self._mix.set(shift, self._dislike[group] if group >= 0 else 0)
        return True

    def is_legal(self) -> bool:
        """Whether any one shift may hold what has been gathered."""
        return self._holdings.count <= self._cap and self._incompatible.first_held() < 0

    def can_take(self, shift: int, qualification: int) -> bool:
        """Whether an option is left that may hold this qualification."""
        board = self._board
        if not len(self._allowed) or board.day[shift] < 0:
            return True
        mask = self._mask(board.day[shift], qualification)
        return (
            board.options.first_in(board.lead[shift], board.catalogue.masks, mask, mask, mask) >= 0
        )

    def reason(self) -> str:
        holdings = self._holdings
        names = ", ".join([holdings.names[holdings.held[at]] for at in range(holdings.count)])
        if holdings.count > self._cap:
            return f"it needs {names}, and max_per_shift allows a shift only {self._cap}"
        if not self.is_legal():
            return f"it needs qualifications that are incompatible: {names}"
        return f"no shift type that is on duty for it may hold its qualifications: {names}"

    def _mask(self, day: int, qualification: int) -> int:
        return self._allowed[day * len(self._holdings.held) + qualification]


class Holders(Propagator):
    """Counts the shifts that hold each limited qualification, and prices those above the limit."""

    def __init__(self, board: Board, holdings: Holdings) -> None:
        super().__init__(board.engine, board.shifts, 1)
        problem, trail = board.problem, board.engine.trail
        limits = problem.scenario.qualifications.limits
        self._board = board
        self._holdings = holdings
        self._qualification = ints_of([holdings.number.get(x.qualification, -1) for x in limits])
        self._max = ints_of([limit.max for limit in limits])
        days = range(len(problem.days))
        self._at, self._of_day = packed(
            [[n for n, x in enumerate(limits) if problem.includes(x.days, day)] for day in days]
        )
        self._width = max([0] + [self._at[d + 1] - self._at[d] for d in days])
        self._counted_in = Cells(trail, ints(board.shifts * self._width, -1))  # limits, by shift
        self._penalty = problem.money(problem.prices.qualification_limit)
        self._cost = board.objective.cost_part("qualification_limits", len(limits))
        self._count = board.objective.surrogate(len(limits), _HOLDER_WEIGHT * board.typical_cost)
        if limits:
            board.routes.changed.subscribe(self)

    def propagate(self, shift: int) -> bool:
        day = self._board.day[shift]
        self._holdings.gather(shift)
        for slot in range(self._width):
            limit = self._limit(day, slot)
            if limit >= 0 and not self._holdings.holds(self._qualification[limit]):
                limit = -1
            before = self._counted_in.values[shift * self._width + slot]
            if limit != before:
                self._counted_in.set(shift * self._width + slot, limit)
                self._add(before, -1)
                self._add(limit, 1)
        return True

    def price_of_one_more(self, day: int, qualification: int) -> float:
        price = 0.0
        for slot in range(self._width):
            limit = self._limit(day, slot)
            if limit >= 0 and self._qualification[limit] == qualification:
                full = self._count.entries[limit] >= self._max[limit]
                price += self._count.weight + (self._penalty if full else 0)
        return price

    def _limit(self, day: int, slot: int) -> int:
        if day < 0 or self._at[day] + slot >= self._at[day + 1]:
            return -1
        return self._of_day[self._at[day] + slot]

    def _add(self, limit: int, change: int) -> None:
        if limit >= 0:
            count = self._count.entries[limit] + change
            self._count.set(limit, count)
            self._cost.set(limit, self._penalty * max(0, count - self._max[limit]))


class QualificationScreen(Screen):
    """Refuses a shift that may not hold what a piece needs, and prices each new holder."""

    def __init__(self, holdings: Holdings, qualified: Qualified, holders: Holders) -> None:
        super().__init__()
        self._holdings = holdings
        self._qualified = qualified
        self._holders = holders

    def begin(self, piece: int, screens: Screens) -> bool:
        return self._holdings.needs_any(piece)

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        holdings = self._holdings
        holdings.gather(shift)
        old = holdings.count
        holdings.add(piece)
        if holdings.count > old and not self._qualified.is_legal():
            return _REFUSED
        price = 0.0
        for at in range(old, holdings.count):
            if not self._qualified.can_take(shift, holdings.held[at]):
                return _REFUSED
            price += self._holders.price_of_one_more(day, holdings.held[at])
        return price


class QualificationConstraint(Constraint):
    """Qualifications: cap, incompatibility, per-type lists, limits and preferences."""

    name = "qualifications"

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        scenario = problem.scenario
        restricted = bool(scenario.qualifications.model_dump(exclude_defaults=True)) or any(
            kind.qualifications is not None for kind in scenario.shift_types
        )
        return restricted and any(task.qualifications for task in problem.tasks)

    def post(self) -> None:
        holdings = Holdings(self.board)
        qualified, holders = Qualified(self.board, holdings), Holders(self.board, holdings)
        self.board.screens.add(QualificationScreen(holdings, qualified, holders))
