"""Names each part of a scenario that a roster does not apply, so that none is ignored in silence.

The table in docs/reference/rosters.md, "What holds in a roster", lists the cases.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from cpshift.api.feature_set import features_of
from cpshift.api.manager import Plugins, is_built_in
from cpshift.api.rulebook import BoundRule
from cpshift.check.roster_shifts import RosterShiftRules
from cpshift.model.curves import is_design
from cpshift.model.needs import Needs
from cpshift.model.scenario import Scenario
from cpshift.model.staff import AllTerms

_USE_A_PLAN = "to keep to it, roster a plan with --plan"


def not_applied(
    needs: Needs, rules: Sequence[BoundRule], shift_rules: RosterShiftRules, plugins: Plugins
) -> Iterator[str]:
    """`rules` are all of the scenario's shift rules and plan rules."""
    yield from needs.notes
    yield from _other_demand(needs)
    if needs.kind == "plan":
        for rule in rules:
            if not rule.is_hard:
                yield f"rule {rule.label} does not apply to a roster's cost; it is in the plan's"
        if needs.plan is not None and not is_design(needs.scenario, needs.plan):
            for key in needs.scenario.design.model_dump(exclude_defaults=True):
                yield f"design.{key} does not apply to a roster of this plan, which is no design"
    else:
        for what in about_whole_plans(needs, rules):
            yield f"{what} does not apply to a roster; {_USE_A_PLAN}"
    if shift_rules.on_curves:
        yield from shift_rules.on_curves.notes
    elif needs.kind == "counts":
        shift_rules.try_samples()  # so that every rule has shown what it reads
        yield from unjudged_work(shift_rules)
    yield from _of_plugins(plugins)
    yield from _of_tasks(needs.scenario, plugins)
    yield from without_effect(needs)


def unjudged_work(shift_rules: RosterShiftRules) -> Iterator[str]:
    """The rules that have so far asked for the tasks of a shift that has none."""
    for rule in filter(shift_rules.has_read_work, shift_rules.rules):
        yield (
            f"rule {rule.label} does not apply to the work in a shift that is in no plan,"
            " because its tasks are not known"
        )


def about_whole_plans(needs: Needs, rules: Sequence[BoundRule]) -> Iterator[str]:
    """What binds several shifts together, or their tasks. A roster itself knows none of it."""
    scenario = needs.scenario
    yield from (f"rule {rule.label}" for rule in rules if not rule.is_about_shifts)
    yield from (f"limit {limit.id}" for limit in scenario.shift_limits)
    for key in scenario.qualifications.model_dump(exclude_defaults=True):
        yield f"qualifications.{key}"
    if scenario.team_size > 1:
        yield "team_size"
    for key in scenario.design.model_dump(exclude_defaults=True):
        if needs.kind != "curves" or key not in ("under", "groups"):
            yield f"design.{key}"


def barred_types(shift_rules: RosterShiftRules) -> Iterator[str]:
    """Which hard rule keeps which shift type out of the roster, as a sample of its shifts shows."""
    for name, timings in shift_rules.try_samples().items():
        barred = [timing for timing in timings if timing.price == math.inf]
        some = "" if len(barred) == len(timings) else "some shifts of "
        reasons: dict[str, str] = {}
        for judgement in (one for timing in barred for one in timing.judgements):
            if judgement.price == math.inf:
                reasons.setdefault(judgement.rule.label, judgement.violations[0].message)
        for label, reason in reasons.items():
            yield f"rule {label} bars {some}shift type {name}: {reason}"


def _of_tasks(scenario: Scenario, plugins: Plugins) -> Iterator[str]:
    """What decides how tasks go on shifts. A roster takes the shifts as they are."""
    built_in = {offer.provided for offer in plugins.offers if is_built_in(offer.plugin)}
    for feature in features_of(scenario, plugins).active:
        if type(feature) in built_in and not feature.is_modelled:
            yield f"{feature.name} does not apply to a roster; it is about plans"
    if any(task.priority != 1 for task in scenario.tasks):
        yield "a task's priority does not apply to a roster; it is about plans"
    if scenario.travel_price:
        yield "travel.cost_per_minute does not apply to a roster; it is about plans"


