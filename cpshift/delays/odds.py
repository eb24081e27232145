"""Tables from which the expected clash of two tasks is read in constant time.

Each class of flights has a distribution of delays: its record, smoothed by a Gaussian kernel.
Two flights' delays are taken as independent, so their difference is found by convolution.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import numpy as np

from cpshift.delays.records import DelayRecord, ServedFlights
from cpshift.kernel.arrays import Floats, Ints, ints_of
from cpshift.model.problem import Problem

LONGEST = 360  # minutes; a longer delay counts as this
_SMOOTHING = 0.15  # of a delay, by which it is spread, since few flights are very late


class Odds:
    """For each pair of classes, the distribution of the second's delay less the first's.

    `share` has its cumulative probabilities, and `mean` its partial expectations, for each minute
    from -`LONGEST` to `LONGEST`. By task, `flight` has its flight or -1, and `kind` its class, one
    of `kinds`. Class 0 is never late.
    """

    def __init__(self, problem: Problem, served: ServedFlights, record: DelayRecord) -> None:
        flights = [served.of_task.get(task.id, (-1, False))[0] for task in problem.tasks]
        pools = {flight: record.like(served.flights[flight]) for flight in flights if flight >= 0}
        distinct = {id(pool): pool for pool in pools.values()}
        number = {key: at for at, key in enumerate(distinct, 1)}
        self.flight: Ints = ints_of(flights)
        self.kind: Ints = ints_of(
            number[id(pools[flight])] if flight >= 0 else 0 for flight in flights
        )
        chances = [_chances([0], 1)]
        chances += [
            _chances([one.departure for one in pool if one], len(pool))
            for pool in distinct.values()
        ]
        self.kinds = len(chances)
        gaps = np.array(
            [np.convolve(second, first[::-1]) for first in chances for second in chances]
        )
        self.share = _flat(gaps.cumsum(axis=1))
        self.mean = _flat((gaps * np.arange(-LONGEST, LONGEST + 1)).cumsum(axis=1))


def _chances(delays: Sequence[int], flights: int) -> np.ndarray:
    """Of each delay, by minute. They add up to less than 1 if flights were cancelled."""
    minutes, found = np.arange(LONGEST + 1), np.zeros(LONGEST + 1)
    distinct, counts = np.unique(np.minimum(delays, LONGEST), return_counts=True)
    for delay, count in zip(distinct, counts, strict=True):
        bell = np.exp(-0.5 * ((minutes - delay) / (0.01 + _SMOOTHING * delay)) ** 2)
        found += count * bell / bell.sum()
    return found / flights


def _flat(table: np.ndarray) -> Floats:
    return array("d", table.tobytes())
