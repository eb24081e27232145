"""Makes one cycle of an integer flow: Eulerian circuits, and then subtour patching.

In goes how many lines take each arc of a week. Out come the moves of one rotation, from a Monday.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import networkx as nx

from cpshift.roster.arcs import Arcs
from cpshift.roster.day_options import DayOptions
from cpshift.roster.line_model import LineModel
from cpshift.runtime.budget import Budget

_LOOK_AHEAD = 9  # days by which a crossing is screened
_GRACE = 0.3  # seconds beyond the budget: a flow that was found at the last moment is worth joining


class Circuit(NamedTuple):
    path: list[int]  # its moves, from a Monday
    nodes: set[int]


def closing_state(line_model: LineModel, path: Sequence[int]) -> int:
    """The state to which these moves lead back, or -1 if they make no lawful cycle."""
    tried = set[int]()
    for state in range(line_model.network.states[0]):
        while state >= 0 and state not in tried:
            tried.add(state)
            state, before = line_model.walk(state, path, 0)[0], state
            if state == before:
                return state
    return -1


def cost_of(line_model: LineModel, path: Sequence[int]) -> float:
    return line_model.walk(closing_state(line_model, path), path, 0)[1]


def circuits(day_options: DayOptions, arcs: Arcs, flow: Sequence[int]) -> list[Circuit]:
    """The closed walks that take each arc so many times; as few as there can be."""
    graph, found = nx.MultiDiGraph(), []
    for at in (at for at, count in enumerate(flow) for _ in range(count)):
        graph.add_edge(int(arcs.tail[at]), int(arcs.head[at]), move=int(arcs.move[at]))
    for nodes in sorted(nx.weakly_connected_components(graph), key=min):
        tour = nx.eulerian_circuit(graph.subgraph(nodes), min(nodes), keys=True)
        path = [graph.edges[edge]["move"] for edge in tour]
        first = -day_options.day[path[0]] % 7
        found.append(Circuit(path[first:] + path[:first], nodes))
    return found


def joined(line_model: LineModel, parts: Sequence[list[int]], budget: Budget) -> list[int] | None:
    """One cycle, by letting two cross on some weekday, again and again. The model is a week's."""
    cycles = sorted(parts, key=len)
    while len(cycles) > 1:
        # The shortest cycle is tried first, and with the longest.
        pairs = [(a, b) for a in range(len(cycles)) for b in range(len(cycles) - 1, a, -1)]
        for at, other in pairs:
            if budget.is_spent(_GRACE):
                return None
            if (both := next(_crossings(line_model, cycles[at], cycles[other]), None)) is not None:
                cycles = [both if n == other else one for n, one in enumerate(cycles) if n != at]
                break
        else:
            return None
    return cycles[0] if cycles else []


def _crossings(line_model: LineModel, ours: list[int], theirs: list[int]) -> Iterator[list[int]]:
    """The lawful cycles that run through one and then the other, the cheapest first."""
    a, b = _prospects(line_model, ours), _prospects(line_model, theirs)
    found = []
    for day in range(7):
        for p, q in product(range(day, len(ours), 7), range(day, len(theirs), 7)):
            there, back = (
                line_model.walk(a[p][0], b[q][1], day),
                line_model.walk(b[q][0], a[p][1], day),
            )
            if there[0] >= 0 and back[0] >= 0:
                found.append((there[1] + back[1] - a[p][2] - b[q][2], p, q))
    for _, p, q in sorted(found):
        both = ours[:p] + theirs[q:] + theirs[:q] + ours[p:]
        weeks = (both[at - at % 7 :][:7] for at in (p, p + len(theirs)))
        if not any(map(line_model.strained, weeks)) and closing_state(line_model, both) >= 0:
            yield both


def _prospects(line_model: LineModel, cycle: list[int]) -> list[tuple[int, list[int], float]]:
    """For each day: its state, and the moves from there on with their cost."""
    state, laps, found = closing_state(line_model, cycle), cycle * 3, []
    for day in range(len(cycle)):
        ahead = laps[day : day + _LOOK_AHEAD]
        found.append((state, ahead, line_model.walk(state, ahead, day)[1]))
        state = line_model.walk(state, ahead[:1], day)[0]
    return found
