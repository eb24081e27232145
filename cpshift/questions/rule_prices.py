"""The function behind `cpshift rules price`: a leave-one-out study of a scenario's rules.

The scenario is searched with all its rules, and without each in turn, from the same few seeds and
with the same effort. A rule's price is the best total with it, less the best total without it.
Results are shared wherever the checker passes them. So a price is never below 0, and it is 0 if the
best result without the rule obeys it anyway.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, Unpack

from cpshift.api.rulebook import BoundRule, bind_all_rules
from cpshift.api.scenarios import parse_scenario
from cpshift.check.roster import RosterVerdict
from cpshift.check.verdict import Verdict
from cpshift.demand.designing import design
from cpshift.model.curves import has_own_curves
from cpshift.model.errors import InputError
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.questions.evidence import Evidence
from cpshift.questions.trials import Result, Trial, Trials
from cpshift.roster.rostering import make_roster
from cpshift.runtime.gap import meets
from cpshift.runtime.options import Settings, StrategyOptions, settings_of
from cpshift.runtime.portfolio import open_portfolio
from cpshift.search.solver import solve

_MOST_SEEDS = 100
_DECIMALS = 6
Finding = Literal["proven", "beyond noise", "within noise", "noise unknown", "not priced"]


@dataclass(frozen=True, kw_only=True)
class RulePrice:
    """What dropping one rule saves. A rule that is "not priced" has a `reason`, and no figures."""

    rule: str  # its name, with its place in the scenario if it is used twice
    parameters: Mapping[str, Any]
    finding: Finding
    total: float = 0  # never below 0, though one of its parts may be
    money: float = 0
    penalties: float = 0  # but for those on uncovered work
    uncovered: int = 0  # in `RulePrices.uncovered_unit`s
    noise: float | None = None  # the larger spread of the totals, with the rule or without it
    at_least: float = 0  # the total is proven to lie between these
    at_most: float = 0
    result: Plan | Roster | None = None  # the best without the rule
    steps: int = 0  # the most that a search without it made
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class RulePrices:
    """`result` is the best with all the rules. Without one, there is a `reason`."""

    kind: Literal["plan", "design", "roster"]
    prices: Sequence[RulePrice]  # in the order of the scenario's rules
    result: Plan | Roster | None = None
    verdict: Verdict | RosterVerdict | None = None  # on the result
    lower_bound: float = 0
    totals: Sequence[float] = ()  # that the searches with all the rules came to
    steps: int = 0  # the most that one of those made
    uncovered_unit: str = "minute"  # or "shift"
    reason: str = ""


def price_rules(
    scenario: Scenario,
    *,
    seeds: int = 3,
    roster: bool | None = None,
    plan: Plan | None = None,
    **options: Unpack[StrategyOptions],
) -> RulePrices:
    """Prices each rule by searching without it. The searches share the time limit and the workers.

    With `roster`, or a `plan` to staff, it prices the rules of a roster. By default it does so if
    the scenario has roster rules and the demand for a roster, or has no other work than that.
    """
    settings = settings_of(options, StrategyOptions)
    scenario = parse_scenario(scenario, plugins=settings.plugins)
    rules = bind_all_rules(scenario, settings.plugins)
    _require_sensible(rules, seeds, roster, plan)
    if roster is None:
        roster = plan is not None or _is_for_a_roster(scenario, rules)
    study = _Study(scenario, rules, roster, plan, settings)
    # Neither the searches' costs nor their progress add up, so the portfolio reports none.
    with open_portfolio(replace(settings, on_progress=None)) as portfolio:
        trials = Trials(study.trials(seeds), settings, portfolio, is_even=True)
        for _ in trials.waves():
            study.learn(trials)
            if settings.on_result and study.with_all.best:
                settings.on_result(study.prices())
    return study.prices()


def _require_sensible(
    rules: Sequence[BoundRule], seeds: int, roster: bool | None, plan: Plan | None
) -> None:
    problems = []
    if not rules:
        problems.append("rules: there are none to price; add some")
    if not 1 <= seeds <= _MOST_SEEDS:
        problems.append(f"seeds: is {seeds}; give from 1 to {_MOST_SEEDS}")
    if plan is not None and roster is False:
        problems.append("plan: it is only for pricing the rules of a roster; leave it out")
    if problems:
        raise InputError(problems)


def _is_for_a_roster(scenario: Scenario, rules: Sequence[BoundRule]) -> bool:
    has_counts, demand = scenario.roster.shifts_needed is not None, scenario.demand
    if not scenario.tasks and demand is None:
        return has_counts
    has_curves = demand is not None and (demand.includes_tasks or not scenario.tasks)
    has_people = scenario.roster.cyclic or bool(scenario.staff)
    is_possible = has_people and (has_counts or has_curves)
    return is_possible and any(rule.is_about_rosters for rule in rules)


def _why_it_has_no_price(rule: BoundRule, roster: bool, plan: Plan | None) -> str:
    """Empty if the rule binds what is searched."""
    if rule.is_about_rosters:
        return "" if roster else "it binds only rosters; price it with --roster, or --plan"
    if plan is not None:
        return "it has shaped the plan, which stays as it is; price it with --no-roster"
    if roster and not rule.is_about_shifts:
        return "it does not bind a roster; price it with --no-roster"
    return ""


class _Study:
    """Holds the evidence on the scenario `with_all` its rules, and on it without each."""

    def __init__(
        self,
        scenario: Scenario,
        rules: Sequence[BoundRule],
        roster: bool,
        plan: Plan | None,
        settings: Settings,
    ) -> None:
        self._rules, self._uses = rules, scenario.rules
        self._kind: Literal["plan", "design", "roster"] = "plan"
        self._search: Callable[..., Result] = solve
        if roster:
            self._kind, self._search = "roster", partial(make_roster, plan=plan)
        elif has_own_curves(scenario):
            self._kind, self._search = "design", design

        def evidence(uses: Sequence[object]) -> Evidence:
            # Without a name, so that errors are blamed on the scenario's file.
            variant = scenario.model_copy(update={"rules": list(uses), "name": ""})
            return Evidence(variant, plan, settings.plugins)

        self.with_all = evidence(scenario.rules)
        self._obstacles = [_why_it_has_no_price(rule, roster, plan) for rule in rules]
        self._without = {
            at: evidence([*scenario.rules[:at], *scenario.rules[at + 1 :]])
            for at, obstacle in enumerate(self._obstacles)
            if not obstacle
        }
        if not self._without:
            pairs = zip(rules, self._obstacles, strict=True)
            raise InputError(f"rule {rule.label}: {obstacle}" for rule, obstacle in pairs)
        self._open: dict[int, Evidence] = {}  # by trial, until its outcome is known

    def trials(self, seeds: int) -> list[Trial]:
        """Seed by seed, so that a run that is stopped early has tried each rule alike."""
        each = [self.with_all, *self._without.values()]
        pairs = [(repeat, evidence) for repeat in range(seeds) for evidence in each]
        self._open = {at: evidence for at, (_, evidence) in enumerate(pairs)}
        return [Trial(evidence.scenario, self._search, repeat) for repeat, evidence in pairs]

    def learn(self, trials: Trials) -> None:
        """Takes in the trials that have ended, and cancels those that a proof has made needless."""
        with_all, before = self.with_all, self.with_all.best
        for at, evidence in list(self._open.items()):
            if (found := trials.result(at)) is not None:
                del self._open[at]
                if evidence.add(found) and evidence is not with_all:
                    with_all.offer(found)
                # No rule makes a result cheaper, so a bound without it holds with it too.
                with_all.bound = max(with_all.bound, evidence.bound)
            elif reason := trials.failure(at):
                self._open.pop(at).reason = reason
        if with_all.best is not None and with_all.best is not before:
            for evidence in self._without.values():
                evidence.offer(with_all.best)
        for at, evidence in self._open.items():
            if evidence.is_optimal or evidence.is_impossible:
                trials.cancel(at)

    def prices(self) -> RulePrices:
        with_all = self.with_all
        return RulePrices(
            kind=self._kind,
            prices=[self._price(at) for at in range(len(self._rules))],
            result=with_all.best,
            verdict=with_all.verdict,
            lower_bound=with_all.total if with_all.is_optimal else with_all.bound,
            totals=list(with_all.totals),
            steps=with_all.steps,
            uncovered_unit=with_all.uncovered_unit,
            reason="" if with_all.best else with_all.reason,
        )

    def _price(self, at: int) -> RulePrice:
        named = partial(
            RulePrice,
            rule=self._rules[at].label,
            parameters=self._uses[at].model_dump(exclude={"rule"}),
        )
        with_all, without = self.with_all, self._without.get(at)
        if without is None:
            return named(finding="not priced", reason=self._obstacles[at])
        if not (without.totals or without.is_optimal):
            return named(finding="not priced", reason=without.reason)
        if with_all.best is None:
            reason = f"there is a {self._kind} without it, but none was found with all the rules"
            return named(finding="not priced", reason=reason, result=without.best)
        total = _saved(with_all.total, without.total)
        if not total and (note := self._note_that_it_does_not_apply(at)):
            return named(finding="not priced", reason=note)
        at_least = min(total, max(0, _saved(with_all.bound, without.total)))
        at_most = max(total, _saved(with_all.total, without.bound))
        spreads = [one for one in (with_all.spread, without.spread) if one is not None]
        noise = round(max(spreads), _DECIMALS) if len(spreads) == 2 else None
        finding: Finding
        if meets(at_most, at_least):
            finding = "proven"
        elif noise is None:
            finding = "noise unknown"
        else:
            finding = "beyond noise" if total > noise or at_least > 0 else "within noise"
        return named(
            finding=finding,
            total=total,
            money=_saved(with_all.money, without.money),
            penalties=_saved(with_all.penalties, without.penalties),
            uncovered=with_all.uncovered - without.uncovered,
            noise=noise,
            at_least=at_least,
            at_most=at_most,
            result=without.best,
            steps=without.steps,
        )

    def _note_that_it_does_not_apply(self, at: int) -> str:
        """As to a rule about tasks, where there are only curves. It would seem to be free."""
        assert self.with_all.verdict is not None
        name = f"rule {self._rules[at].label} "
        notes = (
            one for one in self.with_all.verdict.notes if one.startswith(f"{name}does not apply")
        )
        return next((f"it {note.removeprefix(name)}" for note in notes), "")


def _saved(with_it: float, without_it: float) -> float:
    return round(with_it - without_it, _DECIMALS) + 0
