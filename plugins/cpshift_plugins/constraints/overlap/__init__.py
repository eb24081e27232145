"""Overlap between tasks in direct succession: allowed in the search, and minimised after it."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.features import Feature, Task
from cpshift_plugins.constraints.overlap.check import allowed_overlap
from cpshift_plugins.constraints.overlap.propagators import Overlap


class OverlapFeature(Feature):
    """Overlap between tasks, and a final timetable with the least of it."""

    name = "overlap"
    format_keys = ("tasks.max_overlap",)
    constraint = Overlap
    keeps_bounds = is_modelled = True

    def leeway(self, before: Task, after: Task) -> int:
        return min(allowed_overlap(before), allowed_overlap(after))


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [OverlapFeature]
