"""The time-space network of what a worker can do between leaving the depot and coming back.

In go clusters of tasks, and the starts, ends and breaks of some shift options. Out comes a network
that has a path for every lawful shift with a task. It also has paths that join one option's start
to another's end, or take any number of breaks.

The chains, in the order of a path:

| Chain | The worker |
|---|---|
| out | is still at the depot |
| arrived | has come to a cluster |
| inside | has done a certain set of its tasks, and will do another |
| working | is in a part of a splittable task, past its least length, and cannot wait |
| leaving | has done the last task of this visit to the cluster |
| idle | is at a place, some time after a cluster there has closed; in steps of `GRID` |
| home | is back at the depot |
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cpshift.columns.flow.network import ALWAYS, FREE, Chain, Network, NetworkBuilder, Numbers
from cpshift.columns.flow.work import GRID, Cluster, Stint
from cpshift.runtime.budget import Budget

_SOURCE, _OUT, _HOME = 0, 1, 2  # chains
_DEPOT = 0
_WORKS, _SETS_OFF, _IDLES, _ARRIVES = range(4)  # ranks: a trip may take no time
_ORIGINS_AT_ONCE = 200  # whose trips to all clusters are worked out together


class Events(NamedTuple):
    """The kinds of the arcs on which shifts start, end and take breaks, by minute.

    `breaks` is by length, and then by the multiple of `GRID` at or before the break's start.
    """

    starts: Mapping[int, int]
    ends: Mapping[int, int]
    breaks: Mapping[int, Mapping[int, int]]


class Trips(NamedTuple):
    """By origin and destination."""

    minutes: Numbers
    kind: Numbers


class _Origin(NamedTuple):
    """A chain from which trips start. None leads to the `barred` one."""

    chain: int
    place: int
    allowance: int
    barred: int = _SOURCE


class Routes:
    """`out` and `home` give the node at the depot for each of the events' starts and ends."""

    def __init__(
        self,
        clusters: Sequence[Cluster],
        events: Events,
        trips: Trips,
        most_arcs: int,
        budget: Budget,
    ) -> None:
        self._clusters, self._events, self._trips = clusters, events, trips
        self._begin, self._end = min(events.starts), max(events.ends)
        # Idling rounds times down and forgets allowances. After so long, that gains little.
        self._lingering = max([0, *events.breaks, *(cluster.allowance for cluster in clusters)])
        self._chains = [
            Chain(self._begin - 1, self._begin - 1, _SETS_OFF),
            Chain(self._begin, self._end, _SETS_OFF),
            Chain(self._begin, self._end, _ARRIVES),
        ]
        self._tasks: list[tuple[int, ...]] = []  # runs: as `NetworkBuilder.runs` takes, and a kind
        self._arrived: list[int] = []
        self._leaving: list[int] = []
        self._inside: list[int] = []
        for cluster in clusters:
            self._add_cluster(cluster)
        self._idle = self._add_idle_chains()
        after = max(chain.last for chain in self._chains) + 1
        sink = self._add_chain(after, after, _ARRIVES)
        builder = NetworkBuilder(self._chains, most_arcs, budget)
        self.out = {minute: int(builder.node(_OUT, minute)) for minute in events.starts}
        self.home = {minute: int(builder.node(_HOME, minute)) for minute in events.ends}
        builder.add_arcs(_SOURCE, [*self.out.values()], [*events.starts.values()])
        builder.add_arcs([*self.home.values()], builder.node(sink, after), [*events.ends.values()])
        builder.add_waiting([at for at, one in enumerate(self._chains) if one.rank != _WORKS])
        if clusters:
            self._add_tasks(builder)
            self._add_trips(builder)
            self._add_breaks(builder)
        self.network: Network = builder.build()

    def _add_chain(self, first: int, last: int, rank: int, step: int = 1) -> int:
        self._chains.append(Chain(first, last, rank, step))
        return len(self._chains) - 1

    def _add_cluster(self, cluster: Cluster) -> None:
        stints = cluster.stints
        first, last = min(one.first for one in stints), max(one.last for one in stints)
        arrived = self._add_chain(first, last, _ARRIVES)
        ends = max(one.last + one.length for one in (*stints, *(cluster.extensions or ())))
        closes = ends + self._lingering
        opens = min(one.first + one.length for one in stints)
        leaving = self._add_chain(opens, closes + -closes % GRID, _SETS_OFF)
        self._arrived.append(arrived)
        self._leaving.append(leaving)
        if cluster.extensions is None:
            for stint in stints:
                self._add_stint(arrived, leaving, stint)
            self._add_memory(cluster, arrived, leaving)
            return
        working = self._add_chain(opens, ends, _WORKS)
        for stint in stints:
            self._add_stint(arrived, working, stint)
        for stint in cluster.extensions:
            self._add_stint(working, working, stint)
        self._add_stint(working, leaving, Stint(opens, ends, 0, FREE))

    def _add_memory(self, cluster: Cluster, arrived: int, leaving: int) -> None:
        """A chain for each set of the cluster's tasks after which another can be done."""
        stay = int(self._trips.minutes[cluster.end_place, cluster.place])
        stints = {1 << at: stint for at, stint in enumerate(cluster.stints)}
        chain_of = {0: arrived}
        for done in range(1, 2 ** len(stints) - 1):
            ways, ends = [], []
            for bit, stint in stints.items():
                if done & bit and (before := chain_of.get(done ^ bit)) is not None:
                    trip = 0 if before == arrived else stay
                    start = max(stint.first, self._chains[before].first + trip)
                    if start <= stint.last:
                        ways.append((before, stint, trip))
                        ends.append(start + stint.length)
            others = [stint for bit, stint in stints.items() if not done & bit]
            last = max(stint.last for stint in others) - stay
            if not ways or min(ends) > last:
                continue
            chain_of[done] = inside = self._add_chain(min(ends), last, _ARRIVES)
            self._inside.append(inside)
            for before, stint, trip in ways:
                self._add_stint(before, inside, stint, trip)
            for stint in others:
                self._add_stint(inside, leaving, stint, stay)

    def _add_stint(self, tail: int, head: int, stint: Stint, trip: int = 0) -> None:
        times = trip + stint.length, stint.first - trip, stint.last - trip
        self._tasks.append((tail, head, *times, stint.kind))

    def _add_idle_chains(self) -> dict[int, int]:
        """By place."""
        closing = [self._chains[chain].last for chain in self._leaving]
        last = max([self._end + -self._end % GRID, *closing])
        first: dict[int, int] = {}
        for cluster, closes in zip(self._clusters, closing, strict=True):
            first[cluster.end_place] = min(closes, first.get(cluster.end_place, ALWAYS))
        return {place: self._add_chain(since, last, _IDLES, GRID) for place, since in first.items()}

    def _add_tasks(self, builder: NetworkBuilder) -> None:
        *runs, kind = np.array(self._tasks, np.int64).T
        run, _, tail, head = builder.runs(*runs)
        builder.add_arcs(tail, head, kind[run])

    def _add_trips(self, builder: NetworkBuilder) -> None:
        """A stint starts late by its allowance. That is given back if the last task has less."""
        clusters, idle = self._clusters, self._idle
        goals = np.array([*self._arrived, _HOME])
        places = np.array([*(cluster.place for cluster in clusters), _DEPOT])
        allowances = np.array([*(cluster.allowance for cluster in clusters), 0])
        origins = [_Origin(_OUT, _DEPOT, 0, _HOME)]
        origins += [_Origin(chain, place, ALWAYS) for place, chain in idle.items()]
        for cluster, arrived, leaving in zip(clusters, self._arrived, self._leaving, strict=True):
            # A worker may come straight back to a splittable task, for another part.
            barred = arrived if cluster.extensions is None else _SOURCE
            origins.append(_Origin(leaving, cluster.end_place, cluster.allowance, barred))
        for at in range(0, len(origins), _ORIGINS_AT_ONCE):
            chain, place, allowance, not_to = np.array(origins[at : at + _ORIGINS_AT_ONCE]).T
            is_open = builder.first[chain, None] <= builder.last[goals]
            origin, goal = np.nonzero(is_open & (not_to[:, None] != goals))
            trips = place[origin], places[goal]
            lag = self._trips.minutes[trips] + np.maximum(0, allowances[goal] - allowance[origin])
            run, _, tail, head = builder.runs(chain[origin], goals[goal], lag)
            builder.add_arcs(tail, head, self._trips.kind[trips][run])
        closes = builder.last[self._leaving]
        idling = builder.node([idle[cluster.end_place] for cluster in clusters], closes)
        builder.add_arcs(builder.node(self._leaving, closes), idling, FREE)

    def _add_breaks(self, builder: NetworkBuilder) -> None:
        """A break is taken where the worker last was."""
        anywhere = [_OUT, *self._inside, *self._leaving, *self._idle.values()]
        idle = [self._idle[cluster.end_place] for cluster in self._clusters]
        for length, kinds in self._events.breaks.items():
            first, last = min(kinds), max(kinds) + GRID - 1
            kind_at = np.array([kinds.get(minute, -1) for minute in range(first, last, GRID)])
            overruns = np.maximum(first, builder.last[self._leaving] - length + 1)
            for _, time, tail, head in (
                builder.runs(anywhere, anywhere, length, first, last),
                builder.runs(self._leaving, idle, length, overruns, last),
            ):
                kind = kind_at[(time - first) // GRID]
                builder.add_arcs(tail[kind >= 0], head[kind >= 0], kind[kind >= 0])
