"""How many check-in desks are open when, from the passengers' arrivals.

A deterministic sizing, period by period, with no queue carried over. In go a standard and its
flights. Out come the desks' opening times, each of which becomes a task.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from cpshift.model.standards import Standard

_SHORTEST = 60  # minutes for which a desk opens, unless the standard says


def stints(
    standard: Standard, flights: Sequence[tuple[int, float]]
) -> Iterator[tuple[int, int, int]]:
    """Each desk's number, opening minute and length. A flight is its departure and passengers.

    Enough desks are open to serve each step's passengers within it. A desk stays open over a lull
    that is shorter than its least time.
    """
    desks, step = _desks(standard, flights), standard.step
    shortest = math.ceil((standard.length or _SHORTEST) / step)
    if standard.per_flight:
        shortest = min(shortest, len(desks))
    for desk in range(1, max(desks.values(), default=0) + 1):
        spans: list[list[int]] = []
        for at in sorted(at for at, count in desks.items() if count >= desk):
            if spans and at - spans[-1][1] < shortest:
                spans[-1][1] = at + 1
            else:
                spans.append([at, at + 1])
        for first, last in spans:
            while last - first < shortest:  # into the time when check-in is open, if it can
                if last in desks:
                    last += 1
                else:
                    first -= 1
            yield desk, first * step, (last - first) * step


def _desks(standard: Standard, flights: Sequence[tuple[int, float]]) -> dict[int, int]:
    """By step, while any flight's check-in is open."""
    opens, closes, step = standard.start or 0, standard.end or 0, standard.step
    profile, arrivals = standard.profile or [1], defaultdict[int, float](float)
    width = (closes - opens) / len(profile)
    for departure, passengers in flights:
        for part, share in enumerate(profile):
            first = departure + opens + part * width
            for at in range(math.floor(first / step), math.ceil((first + width) / step - 1e-9)):
                overlap = min(first + width, (at + 1) * step) - max(first, at * step)
                arrivals[at] += passengers * share / sum(profile) * overlap / width
    capacity = (standard.service_rate or 1) * step / 60
    return {
        at: max(standard.workers, math.ceil(count / capacity - 1e-9))
        for at, count in arrivals.items()
    }
