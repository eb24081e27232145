"""Divides a scenario into parts that no shift, crew or limit connects, and joins their plans."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from cpshift.api.manager import Plugins, is_built_in
from cpshift.api.rulebook import bind_rules
from cpshift.model.fields import on_day
from cpshift.model.plan import Plan, Shift
from cpshift.model.problem import Problem
from cpshift.model.scenario import Penalties, Scenario, ShiftLimit

_FEWEST_SEATS = 100  # smaller parts are not worth a search of their own

_Offer = tuple[str, date]  # a shift type on a day


class Division(NamedTuple):
    """If it is not `exact`, each part meets by itself shares that bind only the whole."""

    parts: list[Scenario]
    exact: bool


def is_separable(scenario: Scenario, plugins: Plugins) -> bool:
    """Whether `divide` knows all that can connect two shifts."""
    constraints = [offer.provided for offer in plugins.offers if offer.kind == "constraints"]
    are_ours = all(is_built_in(kind.__module__) for kind in constraints)
    return are_ours and all(rule.is_about_shifts for rule in bind_rules(scenario, plugins))


def divide(problem: Problem) -> Division:
    """It knows the built-in constraints and shift rules. A plan rule may connect anything."""
    whole = Division([problem.scenario], True)
    if len(problem.seats) < 2 * _FEWEST_SEATS:
        return whole
    for exact in (True, False):
        groups = _merged(problem, _components(problem, exact))
        if len(groups) > 1:
            return Division([_restricted(problem, group) for group in groups], exact)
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


def _components(problem: Problem, exact: bool) -> Iterable[set[Hashable]]:
    """Of a graph whose nodes are the tasks, by index, and the offers."""
    import networkx as nx  # slow to load

    graph: nx.Graph[Hashable] = nx.Graph()
    graph.add_nodes_from(range(len(problem.tasks)))
    for group in _ties(problem, exact):
        graph.add_edges_from(pairwise(group))
    return nx.connected_components(graph)  # type: ignore[no-any-return]


def _ties(problem: Problem, exact: bool) -> Iterator[Sequence[Hashable]]:
    scenario = problem.scenario
    offers = [(option.shift_type.id, option.day) for option in problem.options]
    neighbours: set[tuple[int, int]] = set()
    for offer, tasks in zip(offers, problem.reach, strict=True):
        neighbours.update(pairwise(tasks))
        yield [offer, *tasks[:1], offer]
    yield from sorted(neighbours)
    labelled: dict[tuple[str, str], list[int]] = {}
    for at, task in enumerate(problem.tasks):
        for key in ("crew", "subcrew"):
            if label := getattr(task, key):
                labelled.setdefault((key, label), []).append(at)
    yield from labelled.values()
    for held in scenario.qualifications.limits:
        yield [offer for offer in offers if on_day(held.days, offer[1])]
    for limit in scenario.shift_limits:
        if exact or limit.min or limit.max is not None:
            yield [offer for offer in offers if _bears_on(limit, offer)]


def _bears_on(limit: ShiftLimit, offer: _Offer) -> bool:
    is_share = limit.min_share or limit.max_share is not None
    counted = limit.shift_types is None or offer[0] in limit.shift_types
    return bool(is_share or counted) and on_day(limit.days, offer[1])


def _merged(problem: Problem, components: Iterable[set[Hashable]]) -> list[set[Hashable]]:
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


def _restricted(problem: Problem, group: set[Hashable]) -> Scenario:
    scenario = problem.scenario
    offers = [node for node in group if isinstance(node, tuple)]
    days: dict[str, list[str]] = {kind.id: [] for kind in scenario.shift_types}
    for name, day in sorted(offers):
        days[name].append(day.isoformat())
    update = {
        "tasks": [task for at, task in enumerate(scenario.tasks) if at in group],
        "shift_types": [k.model_copy(update={"days": days[k.id]}) for k in scenario.shift_types],
        "shift_limits": [
            limit
            for limit in scenario.shift_limits
            if any(_bears_on(limit, offer) for offer in offers)
        ],
        "penalties": Penalties.model_construct(None, **problem.prices._asdict()),
    }
    return scenario.model_copy(update=update)
