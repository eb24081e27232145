"""Breaks, each within its window and far enough from the one before."""

from __future__ import annotations

from collections.abc import Iterator

from cpshift import Violation, hookimpl
from cpshift.features import Duty, Feature
from cpshift_plugins.constraints.breaks.check import break_violations
from cpshift_plugins.constraints.breaks.propagators import Breaks


class BreaksFeature(Feature):
    """Breaks with windows and gaps."""

    name = "breaks"
    format_keys = ("shift_types.breaks",)
    constraint = Breaks
    keeps_bounds = is_modelled = True

    def check_shift(self, duty: Duty) -> Iterator[Violation]:
        return break_violations(self.facts, duty)


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [BreaksFeature]
