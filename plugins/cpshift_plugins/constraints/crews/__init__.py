"""Crews, and the seats of one task: on different shifts, and in step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cpshift import Violation, hookimpl
from cpshift.features import Duty, Entry, Feature, PlanFacts, Tie, TypeOnDay
from cpshift_plugins.constraints.crews.check import crew_violations
from cpshift_plugins.constraints.crews.propagators import Crews


class CrewsFeature(Feature):
    """Crews, and seats that start together."""

    name = "crews"
    format_keys = ("tasks.crew", "tasks.workers")
    constraint = Crews
    keeps_bounds = is_modelled = True

    def check_plan(self, plan: PlanFacts) -> Iterator[Violation]:
        return crew_violations(self.facts, plan)

    def ties(self, offered: Sequence[TypeOnDay]) -> list[Tie]:
        crews: dict[str, list[str]] = {}
        for task in self.scenario.tasks:
            if task.crew:
                crews.setdefault(task.crew, []).append(task.id)
        return [Tie(tasks) for tasks in crews.values()]

    def why_not_earlier(self, plan: PlanFacts, duty: Duty, entry: Entry) -> str | None:
        if entry.task and (entry.task.crew or entry.task.workers > 1):
            return "it starts in step with its crew"
        return None


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [CrewsFeature]
