"""An acyclic network over time, built from chains of nodes and from runs of parallel arcs.

A chain is one state of a worker, with a node for each of its times. A run joins two chains at each
time that both allow. Out come the arcs in the order that `PathSums` needs.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpshift.columns.flow.paths import PathSums
from cpshift.runtime.budget import Budget

Numbers = NDArray[np.signedinteger[Any]]
FREE = 0  # the kind of an arc that has no reward
ALWAYS = 2**40  # minutes; beyond any time
_RANKS = 4


class TooLarge(Exception):
    """The network would have more arcs than are allowed."""


class Network:
    """Its arcs are sorted by their heads. Node 0 is the source, and the last node is the sink."""

    def __init__(self, nodes: int, tail: Numbers, head: Numbers, kind: Numbers) -> None:
        self.nodes = nodes
        self.tail, self.kind = tail.astype(np.int32), kind.astype(np.int32)
        self._first = np.searchsorted(head, np.arange(nodes + 1)).astype(np.int32)
        self.paths = PathSums(self._first, self.tail, self.kind)

    def only(self, arcs: NDArray[np.bool_]) -> Network:
        """The network of these arcs, without the nodes that they do not touch."""
        tail = self.tail[arcs]
        head = np.repeat(np.arange(self.nodes, dtype=np.int32), np.diff(self._first))[arcs]
        is_used = np.zeros(self.nodes, bool)
        is_used[tail] = is_used[head] = is_used[0] = is_used[-1] = True
        number = np.cumsum(is_used) - 1
        return Network(int(number[-1]) + 1, number[tail], number[head], self.kind[arcs])


class Chain(NamedTuple):
    """Nodes at every `step` from `first` to `last`. Within a minute, arcs go to a higher `rank`."""

    first: int
    last: int
    rank: int
    step: int = 1


class NetworkBuilder:
    """Chains are named by their index. The first is the source's, and the last the sink's."""

    def __init__(self, chains: list[Chain], most_arcs: int, budget: Budget) -> None:
        self.first, self.last, rank, self._step = np.array(chains, np.int64).T
        sizes = (self.last - self.first) // self._step + 1
        if sizes.sum() > most_arcs:
            raise TooLarge
        self._offset = np.cumsum(sizes) - sizes
        chain, time = _expanded(self.first, sizes, self._step)
        self._number = np.empty(len(time), np.int64)
        self._number[np.argsort(time * _RANKS + rank[chain], kind="stable")] = np.arange(len(time))
        self._arcs: list[Numbers] = []
        self._room, self._budget = most_arcs, budget

    def node(self, chain: ArrayLike, time: ArrayLike) -> Numbers:
        """The chain's last node up to this time, or else its first."""
        at = np.asarray(chain)
        steps = np.maximum(0, np.asarray(time) - self.first[at]) // self._step[at]
        return np.asarray(self._number[self._offset[at] + steps])

    def add_arcs(self, tail: ArrayLike, head: ArrayLike, kind: ArrayLike) -> None:
        """Between nodes."""
        self._arcs.append(np.array(np.broadcast_arrays(tail, head, kind), np.int32))

    def runs(
        self,
        tail: ArrayLike,
        head: ArrayLike,
        minutes: ArrayLike,
        first: ArrayLike = -ALWAYS,
        last: ArrayLike = ALWAYS,
    ) -> tuple[Numbers, Numbers, Numbers, Numbers]:
        """The arcs that leave each `tail` chain from `first` to `last`, and reach its `head`.

        Of each arc: its run's index, its time of leaving, and its two nodes. Of those that would
        arrive before the head's first node, only the last is needed, since a worker can wait.
        """
        self._budget.require_time()
        given = np.broadcast_arrays(tail, head, minutes, first, last)
        tails, heads, takes, since, until = (np.asarray(one, np.int64).ravel() for one in given)
        begin, step = self.first[tails], self._step[tails]
        since = np.maximum(np.maximum(since, self.first[heads] - takes - step + 1), begin)
        since += (begin - since) % step
        until = np.minimum(np.minimum(until, self.last[heads] - takes), self.last[tails])
        sizes = np.maximum(0, (until - since) // step + 1)
        self._room -= int(sizes.sum())
        if self._room < 0:
            raise TooLarge
        run, time = _expanded(since, sizes, step)
        return run, time, self.node(tails[run], time), self.node(heads[run], time + takes[run])

    def add_waiting(self, chains: list[int]) -> None:
        _, _, tail, head = self.runs(chains, chains, self._step[chains])
        self.add_arcs(tail, head, FREE)

    def build(self) -> Network:
        tail, head, kind = np.concatenate(self._arcs, axis=1)
        order = np.argsort(head, kind="stable")
        return Network(len(self._number), tail[order], head[order], kind[order])


def _expanded(first: Numbers, sizes: Numbers, step: Numbers) -> tuple[Numbers, Numbers]:
    """For each member of these arithmetic sequences: its sequence's index, and its value."""
    index = np.repeat(np.arange(len(sizes)), sizes)
    place = np.arange(len(index)) - (np.cumsum(sizes) - sizes)[index]
    return index, np.asarray(first[index] + place * step[index], np.int64)
