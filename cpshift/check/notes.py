"""What a scenario holds for other commands, and a plan or a design therefore does not apply."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cpshift.api.manager import Plugins
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rulebook import BoundRule, rule_offers
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario

_FOR_ROSTERS = ("staff", "roster", "absences", "wishes", "agreed_shifts", "previous_shifts")


def for_other_commands(
    scenario: Scenario, plugins: Plugins, is_design: bool, has_people: bool = False
) -> Iterator[str]:
    if not has_people:
        yield from _for_rosters(scenario, plugins, "a design" if is_design else "a plan")
    if is_design:
        for key in ("team_size", "qualifications"):
            if is_given(scenario, key):
                yield f"{key}: not applied to a design; it binds a plan of tasks"
        if scenario.travel_price:
            yield "travel.cost_per_minute: not applied to a design; it prices a plan of tasks"
    elif is_given(scenario, "design"):
        yield "design: not applied to a plan of tasks; cpshift design applies that"


def about_people(plan: Plan, rules: Sequence[BoundRule]) -> Iterator[str]:
    """For a plan that has just been judged without people."""
    if plan.has_people:
        yield "person: not judged, because the scenario lists no staff"
    for rule in rules:
        if rule.reads_person:
            yield f"rule {rule.label} does not apply without people, since it reads the person"


def _for_rosters(scenario: Scenario, plugins: Plugins, what: str) -> Iterator[str]:
    offers = rule_offers(plugins)
    for name in dict.fromkeys(use.rule for use in scenario.rules):
        if name in offers and issubclass(offers[name].provided, RosterRule):
            yield f"rule {name} does not apply to {what}; it binds a roster"
    if keys := [key for key in _FOR_ROSTERS if is_given(scenario, key)]:
        yield f"{', '.join(keys)}: not applied to {what}; cpshift roster applies that"


def is_given(scenario: Scenario, key: str) -> bool:
    default = Scenario.model_fields[key].get_default(call_default_factory=True)
    return bool(getattr(scenario, key) != default)
