"""The properties of roster rules: their faster forms, and searches under them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence

from cpshift.api.manager import blame
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rulebook import BoundRule
from cpshift.model.errors import PluginError
from cpshift.model.period import RosterDay
from cpshift.model.scenario import RuleUse, Scenario
from cpshift.roster.model_builder import cap_of
from cpshift.roster.rostering import make_roster, roster_checker, search
from cpshift.testing.properties.verdicts import are_alike, in_words
from cpshift.testing.remedies import remedy_for_exception
from cpshift.testing.results import Report, listed
from cpshift.testing.trials import Fault, RosterTrial, SampleLine, failure

_STEPS = 12
_PATIENT_STEPS = 200  # before the solver is said to fall short
_LAPS = 60  # of a cycle, after which a memory has settled
_PRICE_OF_A_SHIFT = 10_000  # that is missing from a wanted line, or added to it


def disagreement_on_a_line(trial: RosterTrial, rule: BoundRule, line: SampleLine) -> Fault | None:
    """Of `follow` or `most_weekly_hours` with `check`."""
    if not _binds(rule, line):
        return None
    if _follows(rule):
        method = "follow"
        with blame(f"{rule.title}: follow failed"):
            amount = _followed(trial, rule, line)
    elif cap := cap_of(rule):
        method = "most_weekly_hours"
        most = cap.counter(len(line.options) - len(line.owner.absent)).spans[0][1]
        amount = max(0, sum(one.working_minutes for one in line.options if one) - most) / 60
    else:
        return None
    fast, plain = [amount] if amount else [], trial.amounts(rule, line)
    if are_alike(rule, fast, plain):
        return None
    return Fault(
        "compiled",
        f"the faster form of {rule.label} gives {in_words(fast)}, and `check` {in_words(plain)}",
        f"make `{method}` agree with `check`, or remove it: `check` alone is enough",
    )


def search_rosters(trial: RosterTrial, report: Report) -> None:
    """Raises `RuleCheckError`, or else adds what the searches show to the report."""
    fault = _fault_of_search(trial, trial.scenario, report)
    if fault:
        scenario, fault = trial.shrunk(
            trial.scenario, fault, _fewer_rules, lambda x: _fault_of_search(trial, x, Report())
        )
        days = f"a roster from {scenario.first_day:%a %Y-%m-%d}"
        raise failure(fault, scenario, [use.rule for use in scenario.rules], [days])
    if not trial.period.cyclic:
        _hold_against_a_known_line(trial, report)


def _follows(rule: BoundRule) -> bool:
    assert isinstance(rule.rule, RosterRule)
    return type(rule.rule).follow is not RosterRule.follow


def _followed(trial: RosterTrial, rule: BoundRule, line: SampleLine) -> float:
    assert isinstance(rule.rule, RosterRule)
    days = _days(trial, rule, line)
    memory: Hashable = None
    for _ in range(_LAPS if trial.period.cyclic else 1):
        amounts, before = [], memory
        for day in days:
            memory, amount = rule.rule.follow(memory, day)
            hash(memory)
            if not 0 <= amount < math.inf:
                raise ValueError(f"the amount is {amount}; give 0 or more")
            amounts.append(amount)
        if memory == before:
            break
    return math.fsum(amounts[len(line.owner.past) :])


def _days(trial: RosterTrial, rule: BoundRule, line: SampleLine) -> list[RosterDay]:
    """The days before the line and its own, as `follow` sees them."""
    period, (owner, options) = trial.period, line
    dates = period.past_dates + period.dates * (len(options) // len(period.dates))
    return [
        period.day_off(day)._replace(
            shift=period.day_shift(option) if option and rule.covers(option) else None,
            is_absent=option is None and at - len(owner.past) in owner.absent,
        )
        for at, (day, option) in enumerate(zip(dates, [*owner.past, *options], strict=True))
    ]


def _fault_of_search(trial: RosterTrial, scenario: Scenario, report: Report) -> Fault | None:
    try:
        checker = roster_checker(scenario, None, trial.plugins)
        found, (breach, cost) = search(checker, trial.seed, _STEPS)
        if breach:
            report.blocked.update(found.reasons or ["no lawful roster was found in a short search"])
            return None
        verdict = checker.judge(found)
    except PluginError as error:
        return Fault("raises", str(error), remedy_for_exception(str(error)))
    remedy = _remedy(checker.roster_rules)
    if not verdict.valid:
        return Fault("obeyed", f"the roster breaks a rule: {verdict.violations[0]}", remedy)
    if not math.isclose(cost, verdict.cost.total, rel_tol=1e-6, abs_tol=1e-4):
        under = listed([rule.label for rule in checker.roster_rules])
        prices = f"the search prices its roster at {cost:g}, and `check` at {verdict.cost.total:g}"
        return Fault("cost", f"under {under}, {prices}", remedy)
    return None


def _fewer_rules(scenario: Scenario) -> Iterator[Scenario]:
    if len(rules := scenario.rules) > 1:
        for at in range(len(rules)):
            yield scenario.model_copy(update={"rules": rules[:at] + rules[at + 1 :]})


def _hold_against_a_known_line(trial: RosterTrial, report: Report) -> None:
    """Asks for just the shifts of the fullest lawful line, whose price `check` has given.

    A proven bound above that price shows that the model, with the compiled limits in it, forbids or
    overprices the line. A dearer roster without such a bound is the solver's shortfall.
    """
    hard = [rule for rule in trial.rules if rule.is_hard]
    lawful = [one for one in trial.lines if not any(trial.violations(x, one) for x in hard)]
    line = max(lawful, key=trial.size, default=None)
    if line is None or not trial.size(line):
        return
    price = math.fsum((x.rule.weight or 0) * sum(trial.amounts(x, line)) for x in trial.rules)
    enough, scenario = price * (1 + 1e-6) + 1e-3, _wanting(trial, line)
    for steps in (_STEPS, _PATIENT_STEPS):
        roster = make_roster(scenario, plugins=trial.plugins, steps=steps, seed=trial.seed)
        if roster.cost and roster.cost.total <= enough:
            return
    names, shown = [rule.rule.name for rule in trial.rules], trial.shown(line)
    known = f"this line, which is lawful and costs {price:g} by `check`"
    if roster.status == "infeasible" or (roster.lower_bound or 0) > enough:
        under = listed([rule.label for rule in trial.rules])
        message = f"the compiled form of {under} forbids or overprices {known}"
        raise failure(Fault("compiled", message, _remedy(trial.rules)), scenario, names, shown)
    remedy = "the rules need no change; please report the scenario to cpshift's maintainers"
    fault = Fault(
        "optimum", f"in {_PATIENT_STEPS} steps it finds nothing as good as {known}", remedy
    )
    report.shortfalls.append(failure(fault, scenario, names, shown))


def _wanting(trial: RosterTrial, line: SampleLine) -> Scenario:
    """The scenario in which the line's owner is alone, and its shifts are wanted and free."""
    scenario = trial.scenario
    free = {"cost": 0, "cost_per_hour": None}
    options = line.options
    if len(options) == 7:  # seven counts are read from Monday, whatever the first day
        monday = -trial.period.dates[0].weekday() % 7
        options = options[monday:] + options[:monday]
    needed = {
        name: [int(one is not None and one.shift_type.id == name) for one in options]
        for name in trial.period.types
    }
    prices = dict.fromkeys(["outsourcing_per_shift", "surplus_per_shift"], _PRICE_OF_A_SHIFT)
    person, binding = line.owner.id, zip(scenario.rules, trial.rules, strict=True)
    update = {
        "shift_types": [one.model_copy(update=free) for one in scenario.shift_types],
        "roster": scenario.roster.model_copy(update={"shifts_needed": needed, **prices}),
        "rules": [_for_everybody(use) for use, rule in binding if _binds(rule, line)],
        "staff": [one for one in scenario.staff if one.id == person],
        "absences": [one for one in scenario.absences if one.person == person],
        "previous_shifts": [one for one in scenario.previous_shifts if one.person == person],
    }
    return scenario.model_copy(update=update)


def _for_everybody(use: RuleUse) -> RuleUse:
    return RuleUse(**use.model_dump(exclude={"staff"}))


def _binds(rule: BoundRule, line: SampleLine) -> bool:
    assert isinstance(rule.rule, RosterRule)
    return rule.rule._binds(line.owner)


def _remedy(rules: Sequence[BoundRule]) -> str:
    if own := [rule.label for rule in rules if _follows(rule)]:
        return f"make `follow` of {listed(own)} agree with `check`, or remove it"
    return (
        "`check`, and the functions in `limits`, may depend only on what they are given; if they"
        " do, the fault is cpshift's, so please report it"
    )
