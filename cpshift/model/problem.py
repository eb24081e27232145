"""A scenario in whole numbers: minutes, indexes and scaled money."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.capacity import most_parts
from cpshift.model.fields import on_day
from cpshift.model.minimums import Membership, memberships, usable
from cpshift.model.period import Owner
from cpshift.model.prices import prices
from cpshift.model.scenario import Scenario, Task
from cpshift.model.setting import Setting

_MOST_UNITS = 10**18  # of money; a few times as much still fits in 64 bits
_FINER = (1, 3, 10, 30, 100, 300)
_LAST_BITS = 1e-15  # the share of a price that floating point itself loses
_FOR_RULES = 32  # empty shifts a day that a rule may call for, such as supervisors


class Seat(NamedTuple):
    """One worker's share of a task."""

    task: int
    number: int


class Problem:
    """Tasks, seats, places, days and options are named by their index in the lists here.

    `options` are sorted by day, then cheapest first. Place 0 is the depot.
    """

    # For a subclass: those who are to work the shifts, and constraints for a search's own board.
    people: Sequence[Owner] = ()
    constraints: Sequence[type[Any]] = ()

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.setting = Setting(scenario)
        self.calendar = self.setting.calendar
        self.tasks = scenario.tasks
        self.earliest_start = [self.calendar.minute(task.start) for task in self.tasks]
        self.latest_start = [self.calendar.minute(task.last_start) for task in self.tasks]
        self.seats = [
            Seat(at, number)
            for at, task in enumerate(self.tasks)
            for number in range(1, task.workers + 1)
        ]
        self.place, self.end_place, self.travel = self._places()
        offered = self.calendar.all_options()
        self.options = sorted(self._usable(offered), key=self._rank)
        self.days: list[date] = sorted({option.day for option in self.options})
        self.prices = prices(scenario, offered)
        self.scale = self._scale()

    @cached_property
    def seat_index(self) -> dict[tuple[str, int], int]:
        """By task id and seat number."""
        return {(self.tasks[seat.task].id, seat.number): at for at, seat in enumerate(self.seats)}

    @cached_property
    def limits_of_option(self) -> list[Membership]:
        return memberships(self.scenario.shift_limits, self.options)

    @cached_property
    def first_alike(self) -> list[int]:
        """For each seat, the first one that could take its place in any plan."""
        sizes = Counter((seat.task, self.team_group(at)) for at, seat in enumerate(self.seats))
        firsts: dict[tuple[int, int], int] = {}
        return [
            firsts.setdefault((seat.task, sizes[seat.task, self.team_group(at)]), at)
            if not self.is_splittable(at)
            else at
            for at, seat in enumerate(self.seats)
        ]

    @cached_property
    def reach(self) -> list[list[int]]:
        """For each option, in order of time, the tasks that it is on duty for and may hold."""
        starts = self.earliest_start
        least = [min(task.min_split or task.length, task.length) for task in self.tasks]
        ends = [self.latest_start[at] + task.length for at, task in enumerate(self.tasks)]
        in_order = sorted(range(len(starts)), key=starts.__getitem__)
        sorted_starts = [starts[task] for task in in_order]
        closing = list(accumulate((ends[task] for task in in_order), max))
        found = []
        for option in self.options:
            first = bisect_right(closing, option.start)
            tasks = [
                task
                for task in in_order[first : bisect_left(sorted_starts, option.end)]
                if starts[task] + least[task] <= option.end
                and ends[task] - least[task] >= option.start
            ]
            if (listed := option.shift_type.qualifications) is not None:
                allowed = set(listed)
                tasks = [t for t in tasks if allowed.issuperset(self.tasks[t].qualifications)]
            found.append(tasks)
        return found

    @cached_property
    def cost_step(self) -> int:
        """Every total is a multiple of so many units, apart from what rules and site features add.

        So a bound that ignores those may be rounded up to it, but no other. 0 if there is no step.
        """
        return 0 if self._rounding(self.scale) else math.gcd(*map(self.money, self._amounts))

    def least_true_cost(self, optimum: float) -> float:
        """A bound on every plan's total, from the optimum at the prices rounded to whole units."""
        return optimum * max(0, 1 - 2 * self._rounding(self.scale))

    def usual_cost(self, option: Option) -> float:
        """What it is likely to cost in the end, where its `cost` is only the least."""
        return option.cost

    def includes(self, days: list[str] | None, day: int) -> bool:
        """Whether the `days` of an item in the scenario include this day."""
        return on_day(days, self.days[day])

    def money(self, amount: float) -> int:
        """An amount in the solver's whole units. Only a price that nothing can incur is capped."""
        return min(round(amount * self.scale), _MOST_UNITS)

    def task_of(self, seat: int) -> Task:
        return self.tasks[self.seats[seat].task]

    def minute_price(self, task: int) -> float:
        """Of leaving a minute of it uncovered."""
        return self.prices.unassigned_minute * self.tasks[task].priority

    def travel_cost(self, tasks: Sequence[int]) -> float:
        """Of a shift that does these tasks in this order."""
        if not (price := self.scenario.travel_price):
            return 0
        origins = [0, *(self.end_place[task] for task in tasks)]
        goals = [*(self.place[task] for task in tasks), 0]
        return price * sum(self.travel[a][b] for a, b in zip(origins, goals, strict=True))

    def is_splittable(self, seat: int) -> bool:
        return self.task_of(seat).is_splittable

    def allowance(self, task: int) -> int:
        """By how many minutes a task may overlap the one before or after it."""
        given = self.tasks[task]
        return min(given.max_overlap, min(given.min_split or given.length, given.length) // 2)

    def most_parts(self, seat: int) -> int:
        return most_parts(self.task_of(seat))

    def team_group(self, seat: int) -> tuple[str, int] | None:
        """Seats with the same group go to one team. None if the seat may go to any shift."""
        task, size = self.task_of(seat), self.scenario.team_size
        if size > 1 and task.subcrew is not None:
            return task.subcrew, -1
        if size > 1 and task.workers > 1 and task.min_split is None:
            return task.id, (self.seats[seat].number - 1) // size
        return None

    def shifts_to_keep_ready(self) -> tuple[int, int]:
        """The most single shifts, and the most teams, that a plan can need."""
        groups: Counter[tuple[str, int] | None] = Counter()
        for seat in range(len(self.seats)):
            groups[self.team_group(seat)] += max(1, self.most_parts(seat))
        singles = groups.pop(None, 0)
        limits = self.scenario.shift_limits
        required = sum(limit.min for limit in limits)
        # Empty shifts may be needed to reach a share, or be cheaper than exceeding one.
        factors = [1 / (1 - limit.min_share) for limit in limits if 0 < limit.min_share < 1]
        factors += [1 / limit.max_share for limit in limits if limit.max_share]
        staffed = singles + len(groups) * self.scenario.team_size + required
        spare = min(math.ceil(staffed * sum(factors)), 2 * staffed + 1000)
        spare += len(self.days) * _FOR_RULES if self.scenario.rules else 0
        return singles + required + spare + 1, len(groups)

    def _places(self) -> tuple[list[int], list[int], list[list[int]]]:
        """Where each task starts, where it ends, and the minutes between those places."""
        travel = self.scenario.travel
        if travel is None:
            return [0] * len(self.tasks), [0] * len(self.tasks), [[0]]
        used = {travel.depot: 0}
        place = [used.setdefault(task.location or travel.depot, len(used)) for task in self.tasks]
        ends = [used.setdefault(t.last_location or travel.depot, len(used)) for t in self.tasks]
        index = {name: at for at, name in enumerate(travel.locations)}
        rows = [index[name] for name in used]
        return place, ends, [[travel.minutes[a][b] for b in rows] for a in rows]

    def _rank(self, option: Option) -> tuple[date, float, float, int]:
        """The order of the options. Of two that cost the same, the longer comes first."""
        return option.day, option.cost, self.usual_cost(option), option.start - option.end

    def _usable(self, options: list[Option]) -> list[Option]:
        limits = self.scenario.shift_limits
        if not any(limit.min_share for limit in limits):
            return options
        kinds = memberships(limits, options)
        allowed = usable(limits, set(kinds))
        return [option for option, kind in zip(options, kinds, strict=True) if kind in allowed]

    def _scale(self) -> float:
        """Units to one of money: enough to give shifts eight digits, unless a total would overflow.

        It is a little more where that makes every price whole, such as a third of an hour's wage.
        """
        scenario = self.scenario
        dearest = max((option.cost for option in self.options), default=0) or 1
        if scenario.travel_price:  # a shift may travel all the time
            longest = max((option.end - option.start for option in self.options), default=0)
            dearest += scenario.travel_price * longest
        singles, teams = self.shifts_to_keep_ready()
        per_shift = (
            dearest
            + self.prices.shift_limit * len(scenario.shift_limits)
            + self.prices.qualification_limit * len(scenario.qualifications.limits)
        )
        minutes = sum(task.length * task.workers * task.priority for task in self.tasks)
        worst = (singles + teams * scenario.team_size) * per_shift
        worst += minutes * self.prices.unassigned_minute
        digits = min(
            7 - math.floor(math.log10(dearest)), math.floor(math.log10(_MOST_UNITS / worst))
        )
        plain = float(10 ** min(digits, 18))
        scales = [plain * factor for factor in _FINER if plain * factor * worst <= _MOST_UNITS]
        return next((scale for scale in scales if not self._rounding(scale)), plain)

    @cached_property
    def _amounts(self) -> set[float]:
        costs = {option.cost for option in self.options}
        uncovered = map(self.minute_price, range(len(self.tasks)))
        return costs | {*self.prices, *uncovered, self.scenario.travel_price}

    def _rounding(self, scale: float) -> float:
        """The largest share by which a price changes if it is rounded to whole units."""
        units = [amount * scale for amount in self._amounts if amount]
        share = max((abs(round(exact) - exact) / exact for exact in units), default=0)
        return share if share > _LAST_BITS else 0