def _of_plugins(plugins: Plugins) -> Iterator[str]:
    """A site's constraints and features. A feature's own constraint goes by the feature's name."""
    for offer in plugins.offers:
        is_constraint = offer.kind == "constraints" and offer.name in plugins.plain_constraints
        if (is_constraint or offer.kind == "features") and not is_built_in(offer.plugin):
            what = f"{offer.kind.removesuffix('s')} {offer.name} (plugin {offer.plugin})"
            yield f"{what} does not apply to a roster; it is about plans"


def _other_demand(needs: Needs) -> Iterator[str]:
    scenario = needs.scenario
    given = {
        "roster.shifts_needed": needs.kind == "plan" and scenario.roster.shifts_needed,
        "demand": needs.kind == "counts" and scenario.demand,
        "tasks": needs.kind == "counts" and scenario.tasks,
    }
    for key, is_given in given.items():
        if is_given:
            yield f"{key} does not apply to this roster, which staffs the {needs.kind}"
    if needs.curves and scenario.demand and scenario.demand.cyclic and not needs.period.cyclic:
        yield "demand.cyclic does not apply to named staff, whose last day does not wrap around"


def without_effect(needs: Needs) -> Iterator[str]:
    """Terms and prices that have nothing to act on."""
    roster, owners = needs.scenario.roster, needs.period.owners
    if needs.kind == "curves":
        for key in ("outsourcing_per_shift", "surplus_per_shift"):
            if getattr(roster, key) is not None:
                yield f"roster.{key} does not apply to curves, which ask for no whole shifts"
    elif isinstance(roster.outsourcing_per_hour, dict):
        yield "roster.outsourcing_per_hour does not apply by curve to whole shifts; give one number"
    elif roster.outsourcing_per_hour is not None and roster.outsourcing_per_shift is not None:
        yield "roster.outsourcing_per_hour does not apply beside roster.outsourcing_per_shift"
    if needs.kind == "counts" and any(owner.terms.skills is not None for owner in owners):
        yield "the term skills does not apply to counts, which ask for none; use shift_types"
    if needs.kind == "counts" and any(owner.expiries for owner in owners):
        yield "skills_until does not apply to counts, which ask for no skills"
    yield from _idle_overtime([owner.terms for owner in owners])
    yield from _idle_softness([owner.terms for owner in owners])
    yield from _unkept_agreements(needs)
    if needs.period.cyclic and any(one.on_holidays for one in needs.scenario.premiums):
        for day in sorted(needs.period.holidays):
            yield f"{day} is a public holiday, so its premiums count in every week of the cycle"
    heeded = {id(wish) for own in needs.wishes().values() for _, wish, _ in own}
    if outside := [wish for wish in needs.scenario.wishes if id(wish) not in heeded]:
        yield (
            f"a wish outside the period does not apply; there are {len(outside)},"
            f" such as that of {outside[0].person} for {outside[0].day}"
        )


def _idle_overtime(every: Sequence[AllTerms]) -> Iterator[str]:
    """Each price of overtime is for the hours above one term's most."""
    for price, key in (("overtime_cost", "hours"), ("weekly_overtime_cost", "weekly_hours")):
        priced = [terms for terms in every if getattr(terms, price) is not None]
        if priced and not any(_has_most(getattr(terms, key)) for terms in priced):
            yield f"the term {price} does not apply without a most for {key}; give one"
    for terms in every:
        is_weekly_hard = _has_most(terms.weekly_hours) and terms.weekly_overtime_cost is None
        if is_weekly_hard and terms.overtime_cost is not None:
            yield (
                "the term overtime_cost does not apply to weekly_hours, whose most stays hard;"
                " to allow more, give weekly_overtime_cost"
            )
            return


def _idle_softness(every: Sequence[AllTerms]) -> Iterator[str]:
    for key in dict.fromkeys(key for terms in every for key in terms.soft or ()):
        if all(getattr(terms, key) is None for terms in every if key in (terms.soft or ())):
            yield f"the soft price of {key} does not apply without that term; give it"


def _has_most(span: tuple[float, float | None] | None) -> bool:
    return span is not None and span[1] is not None


def _unkept_agreements(needs: Needs) -> Iterator[str]:
    period = needs.period
    for one in period.overruled:
        what = f"the agreed {one.type} of {one.person} on {one.day}"
        yield f"{what} does not apply, because an absence prevails"
    if outside := [one for one in needs.scenario.agreed_shifts if one.day not in period.column]:
        yield (
            f"an agreed shift outside the period does not apply; there are {len(outside)},"
            f" such as that of {outside[0].person} on {outside[0].day}"
        )
