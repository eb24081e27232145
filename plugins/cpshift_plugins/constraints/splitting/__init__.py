"""Split tasks: the search cuts parts where breaks, other tasks and the ends of shifts fall."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cpshift import Violation, hookimpl
from cpshift.features import Feature, PlanFacts, Tie, TypeOnDay
from cpshift_plugins.constraints.splitting.check import part_violations
from cpshift_plugins.constraints.splitting.propagators import Splitting


class SplittingFeature(Feature):
    """Tasks that may be handed between shifts."""

    name = "splitting"
    format_keys = ("tasks.min_split",)
    constraint = Splitting
    keeps_bounds = is_modelled = True

    def check_plan(self, plan: PlanFacts) -> Iterator[Violation]:
        return part_violations(plan)

    def ties(self, offered: Sequence[TypeOnDay]) -> list[Tie]:
        splittable = [task for task in self.scenario.tasks if task.min_split]
        return [Tie([task.id], in_one_window=True) for task in splittable]


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [SplittingFeature]
