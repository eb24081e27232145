"""Qualifications: what a shift may hold, how many shifts may hold one, and the preferred mix."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from cpshift import Violation, hookimpl
from cpshift.features import Charge, Duty, Feature, Gauge, PlanFacts, Tie, TypeOnDay, on_day
from cpshift_plugins.constraints.qualifications.check import excess_holders, holders, unqualified
from cpshift_plugins.constraints.qualifications.propagators import QualificationConstraint


class QualificationsFeature(Feature):
    """Qualifications: cap, incompatibility, per-type lists, limits and preferences."""

    name = "qualifications"
    format_keys = ("qualifications", "shift_types.qualifications")
    constraint = QualificationConstraint
    keeps_bounds = is_modelled = True
    cost_name = "qualification_limits"
    is_penalty = True

    def check_shift(self, duty: Duty) -> Iterator[Violation]:
        return unqualified(self.facts, duty)

    def charges(self, plan: PlanFacts) -> Iterator[Charge]:
        for excess in excess_holders(self.scenario, plan):
            yield Charge(self.facts.prices.qualification_limit * excess.amount, excess)

    def ties(self, offered: Sequence[TypeOnDay]) -> Iterator[Tie]:
        for limit in self.scenario.qualifications.limits:
            yield Tie(shifts=[(kind, day) for kind, day in offered if on_day(limit.days, day)])

    def for_window(self, own: PlanFacts, whole: PlanFacts, windows: int) -> Mapping[str, object]:
        """A window may keep its holders, and gets an equal share of the room that is left."""
        rules, limits = self.scenario.qualifications, []
        for limit in rules.limits:
            most = holders(limit, own) + (limit.max - holders(limit, whole)) // windows
            limits.append(limit.model_copy(update={"max": max(0, most)}))
        return {"qualifications": rules.model_copy(update={"limits": limits})}

    def gauges(self, plan: PlanFacts) -> Iterator[Gauge]:
        for limit in self.scenario.qualifications.limits:
            days = f", {', '.join(limit.days)}" if limit.days else ""
            yield Gauge(f"holding {limit.qualification}{days}", holders(limit, plan), 0, limit.max)


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [QualificationsFeature]
