"""Equipment that tasks share, such as tugs: no more is held at once than there is.

It is a whole feature in one plugin, and cpshift itself knows nothing of it. `fields` has its keys,
`check` judges plans, and `constraint` and `propagators` bind the search.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from cpshift import Violation, hookimpl
from cpshift.features import Duty, Entry, Facts, Feature, Gauge, PlanFacts, Task, Tie, TypeOnDay
from cpshift_plugins.constraints.equipment.check import Usage, listed, overloads, usages
from cpshift_plugins.constraints.equipment.constraint import SharedEquipment
from cpshift_plugins.constraints.equipment.fields import Needs, Stock, needs_of, stock_of


class EquipmentFeature(Feature):
    """Equipment that tasks share."""

    name = "equipment"
    scenario_fields = Stock
    task_fields = Needs
    constraint = SharedEquipment
    keeps_bounds = True

    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self._last: tuple[PlanFacts, dict[str, Usage]] | None = None

    def problems(self) -> Iterator[str]:
        ids = Counter(kind.id for kind in stock_of(self.scenario))
        for name, uses in ids.items():
            if uses > 1:
                yield f"equipment: {uses} entries have the id {name!r}; keep one"
        for section in ("tasks", "standards"):
            users: dict[str, list[str]] = {}  # of each unknown name
            for item in getattr(self.scenario, section):
                for name in (name for name in needs_of(item) if name not in ids):
                    users.setdefault(name, []).append(item.id)
            for name, items in users.items():
                remedy = "list it there with its count"
                for nearest in get_close_matches(name.lower(), ids, n=1):
                    remedy = f"did you mean {nearest!r}?"
                place = f"{section} {listed(items)}: equipment"
                yield f"{place}: {name!r} is not in the scenario's equipment; {remedy}"

    def check_plan(self, plan: PlanFacts) -> Iterator[Violation]:
        for usage in self._usages(plan).values():
            yield from overloads(self.facts, usage)

    def ties(self, offered: Sequence[TypeOnDay]) -> Iterator[Tie]:
        """Each largest set of tasks that could hold too much of one kind at the same minute."""
        for kind in stock_of(self.scenario):
            events = []
            for task in self.scenario.tasks:
                if units := needs_of(task).get(kind.id):
                    earliest, latest = self.facts.window(task)
                    events += [(earliest, units, task.id), (latest + task.length, 0, task.id)]
            held: dict[str, int] = {}
            has_grown = False
            for _, units, name in sorted(events):
                if units:
                    held[name], has_grown = units, True
                    continue
                if has_grown and sum(held.values()) > kind.count:
                    yield Tie(list(held))
                del held[name]
                has_grown = False

    def explain(self, plan: PlanFacts, duty: Duty, entry: Entry) -> Iterator[str]:
        for units, usage in self._needed(plan, entry.task):
            kind, most = usage.kind, usage.most(entry.start, entry.end)
            yield f"holds {units} {kind.id}; up to {most} of {kind.count} are in use meanwhile"

    def why_not_earlier(self, plan: PlanFacts, duty: Duty, entry: Entry) -> str | None:
        minute = entry.start - 1
        for units, usage in self._needed(plan, entry.task):
            if usage.at(minute) + units > usage.kind.count:
                holders = usage.holders(minute, entry.start)
                if entry.task and holders and entry.task.id not in holders:
                    return f"it waits for {usage.kind.id}, which is held by {listed(holders)}"
        return None

    def why_uncovered(self, plan: PlanFacts, task: Task) -> str | None:
        """Only if the equipment is short at every start, as the other tasks are now timed."""
        earliest, latest = self.facts.window(task)
        length = min(task.min_split or task.length, task.length)
        needed = self._needed(plan, task)
        if not needed or any((task.id, n + 1) in plan.seats for n in range(task.workers)):
            return None
        short: dict[Usage, None] = {}
        for start in range(earliest, latest + task.length - length + 1):
            lacking = [
                u for units, u in needed if u.most(start, start + length) + units > u.kind.count
            ]
            if not lacking:
                return None
            short[lacking[0]] = None
        return "; ".join(
            f"too little of the equipment {usage.kind.id} is free:"
            f" it is held by {listed(usage.holders(earliest, latest + task.length))}"
            for usage in short
        )

    def gauges(self, plan: PlanFacts) -> Iterator[Gauge]:
        for name, usage in self._usages(plan).items():
            yield Gauge(f"{name} at once", usage.peak, 0, usage.kind.count)

    def _needed(self, plan: PlanFacts, task: Task | None) -> list[tuple[int, Usage]]:
        """The task's units of each kind, with the plan's usage of that kind."""
        needs = needs_of(task) if task else {}
        return [(units, self._usages(plan)[name]) for name, units in needs.items() if units]

    def _usages(self, plan: PlanFacts) -> dict[str, Usage]:
        """One plan is asked about for many tasks in a row, so the last answer is kept."""
        if self._last is None or self._last[0] is not plan:
            self._last = plan, usages(self.facts, plan)
        return self._last[1]


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [EquipmentFeature]
