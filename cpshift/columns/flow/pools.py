"""Divides the shifts into pools, each with the tasks that its workers may do.

A pool's shifts share one network. So a rule about qualifications is known to the flow relaxation
only if it puts shifts into different pools.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from cpshift.model.problem import Problem

_MOST_POOLS = 6  # of a day
_MOST_QUALIFICATIONS = 10  # all their subsets are tried


class Pool(NamedTuple):
    """`counted` has the limited qualifications that each of its shifts is taken to hold."""

    options: list[int]
    tasks: list[int]
    counted: frozenset[str] = frozenset()


def divisions(problem: Problem, options: Iterable[int]) -> Iterator[list[Pool]]:
    """The finest first. In each, some pool has the option and all the tasks of any lawful shift."""
    by_list: dict[frozenset[str] | None, list[int]] = defaultdict(list)
    for option in options:
        listed = problem.options[option].shift_type.qualifications
        by_list[None if listed is None else frozenset(listed)].append(option)
    listed_alike = [_pool(problem, alike) for alike in by_list.values()]
    found = [[_pool(problem, [option for pool in listed_alike for option in pool.options])]]
    found.append(listed_alike)
    for limited in (set(), {one.qualification for one in problem.scenario.qualifications.limits}):
        found.append([part for pool in listed_alike for part in _unmixed(problem, pool, limited)])
    by_size = {len(pools): pools for pools in found}
    for size in sorted(by_size, reverse=True):
        if size <= _MOST_POOLS and listed_alike:
            yield [part for pool in by_size[size] for part in _by_day(problem, pool)]


def keeps_tasks_apart(problem: Problem, pools: list[Pool]) -> bool:
    """Whether some day has several pools."""
    return len(pools) > len({problem.options[pool.options[0]].day for pool in pools})


def _by_day(problem: Problem, pool: Pool) -> Iterator[Pool]:
    """The smoothing converges slowly if a path can go on for a week."""
    for day in sorted({problem.options[at].day for at in pool.options}):
        options = [at for at in pool.options if problem.options[at].day == day]
        tasks = set(_pool(problem, options).tasks).intersection(pool.tasks)
        yield Pool(options, sorted(tasks), pool.counted)


def _pool(problem: Problem, options: list[int]) -> Pool:
    return Pool(options, sorted(set[int]().union(*(problem.reach[at] for at in options))))


def _unmixed(problem: Problem, pool: Pool, limited: set[str]) -> list[Pool]:
    """A pool for each largest set that one shift may hold, with each choice of `limited` ones."""
    rules, tasks = problem.scenario.qualifications, problem.tasks
    restricted = {name for task in pool.tasks for name in tasks[task].qualifications}
    if not rules.max_per_shift:
        restricted &= limited.union(*rules.incompatible)
    if len(restricted) > _MOST_QUALIFICATIONS:
        return [pool]
    mixes: list[frozenset[str]] = []
    for size in range(min(rules.max_per_shift or len(restricted), len(restricted)), -1, -1):
        for mix in map(frozenset, combinations(sorted(restricted), size)):
            is_lawful = not any(mix.issuperset(group) for group in rules.incompatible)
            is_within = any(mix < larger and limited.isdisjoint(larger - mix) for larger in mixes)
            if is_lawful and not is_within:
                mixes.append(mix)
    needs = {task: restricted.intersection(tasks[task].qualifications) for task in pool.tasks}
    return [
        Pool(pool.options, [task for task in needs if needs[task] <= mix], mix & limited)
        for mix in mixes
    ]
