"""Limits on the number and the share of shifts. Minimums are hard; a maximum is priced or hard."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from cpshift import Violation, hookimpl
from cpshift.features import (
    Charge,
    Feature,
    Gauge,
    PlanFacts,
    ShiftLimit,
    Task,
    Tie,
    TypeOnDay,
    on_day,
)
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
        yield from shortfalls(self.scenario, plan)
        yield from excess_shifts(self.scenario, plan, hard=True)

    def charges(self, plan: PlanFacts) -> Iterator[Charge]:
        for excess in excess_shifts(self.scenario, plan, hard=False):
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

    def why_uncovered(self, plan: PlanFacts, task: Task) -> str | None:
        """The hard limits that are used up, if they count every shift that could do the task."""
        earliest, latest = self.facts.window(task)
        length = min(task.min_split or task.length, task.length)
        hard = [limit for limit in self.scenario.shift_limits if limit.hard]
        full = [
            limit
            for limit in hard
            if _is_used_up(limit, plan, self.scenario.team_size if task.workers > 1 else 1)
        ]
        if not full:
            return None
        names: dict[str, None] = {}
        for offered, options in self.facts.options.items():
            allowed = self.facts.types[offered[0]].qualifications
            if allowed is not None and not set(allowed).issuperset(task.qualifications):
                continue
            if any(
                min(o.end, latest + task.length) - max(o.start, earliest) >= length for o in options
            ):
                if not (barring := [limit.id for limit in full if _counts(limit, offered)]):
                    return None
                names[barring[0]] = None
        return (
            f"the hard shift limit {' and '.join(names)} allows no further shift" if names else None
        )

    def gauges(self, plan: PlanFacts) -> Iterator[Gauge]:
        for limit in self.scenario.shift_limits:
            count, least, most = range_of(limit, plan)
            yield Gauge(limit.id, count, least, most if _is_capped(limit) else None)


def _is_capped(limit: ShiftLimit) -> bool:
    return limit.max is not None or limit.max_share is not None


def _is_used_up(limit: ShiftLimit, plan: PlanFacts, more: int) -> bool:
    """Whether so many more shifts would exceed its `max`."""
    return limit.max is not None and range_of(limit, plan)[0] + more > limit.max


def _counts(limit: ShiftLimit, offered: TypeOnDay) -> bool:
    shift_type, day = offered
    is_named = limit.shift_types is None or shift_type in limit.shift_types
    return is_named and on_day(limit.days, day)


def _bears_on(limit: ShiftLimit, offered: TypeOnDay) -> bool:
    """A share depends on the shifts that it does not count, too."""
    is_share = limit.min_share > 0 or limit.max_share is not None
    return on_day(limit.days, offered[1]) if is_share else _counts(limit, offered)


def _in_window(limit: ShiftLimit, own: PlanFacts, whole: PlanFacts, windows: int) -> ShiftLimit:
    """A window may keep its shifts, and gets an equal share of the room on either side."""
    (counted, least, most), ours = range_of(limit, whole), range_of(limit, own)[0]
    least = max(0, ours - (counted - least) // windows) if least else 0
    cap = max(least, ours + (most - counted) // windows) if _is_capped(limit) else None
    return limit.model_copy(update={"min": least, "max": cap, "min_share": 0, "max_share": None})


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [ShiftLimitsFeature]
