"""Layered deterministic automata, as in the cost-regular constraint, with a layer for each day.

`Tabulator` unfolds a `StateMachine` over the days into an `Automaton`. Several are joined by the
product construction, and made small by merging equivalent states, layer by layer from the last. A
line of moves is lawful if it has a path through the result, and the path's cost is the line's
price.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.model.calendar import Option
from cpshift.model.period import Owner, RosterDay
from cpshift.roster.day_options import FIRST_SHIFT, DayOptions
from cpshift.roster.state_machines import StateMachine

Indexes = NDArray[np.int64]
_MOST_MEMORIES = 3000  # of one machine on one day
_MOST_STEPS = 4_000_000  # calls of one machine
_MOVES_BETWEEN_LOOKS = 5000  # at the clock
_MOST_ENTRIES = 12_000_000  # of one automaton


_DECIMALS = 12  # to which two costs must agree to be the same


class TooLargeError(Exception):
    """An automaton would have more states or arcs than is worth building."""


class Layer(NamedTuple):
    """One day's transitions. Moves with the same effect in every state are of one *kind*.

    `next` is the state of the following day, or -1 where the move is not allowed.
    """

    kind: Indexes  # by move
    next: Indexes  # by state and kind
    cost: NDArray[np.float64]  # likewise


class Automaton(NamedTuple):
    """In a cycle the last layer leads to the first. Each owner has a start, or -1."""

    layers: list[Layer]
    starts: Indexes
    cyclic: bool

    def times(self, other: Automaton, require_time: Callable[[], None]) -> Automaton:
        """The product: it allows what both do, at the sum of their costs."""
        # A pair of states, or of kinds, is coded as one number: ours times `big`, plus theirs.
        count, big = len(self.layers), 1 << 32
        pairs = [a.kind * big + b.kind for a, b in zip(self.layers, other.layers, strict=True)]
        kinds = [np.unique(one, return_inverse=True) for one in pairs]

        def join(a: Indexes, b: Indexes) -> Indexes:
            return np.where((a < 0) | (b < 0), -1, a * big + b)

        def at(day: int) -> tuple[Any, Any]:
            """The indexes into our table and into theirs, for the day's pairs."""
            require_time()
            rows, columns = states[day][:, None], kinds[day][0][None, :]
            if rows.size * columns.size * count > _MOST_ENTRIES:
                raise TooLargeError
            return (rows // big, columns // big), (rows % big, columns % big)

        def following(day: int) -> Indexes:
            ours, theirs = at(day)
            return join(self.layers[day].next[ours], other.layers[day].next[theirs])

        starts = join(self.starts, other.starts)
        states = [np.unique(starts[starts >= 0])] * (count + 1)
        while True:  # finds the pairs that can be reached; round a cycle until there are no more
            for day in range(count):
                reached = np.unique(following(day))
                states[day + 1] = reached[reached >= 0]
            if not self.cyclic or np.isin(states[count], states[0]).all():
                break
            states[0] = np.union1d(states[0], states[count])
        states[count] = states[0 if self.cyclic else count]
        layers = []
        for day in range(count):
            ours, theirs = at(day)
            cost = self.layers[day].cost[ours] + other.layers[day].cost[theirs]
            layers.append(Layer(kinds[day][1], _index(states[day + 1], following(day)), cost))
        return Automaton(layers, _index(states[0], starts), self.cyclic).minimal(require_time)

    def recurrent(self) -> Automaton:
        """Of a cycle: without the states that only the first weeks of a line could be in."""
        states, size = [np.arange(len(self.layers[0].next))], -1
        while len(states[-1]) != size:
            states, size = states[-1:], len(states[-1])
            for layer in self.layers:
                reached = np.unique(layer.next[states[-1]])
                states.append(reached[reached >= 0])
        layers = [
            Layer(layer.kind, _index(after, layer.next[own]), layer.cost[own])
            for layer, own, after in zip(self.layers, states, states[1:], strict=False)
        ]
        return Automaton(layers, np.full(len(self.starts), -1), True)

    def minimal(self, require_time: Callable[[], None]) -> Automaton:
        """Joins states with the same future and kinds with the same effect; drops dead ends."""
        count = len(self.layers)
        size = len(self.layers[0].next) if self.cyclic else self.layers[-1].next.max(initial=0) + 1
        last = np.zeros(size, np.int64)
        while True:
            classes, layers = last, self.layers.copy()
            for day in reversed(range(count)):
                require_time()
                kind, following, cost = self.layers[day]
                following = np.append(classes, -1)[following]
                cost = np.where(following < 0, 0, cost.round(_DECIMALS))
                classes, kept = _alike(following, cost, (following >= 0).any(axis=1))
                layers[day] = Layer(kind, following[kept], cost[kept])
            if not self.cyclic or np.array_equal(classes, last):
                break
            last = classes
        for day, (kind, following, cost) in enumerate(layers):
            require_time()
            same, kept = _alike(following.T, cost.T, np.ones(following.shape[1], bool))
            layers[day] = Layer(same[kind], following[:, kept], cost[:, kept])
        return Automaton(layers, np.append(classes, -1)[self.starts], self.cyclic)


def _index(known: Indexes, codes: Indexes) -> Indexes:
    """The place of each code among the sorted `known` ones; -1 stays -1."""
    return np.where(codes < 0, -1, np.searchsorted(known, codes))


def _alike(following: Indexes, cost: NDArray[np.float64], alive: Any) -> tuple[Indexes, list[int]]:
    """Puts equal rows in one class. Gives each row's class (-1 if dead), and each class's first."""
    classes, rows = np.full(len(following), -1), np.flatnonzero(alive)
    both = np.concatenate([following[rows], cost[rows].astype(float).view(np.int64)], axis=1)
    data, size, first = both.tobytes(), both.itemsize * both.shape[1], dict[bytes, int]()
    found = [first.setdefault(data[at * size : (at + 1) * size], at) for at in range(len(rows))]
    kept = list(first.values())
    classes[rows] = np.searchsorted(kept, found)
    return classes, rows[kept].tolist()


class _Row(NamedTuple):
    """What one memory makes of each of a day's moves."""

    memories: list[Hashable]
    which: Indexes  # by move: the index of its next memory, or -1 if it is not allowed
    cost: NDArray[np.float64]


class Tabulator:
    """Makes a machine's automaton, by putting each move to each memory that can be reached.

    A day's *profile* is how its moves look to a machine. Days with one profile share their results.
    """

    def __init__(self, day_options: DayOptions) -> None:
        self._day_options, self._period = day_options, day_options.period
        self._profiles: dict[tuple[Hashable, ...], int] = {}
        self._views: list[tuple[Hashable, ...]] = []
        self._plain = [self._profile(day, None) for day in range(len(day_options.period.dates))]
        self._rows: dict[Hashable, dict[tuple[int, Hashable], _Row]] = {}
        self._automata: dict[Hashable, Automaton] = {}

    def automaton(self, machine: StateMachine, owners: Sequence[Owner]) -> Automaton:
        """It has a start for each owner, which is where their previous shifts have led."""
        memories = [self.start(machine, owner) for owner in owners]
        numbers = {memory: at for at, memory in enumerate(dict.fromkeys(memories))}
        key = machine.label, machine.part, machine.price, tuple(numbers)
        if machine.reading or machine.covers or key not in self._automata:
            self._automata[key] = self._tabulate(machine, list(numbers))
        found = self._automata[key]
        return found._replace(starts=found.starts[[numbers[memory] for memory in memories]])

    def _tabulate(self, machine: StateMachine, memories: Sequence[Hashable]) -> Automaton:
        """With a start for each of these memories."""
        cyclic, count = self._period.cyclic, len(self._plain)
        profiles = self._plain
        if machine.reading:
            profiles = [self._number(views) for views in machine.reading.views]
        elif machine.covers:
            profiles = [self._profile(day, machine.covers) for day in range(count)]
        known: list[dict[Hashable, int]] = [{} for _ in range(count)]
        known.append(known[0] if cyclic else {})
        starts = [known[0].setdefault(memory, len(known[0])) for memory in memories]
        rows: list[list[tuple[Indexes, NDArray[np.float64]]]] = [[] for _ in range(count)]
        interval = 1 + _MOVES_BETWEEN_LOOKS * count // len(self._day_options.duties)
        while any(len(rows[day]) < len(known[day]) for day in range(count)):
            for day, after in enumerate(known[1:]):
                if len(known[day]) > _MOST_MEMORIES:
                    raise TooLargeError
                for at, memory in enumerate(list(known[day])[len(rows[day]) :]):
                    if not at % interval:
                        self._day_options.require_time()
                    row = self._row(machine, profiles[day], memory)
                    numbers = [after.setdefault(one, len(after)) for one in row.memories]
                    rows[day].append((np.array([*numbers, -1])[row.which], row.cost))
        layers = []
        for day, own in enumerate(rows):
            self._day_options.require_time()
            moves = len(self._views[profiles[day]])
            following = np.array([row for row, _ in own], np.int64).reshape(-1, moves)
            cost = np.array([row for _, row in own], float).reshape(-1, moves)
            kinds = machine.reading.kinds[day] if machine.reading else np.arange(moves)
            layers.append(Layer(kinds, following, cost))
        return Automaton(layers, np.array(starts), cyclic).minimal(self._day_options.require_time)

    def _profile(self, day: int, covers: Callable[[Option], bool] | None) -> int:
        self._day_options.require_time()
        day_options, off = self._day_options, self._period.day_off(self._period.dates[day])
        views = [off, off._replace(is_absent=not self._period.cyclic)]
        for move in day_options.moves(day)[FIRST_SHIFT:]:
            duty = day_options.duties[move]
            is_seen = covers is None or (duty is not None and covers(duty.option))
            views.append(RosterDay(*off[:3], day_options.shifts[move]) if is_seen else off)
        return self._number(tuple(views))

    def _number(self, views: tuple[Hashable, ...]) -> int:
        number = self._profiles.setdefault(views, len(self._profiles))
        if number == len(self._views):
            self._views.append(views)
        return number

    def start(self, machine: StateMachine, owner: Owner) -> Any:
        """The machine's memory after the owner's previous shifts."""
        memory: Hashable = None
        if machine.reads_past:
            past = machine.reading.past(owner) if machine.reading else self._past(machine, owner)
            for view in past:
                memory = machine.step(memory, view)[0]
        return memory

    def _past(self, machine: StateMachine, owner: Owner) -> Iterator[RosterDay]:
        period = self._period
        for day, option in zip(period.past_dates, owner.past, strict=False):
            is_seen = option and (machine.covers is None or machine.covers(option))
            shift = period.day_shift(option) if option and is_seen else None
            is_absent = machine.reads_past_absences and period.is_absent_on(owner, day)
            yield period.day_off(day)._replace(shift=shift, is_absent=is_absent)

    def _row(self, machine: StateMachine, profile: int, memory: Hashable) -> _Row:
        rows = self._rows.setdefault((machine.label, machine.part), {})
        if (profile, memory) not in rows:
            views = self._views[profile]
            if len(rows) * len(views) > (machine.most_steps or _MOST_STEPS):
                raise TooLargeError
            results = [machine.step(memory, view) for view in views]
            is_hard, memories = machine.price == math.inf, dict[Hashable, int]()
            which = [
                -1 if amount and is_hard else memories.setdefault(after, len(memories))
                for after, amount in results
            ]
            cost = np.array([amount for _, amount in results], float) * (
                0 if is_hard else machine.price
            )
            rows[profile, memory] = _Row(list(memories), np.array(which), cost)
        return rows[profile, memory]
