"""Teams: seats that belong together go to one team, whose shifts take their breaks together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cpshift import Violation, hookimpl
from cpshift.features import Feature, PlanFacts, Tie, TypeOnDay
from cpshift_plugins.constraints.teams.check import needs_team, seats_apart, unequal_teams
from cpshift_plugins.constraints.teams.propagators import Teams


class TeamsFeature(Feature):
    """Teams of equal shifts, and subcrews."""

    name = "teams"
    format_keys = ("team_size",)
    constraint = Teams
    keeps_bounds = is_modelled = True

    def check_plan(self, plan: PlanFacts) -> Iterator[Violation]:
        if self.scenario.team_size > 1:
            yield from seats_apart(plan, self.scenario.team_size)
        yield from unequal_teams(plan, self.scenario.team_size)

    def ties(self, offered: Sequence[TypeOnDay]) -> list[Tie]:
        if self.scenario.team_size == 1:
            return []
        groups: dict[tuple[bool, str], list[str]] = {}
        for task in filter(needs_team, self.scenario.tasks):
            groups.setdefault((bool(task.subcrew), task.subcrew or task.id), []).append(task.id)
        return [Tie(tasks, in_one_window=True) for tasks in groups.values()]


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [TeamsFeature]
