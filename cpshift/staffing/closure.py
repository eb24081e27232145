"""Tells whether a person can ever be better off with a shift more.

Under upper limits alone, lawful lines are downward closed: each stays lawful, and gets no dearer,
if a shift is taken out of it. The search then never has to ask which other shifts a line needs.
This is decided by running the automaton against itself, once with a shift and once without.
"""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.roster.automata import Layer
from cpshift.roster.day_options import FIRST_SHIFT, OFF
from cpshift.roster.line_model import Network
from cpshift.staffing.workforce import Workforce

_MOST_ENTRIES = 4_000_000  # of one day's table; beyond that the worst is assumed


class Closure(NamedTuple):
    may_need_work: bool  # a line can be unlawful for want of a shift
    may_gain_by_work: bool  # a shift more can make a lawful line cheaper


def closures(workforce: Workforce) -> list[Closure]:
    """By person. A counter with a least is for the caller to think of."""
    day_options, of_network = workforce.day_options, cache(_of_network)
    is_shift, found = day_options.type >= 0, []
    for person, line_model in enumerate(workforce.line_models):
        may_break, saving = of_network(line_model.network)
        prices = workforce.prices[person]
        resting = prices[workforce.rest[person]]
        may_rest = resting < math.inf
        instead = np.where(may_rest, resting, 0)[day_options.day]
        found.append(
            Closure(
                may_need_work=may_break or not may_rest.all(),
                may_gain_by_work=bool((prices < instead + saving)[is_shift].any()),
            )
        )
    return found


def _of_network(network: Network) -> tuple[bool, float]:
    """Whether a day off in a shift's place can break a lawful line, and the most that it can cost.

    `extra[without, with]` is the most by which the line without the shift has so far cost more,
    where the two lines are in these states.
    """
    layers: list[Layer] = network.automaton.layers
    extra = np.full((network.states[0], network.states[0]), -math.inf)
    may_break = False
    for day, layer in enumerate(layers):
        ours, theirs = np.nonzero(extra > -math.inf)
        states, kinds = network.states[day + 1], np.arange(layer.next.shape[1])
        if max(len(ours) * len(kinds), states**2) > _MOST_ENTRIES:
            return True, math.inf if any(one.cost.any() for one in layers) else 0
        after = np.full((states, states), -math.inf)
        may_break |= _advance(layer, (ours, kinds), (theirs, kinds), extra[ours, theirs], after)
        shifts, every = np.unique(layer.kind[FIRST_SHIFT:]), np.arange(len(extra))
        off = np.full_like(shifts, layer.kind[OFF])
        may_break |= _advance(layer, (every, off), (every, shifts), np.zeros(len(every)), after)
        extra = after
    return may_break, max(0.0, float(extra.max(initial=0)))


def _advance(
    layer: Layer,
    without: tuple[NDArray[np.int64], NDArray[np.int64]],
    with_shift: tuple[NDArray[np.int64], NDArray[np.int64]],
    extra: NDArray[np.float64],
    after: NDArray[np.float64],
) -> bool:
    """Takes both lines from their states by their kinds of move. True if only one can go on."""
    ours, theirs = np.ix_(*without), np.ix_(*with_shift)
    our_next, their_next = layer.next[ours], layer.next[theirs]
    both = (our_next >= 0) & (their_next >= 0)
    dearer = extra[:, None] + layer.cost[ours] - layer.cost[theirs]
    np.maximum.at(after, (our_next[both], their_next[both]), dearer[both])
    return bool(((our_next < 0) & (their_next >= 0)).any())
