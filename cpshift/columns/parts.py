"""Divides a scenario of fixed tasks into parts that no shift and no limit connects."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from cpshift.model.problem import Problem


class Part(NamedTuple):
    tasks: list[int]  # in order of time; a task's position here is its row
    options: dict[int, list[int]]  # the rows that each option spans and may hold


def independent_parts(problem: Problem) -> list[Part]:
    starts = problem.earliest_start
    in_order = sorted(range(len(problem.tasks)), key=starts.__getitem__)
    sorted_starts = [starts[task] for task in in_order]
    reach = {}
    for at, option in enumerate(problem.options):
        listed = option.shift_type.qualifications
        allowed = None if listed is None else set(listed)
        within = in_order[
            bisect_left(sorted_starts, option.start) : bisect_right(sorted_starts, option.end)
        ]
        reach[at] = [
            task
            for task in within
            if starts[task] + problem.tasks[task].length <= option.end
            and (allowed is None or allowed.issuperset(problem.tasks[task].qualifications))
        ]
    if problem.scenario.shift_limits:
        return [_part(in_order, reach)]
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(in_order)
    graph.add_edges_from({pair for tasks in reach.values() for pair in pairwise(tasks)})
    return [
        _part(
            sorted(tasks, key=lambda task: (starts[task], task)),
            {option: held for option, held in reach.items() if held and held[0] in tasks},
        )
        for tasks in nx.connected_components(graph)
    ]


def _part(tasks: list[int], reach: dict[int, list[int]]) -> Part:
    row = {task: at for at, task in enumerate(tasks)}
    return Part(tasks, {option: [row[task] for task in held] for option, held in reach.items()})
