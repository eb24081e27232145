"""The fixpoint engine: events wake propagators, which run until nothing changes.

This is the propagation loop of any constraint solver, with a queue for each priority. In go the
propagators that changes to domains have scheduled. Out comes a state in which none can prune more,
or a failure.
"""

from __future__ import annotations

from cpshift.kernel.arrays import Ints, doubled_ints, ints
from cpshift.kernel.trail import Trail

_PRIORITIES = 6


class _Queue:
    """First in, first out, of (propagator, key) pairs."""

    def __init__(self) -> None:
        self.entries = ints(64)
        self.head = 0
        self.tail = 0

    def push(self, propagator: int, key: int) -> None:
        if self.tail == len(self.entries):
            self.entries = doubled_ints(self.entries)
        self.entries[self.tail] = propagator
        self.entries[self.tail + 1] = key
        self.tail += 2


class Engine:
    """Owns the trail and the queue. After a failure, `culprit` is the propagator that failed."""

    def __init__(self) -> None:
        self.trail = Trail()
        self.culprit: Propagator | None = None
        self.round = 1  # changes whenever a fixpoint is reached or given up
        self._propagators: list[Propagator] = []
        self._queues = [_Queue() for _ in range(_PRIORITIES)]
        self._urgent = _PRIORITIES  # no queue before this one holds anything

    def fixpoint(self) -> bool:
        """Runs all that is scheduled. After False the state is only fit for `undo`."""
        while self._urgent < _PRIORITIES:
            queue = self._queues[self._urgent]
            if queue.head == queue.tail:
                queue.head = queue.tail = 0
                self._urgent += 1
                continue
            propagator = self._propagators[queue.entries[queue.head]]
            key = queue.entries[queue.head + 1]
            if not propagator.propagate(key):
                self.culprit = propagator
                self._abandon()
                return False
            queue.head += 2
            propagator._queued[key] = 0
        self.round += 1
        return True

    def undo(self, mark: int) -> None:
        """Returns to a mark on the trail, and drops whatever was scheduled."""
        self._abandon()
        self.trail.undo(mark)

    def _abandon(self) -> None:
        """Empties the queues."""
        while self._urgent < _PRIORITIES:
            queue = self._queues[self._urgent]
            while queue.head < queue.tail:
                propagator = self._propagators[queue.entries[queue.head]]
                propagator._queued[queue.entries[queue.head + 1]] = 0
                queue.head += 2
            queue.head = queue.tail = 0
            self._urgent += 1
        self.round += 1


class Propagator:
    """One relation, posted `keys` times: once for each row, route or group that it binds.

    Priorities run from 0, which goes first, to 5.
    """

    def __init__(self, engine: Engine, keys: int, priority: int = 0) -> None:
        if not 0 <= priority < _PRIORITIES:
            raise ValueError(f"priority is {priority}; give one from 0 to {_PRIORITIES - 1}")
        self.engine = engine
        self._priority = priority
        self._queue = engine._queues[priority]
        self._queued = ints(keys)
        self._number = len(engine._propagators)
        engine._propagators.append(self)

    def propagate(self, key: int) -> bool:
        """Prunes for one key, and returns False if the relation cannot hold.

        It must leave nothing more to prune for that key: its own changes do not wake it again.
        """
        raise NotImplementedError

    def reason(self) -> str:
        """Why `propagate` last failed, in words for a user."""
        return f"{type(self).__name__} forbids it"

    def schedule(self, key: int) -> None:
        """Has the next fixpoint call `propagate(key)`, once however often it is asked for."""
        if not self._queued[key]:
            self._queued[key] = 1
            self._queue.push(self._number, key)
            self.engine._urgent = min(self.engine._urgent, self._priority)


class _Subscription:
    """One entry of an event's linked list of propagators."""

    def __init__(
        self, propagator: Propagator, via: Ints | None, older: _Subscription | None
    ) -> None:
        self.propagator = propagator
        self.direct = via is None
        self.via = ints(1) if via is None else via
        self.older = older


class Event:
    """Something that happens to the variables of one block."""

    def __init__(self) -> None:
        self._newest: _Subscription | None = None

    def subscribe(self, propagator: Propagator, via: Ints | None = None) -> None:
        """Wakes the propagator for key `via[variable]`, unless that is negative.

        Without `via` the key is the variable. `via` is read when the event fires, so the values of
        reversible cells will do.
        """
        self._newest = _Subscription(propagator, via, self._newest)

    def fire(self, variable: int) -> None:
        """Schedules the subscribers, because this has happened to the variable."""
        subscription = self._newest
        while subscription is not None:
            key = variable if subscription.direct else subscription.via[variable]
            if key >= 0:
                subscription.propagator.schedule(key)
            subscription = subscription.older
