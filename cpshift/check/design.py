"""Judges a design: shifts against demand curves, and against the tasks beside them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from cpshift.api.facts import Duty
from cpshift.api.feature_set import features_of
from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.check.checker import Checker
from cpshift.check.design_rules import DesignRules
from cpshift.check.design_shifts import DesignShiftCheck
from cpshift.check.shifts import ShiftCheck
from cpshift.check.verdict import Staffing, Verdict
from cpshift.model.curves import Curves, for_design, is_design
from cpshift.model.plan import Plan, Shift
from cpshift.model.scenario import Scenario
from cpshift.model.violation import Violation


def checker_for(scenario: Scenario, plan: Plan, plugins: Plugins) -> Checker:
    return (DesignChecker if is_design(scenario, plan) else Checker)(scenario, plugins)


class DesignChecker(Checker):
    """`options` are the shifts on offer, and `rules` the site rules as a design sees them."""

    _modelled_only = True

    def __init__(self, scenario: Scenario, plugins: Plugins) -> None:
        super().__init__(for_design(scenario), plugins, bind_rules(scenario, plugins))
        options = list(chain.from_iterable(self.facts.options.values()))
        self.curves = Curves(scenario, self.facts, options)
        self.options = [option for option in options if self.curves.offers(option)]
        self.rules = DesignRules(self.curves, self.site_rules, self.options)
        self.notes = features_of(scenario, plugins).not_applied("designs")

    def _check(self, shift: Shift) -> ShiftCheck:
        return DesignShiftCheck(self.facts, self.features, self.curves, shift)

    def _broken_rules(self, duties: Sequence[Duty]) -> Iterator[tuple[Violation, float | None]]:
        return self.rules.broken(duties)

    def _complete(self, verdict: Verdict, duties: Sequence[Duty]) -> Verdict:
        curves, design = self.curves, self.curves.design
        staffed = [[0] * curves.steps for _ in curves.names]
        for duty in duties:
            for step, curve in duty.serves.items():
                if (row := curves.row(step)) >= 0:
                    staffed[curve][row] += 1
        staffing = list(map(Staffing, curves.names, curves.demand, staffed))
        pairs = [pair for one in staffing for pair in zip(one.demand, one.staffed, strict=True)]
        types = len({curves.type_of(duty.option) for duty in duties if duty.option})
        parts = {
            "under": math.fsum(curves.deviation(d, s) for d, s in pairs if s < d),
            "over": math.fsum(curves.deviation(d, s) for d, s in pairs if s > d),
            "shift_types": design.shift_type_cost * types,
        }
        parts["total"] = math.fsum([verdict.cost.total, *parts.values()])
        violations = list(verdict.violations)
        if types > (design.max_shift_types or types):
            message = f"it has {types} distinct shift types, above {design.max_shift_types}"
            violations.append(Violation(constraint="max_shift_types", message=message))
        available = sum(duty.option.working_minutes for duty in duties if duty.option)
        useful = curves.step * sum(map(min, pairs))
        return replace(
            verdict,
            violations=violations,
            cost=verdict.cost.model_copy(update={k: round(v, 9) for k, v in parts.items()}),
            utilisation=verdict.utilisation + (useful / available if available else 0),
            staffing=staffing,
            shift_types=types,
            notes=[*self.rules.notes, *verdict.notes],
        )
