"""Limits on the number and the share of shifts. Minimums are hard, maximums are priced."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from cpshift import Violation, hookimpl
from cpshift.features import Charge, Feature, Gauge, PlanFacts, ShiftLimit, Tie, TypeOnDay, on_day
from cpshift_plugins.constraints.shift_limits.check import excess_shifts, range_of, shortfalls
from cpshift_plugins.constraints.shift_limits.propagators import ShiftLimits


class ShiftLimitsFeature(Feature):
    """Absolute and relative limits on the number of shifts."""

    name = "shift_limits"
    format_keys = ("shift_limits", "design.max_shifts_per_day")
    constraint = ShiftLimits
    keeps_bounds = is_modelled = True
    is_penalty = True

    def check_plan(self, plan: PlanFacts) -> Iterator[Violation]:
        return shortfalls(self.scenario, plan)

    def charges(self, plan: PlanFacts) -> Iterator[Charge]:
        for excess in excess_shifts(self.scenario, plan):
            yield Charge(self.facts.prices.shift_limit * excess.amount, excess)

    def ties(self, offered: Sequence[TypeOnDay]) -> Iterator[Tie]:
        for limit in self.scenario.shift_limits:
            shifts = [one for one in offered if _bears_on(limit, one)]
            yield Tie(shifts=shifts, is_share=not limit.min and limit.max is None)

    def for_part(self, offered: Sequence[TypeOnDay]) -> Mapping[str, object]:
        limits = self.scenario.shift_limits
        return {"shift_limits": [x for x in limits if any(_bears_on(x, one) for one in offered)]}

    def for_window(self, own: PlanFacts, whole: PlanFacts, windows: int) -> Mapping[str, object]:
        limits = self.scenario.shift_limits
        return {"shift_limits": [_in_window(limit, own, whole, windows) for limit in limits]}

    def gauges(self, plan: PlanFacts) -> Iterator[Gauge]:
        for limit in self.scenario.shift_limits:
            count, least, most = range_of(limit, plan)
            yield Gauge(limit.id, count, least, most if _is_capped(limit) else None)


def _is_capped(limit: ShiftLimit) -> bool:
    return limit.max is not None or limit.max_share is not None


def _bears_on(limit: ShiftLimit, offered: TypeOnDay) -> bool:
    """A share depends on the shifts that it does not count, too."""
    shift_type, day = offered
    is_share = limit.min_share > 0 or limit.max_share is not None
    is_counted = limit.shift_types is None or shift_type in limit.shift_types
    return (is_share or is_counted) and on_day(limit.days, day)


def _in_window(limit: ShiftLimit, own: PlanFacts, whole: PlanFacts, windows: int) -> ShiftLimit:
    """A window may keep its shifts, and gets an equal share of the room on either side."""
    (counted, least, most), ours = range_of(limit, whole), range_of(limit, own)[0]
    least = max(0, ours - (counted - least) // windows) if least else 0
    cap = max(least, ours + (most - counted) // windows) if _is_capped(limit) else None
    return limit.model_copy(update={"min": least, "max": cap, "min_share": 0, "max_share": None})


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [ShiftLimitsFeature]
