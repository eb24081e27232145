"""Decomposition: divides a scenario into independent parts, and joins their plans.

The parts are the connected components of a graph of tasks and of shift types on days. A shift type
on a day is linked to the tasks that it could do, and each feature adds links of its own: its ties.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cpshift.api.feature_set import FeatureSet, features_of
from cpshift.api.features import Tie, TypeOnDay
from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.model.fields import on_day
from cpshift.model.plan import Plan, Shift
from cpshift.model.problem import Problem
from cpshift.model.scenario import Penalties, Scenario

_FEWEST_SEATS = 100  # smaller parts are not worth a search of their own


class Division(NamedTuple):
    """If it is not `exact`, each part meets by itself shares that bind only the whole."""

    parts: list[Scenario]
    exact: bool


def can_divide(scenario: Scenario, plugins: Plugins) -> bool:
    """Not with a plan rule, or a constraint without a feature: those may connect anything."""
    rules = bind_rules(scenario, plugins)
    return not plugins.plain_constraints and all(rule.is_about_shifts for rule in rules)


def divide(problem: Problem, plugins: Plugins) -> Division:
    """For a scenario that `can_divide`."""
    whole = Division([problem.scenario], True)
    if len(problem.seats) < 2 * _FEWEST_SEATS:
        return whole
    features = features_of(problem.scenario, plugins)
    offered = list(dict.fromkeys((o.shift_type.id, o.day) for o in problem.options))
    ties = features.ties(offered)
    for exact in (True, False):
        binding = [tie for tie in ties if exact or not tie.is_share]
        groups = _merged(problem, _components(problem, binding))
        if len(groups) > 1:
            return Division([_restricted(problem, features, group) for group in groups], exact)
    return whole


def share_of(plan: Plan, part: Scenario) -> Plan:
    """What a plan has for a part: its tasks, and the empty shifts of its types and days."""
    tasks = {task.id for task in part.tasks}
    days = {kind.id: kind.days for kind in part.shift_types}
    shifts = []
    for shift in plan.shifts:
        ours = [one for one in shift.activities if one.task is None or one.task in tasks]
        if any(one.task for one in ours) or on_day(days.get(shift.type, []), shift.day):
            shifts.append(shift.model_copy(update={"activities": ours}))
    return Plan(shifts=shifts)


def joined(plans: Sequence[Plan]) -> Plan:
    """The parts' plans as one, with shifts and teams numbered anew."""
    shifts = [(part, shift) for part, plan in enumerate(plans) for shift in plan.shifts]
    shifts.sort(key=lambda pair: (pair[1].start, pair[1].end))
    teams: dict[tuple[int, str], str] = {}
    renamed: list[Shift] = []
    for number, (part, shift) in enumerate(shifts, 1):
        team = shift.team and teams.setdefault((part, shift.team), f"T{len(teams) + 1}")
        renamed.append(shift.model_copy(update={"id": f"S{number}", "team": team}))
    return Plan(shifts=renamed)


def _components(problem: Problem, ties: Sequence[Tie]) -> Iterable[set[Hashable]]:
    """Of a graph whose nodes are the tasks, by index, and the shift types on days."""
    import networkx as nx  # slow to load

    graph: nx.Graph[Hashable] = nx.Graph()
    graph.add_nodes_from(range(len(problem.tasks)))
    for group in _linked(problem, ties):
        graph.add_edges_from(pairwise(group))
    return nx.connected_components(graph)  # type: ignore[no-any-return]


def _linked(problem: Problem, ties: Sequence[Tie]) -> Iterator[Sequence[Hashable]]:
    """Chains of nodes. A shift type that reaches no task is a node all the same."""
    neighbours: set[tuple[int, int]] = set()
    for option, tasks in zip(problem.options, problem.reach, strict=True):
        offered = option.shift_type.id, option.day
        neighbours.update(pairwise(tasks))
        yield [offered, *tasks[:1], offered]
    yield from sorted(neighbours)
    index = {task.id: at for at, task in enumerate(problem.tasks)}
    for tie in ties:
        yield [*(index[task] for task in tie.tasks), *tie.shifts]


def _merged(problem: Problem, components: Iterable[set[Hashable]]) -> list[set[Hashable]]:
    """Joins components until each group has enough seats."""
    groups: list[set[Hashable]] = []
    pending: set[Hashable] = set()
    seats = 0
    for component in components:
        pending |= component
        seats += sum(problem.tasks[node].workers for node in component if isinstance(node, int))
        if seats >= _FEWEST_SEATS:
            groups.append(pending)
            pending, seats = set(), 0
    groups[-1] |= pending
    return groups


def _restricted(problem: Problem, features: FeatureSet, group: set[Hashable]) -> Scenario:
    scenario = problem.scenario
    offered: list[TypeOnDay] = sorted(node for node in group if isinstance(node, tuple))
    days: dict[str, list[str]] = {kind.id: [] for kind in scenario.shift_types}
    for name, day in offered:
        days[name].append(day.isoformat())
    update: dict[str, object] = {
        "tasks": [task for at, task in enumerate(scenario.tasks) if at in group],
        "shift_types": [k.model_copy(update={"days": days[k.id]}) for k in scenario.shift_types],
        # The default penalties follow the dearest shift, which this part may lack.
        "penalties": Penalties.model_construct(None, **problem.prices._asdict()),
    }
    for keys in features.answers(lambda feature: feature.for_part(offered)):
        update.update(keys)
    return scenario.model_copy(update=update)
