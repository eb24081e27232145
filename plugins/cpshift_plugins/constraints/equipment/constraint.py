"""Posts the equipment's propagators, and keeps the final timetable within the counts."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from itertools import product

from cpshift.kernel import Brancher
from cpshift.planning import Constraint, Link, Neighbourhood, Problem, Stop, Timetable
from cpshift_plugins.constraints.equipment.fields import stock_of
from cpshift_plugins.constraints.equipment.needs import Need, NeedTable
from cpshift_plugins.constraints.equipment.propagators import (
    EquipmentScreen,
    Profiles,
    Resolving,
    Timetabling,
)


class SharedEquipment(Constraint):
    """A cumulative resource for each kind of equipment."""

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        """Not if there is so much of everything that no timetable can run short."""
        return bool(NeedTable(problem).needs)

    def post(self) -> None:
        self._table = NeedTable(self.board.problem)
        self._profiles = Profiles(self.board, self._table)
        Timetabling(self._profiles)
        self.board.screens.add(EquipmentScreen(self._profiles))

    def branchers(self) -> Iterable[tuple[int, Brancher]]:
        # Crews fix their starts wherever it suits their shifts, so the equipment goes before them.
        return [(self.TIMING - 1, Resolving(self._profiles))]

    def widen(self, neighbourhood: Neighbourhood) -> None:
        self._profiles.widen(neighbourhood)

    def links(self, timetable: Timetable) -> Iterator[Link]:
        stops: dict[int, list[Stop]] = defaultdict(list)  # by task
        for own in timetable.stops.values():
            for stop in own:
                if stop.piece >= 0:
                    stops[self.board.pieces.task[stop.piece]].append(stop)
        for kind in stock_of(self.board.problem.scenario):
            needs = [need for need in self._table.needs if need.kind is kind and stops[need.task]]
            for earlier, later in _handovers(needs, stops, kind.count):
                for first, second in product(stops[earlier], stops[later]):
                    yield Link(first, second, first.length)


def _handovers(
    needs: list[Need], stops: dict[int, list[Stop]], count: int
) -> Iterator[tuple[int, int]]:
    """Pairs of tasks, of which the first passes a unit on to the second.

    Any timetable that keeps these orders keeps the count: they are a partial order schedule, made
    by chaining (Policella et al., 2007). A task takes the units that have been free the longest.
    """
    events = []
    for need in needs:
        own = stops[need.task]
        events.append((min(stop.start for stop in own), True, need.task, need.units))
        events.append((max(stop.start + stop.length for stop in own), False, need.task, need.units))
    free = deque([(-1, count)])  # the task that gave units back, or -1, and their number
    for _, takes, task, units in sorted(events):
        if not takes:
            free.append((task, units))
            continue
        while units and free:
            giver, given = free.popleft()
            if given > units:
                free.appendleft((giver, given - units))
            units -= min(units, given)
            if giver >= 0:
                yield giver, task
