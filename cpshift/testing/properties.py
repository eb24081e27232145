"""What must hold for any combination of rules, checked on one scenario."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule, bind_rules
from cpshift.check.checker import Checker
from cpshift.model.errors import DriftError, NoPlanError, PluginError
from cpshift.model.plan import Plan, Shift, Unassigned
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning.loading import Loader
from cpshift.planning.planner import Planner
from cpshift.runtime.options import Settings
from cpshift.runtime.portfolio import Portfolio
from cpshift.search.rounds import Rounds
from cpshift.testing.sampling import installed_constraints, random_plan

_RANDOM_PLANS = 3
_STEPS = 25
_TINY_SEATS = 3
_FAILURES = 5000


class RuleCheckError(AssertionError):
    """A property does not hold. `scenario`, with the rules in it, shows that; `file` is its copy.

    `kind` is one of raises, order, monotone, compiled, obeyed, cost and coverage.
    """

    def __init__(self, kind: str, message: str, scenario: Scenario) -> None:
        super().__init__(kind, message)
        self.kind = kind
        self.message = message
        self.scenario = scenario
        self.file: Path | None = None

    def __str__(self) -> str:
        saved = f"\nThe scenario that shows it is saved as {self.file}" if self.file else ""
        return f"{self.kind}: {self.message}{saved}"


class Trial:
    """`run` raises `RuleCheckError`, or else leaves what it saw in the public attributes."""

    def __init__(
        self, scenario: Scenario, plugins: Plugins, seed: int, allow_uncovered: bool
    ) -> None:
        self._allow_uncovered = allow_uncovered
        self._scenario = scenario
        self._plugins = plugins
        self._seed = seed
        self._rules = bind_rules(scenario, plugins)
        self._checker = Checker(scenario, plugins)
        self._problem = Problem(scenario)
        self.broken: set[str] = set()  # the rules that some random plan violated
        self.blocked: list[Unassigned] = []  # work that the rules leave uncovered
        self.covered = False  # whether the plan under all the rules covers anything
        self.clash = ""  # about work that only the combination leaves uncovered

    def run(self) -> None:
        try:
            for number in range(_RANDOM_PLANS):
                plan = random_plan(self._scenario, _RANDOM_PLANS * self._seed + number)
                self._order_does_not_matter(plan)
                for rule in self._rules:
                    self._monotone_if_claimed(rule, plan)
                    self._compiled_form_agrees(rule, plan)
            for rule in self._rules:
                self._compiled_form_loses_nothing(rule)
            self._uncovered_work_is_noticed(self._solved_lawfully())
        except PluginError as error:
            raise self._failure("raises", str(error)) from None

    def _failure(self, kind: str, message: str) -> RuleCheckError:
        return RuleCheckError(kind, message, self._scenario)

    def _amounts(self, rule: BoundRule, plan: Plan) -> list[float]:
        findings = rule.findings(self._checker.views(plan))
        return [violation.amount for finding in findings for violation in finding.violations]

    def _order_does_not_matter(self, plan: Plan) -> None:
        verdicts: dict[BoundRule, list[float]] = {}
        for rule in [*self._rules, *reversed(self._rules)]:
            amounts = self._amounts(rule, plan)
            if verdicts.setdefault(rule, amounts) != amounts:
                raise self._failure(
                    "order",
                    f"rule {rule.label} judges one plan differently when the rules run in another"
                    " order; `check` must keep no state",
                )
        self.broken |= {rule.label for rule, amounts in verdicts.items() if amounts}

    def _monotone_if_claimed(self, rule: BoundRule, plan: Plan) -> None:
        if not rule.rule.monotone:
            return
        wholes = [Plan(shifts=[shift]) for shift in plan.shifts] if rule.is_about_shifts else [plan]
        for whole in wholes:
            if self._amounts(rule, whole):
                continue
            for part in _with_less(whole, keep_shifts=rule.is_about_shifts):
                if self._amounts(rule, part):
                    less, more = (
                        [view for _, view in self._checker.views(p)] for p in (part, whole)
                    )
                    raise self._failure(
                        "monotone",
                        f"rule {rule.label} claims to be monotone, but is violated by {less}"
                        f" and cured in {more}; set monotone = False",
                    )

    def _compiled_form_agrees(self, rule: BoundRule, plan: Plan) -> None:
        planner = Planner(self._problem, installed_constraints(self._scenario), 0, [rule])
        assert planner.rules is not None
        if not planner.rules.has_compiled_form(rule):
            return
        for case in [Plan(shifts=[s]) for s in plan.shifts if not s.team] + [plan]:
            if not Checker(self._scenario, self._plugins, []).judge(case).valid:
                continue
            planner.board.engine.trail.rewind()
            accepted = Loader(planner).load(self._checker.read(case))
            accepted = accepted and not planner.board.objective.breach()
            amounts = self._amounts(rule, case)
            shown = [view for _, view in self._checker.views(case)]
            lawful = not (rule.is_hard and amounts)
            if lawful and not accepted:
                verdicts = "refuses what `check` passes"
            elif not planner.rules.replaces_check(rule):
                continue
            elif accepted and not lawful:
                verdicts = "passes what `check` refuses"
            elif accepted and not self._prices_agree(
                planner, (rule.rule.weight or 0) * sum(amounts)
            ):
                verdicts = "gives another amount than `check` for"
            else:
                continue
            raise self._failure(
                "compiled", f"the compiled form of {rule.label} {verdicts}: {shown}"
            )

    def _prices_agree(self, planner: Planner, price: float) -> bool:
        units = sum(term.total() for name, term in planner.board.objective.parts if name == "rules")
        return math.isclose(units / self._problem.scale, price, rel_tol=1e-6, abs_tol=1e-4)

    def _compiled_form_loses_nothing(self, rule: BoundRule) -> None:
        """Exhaustive search on the first few tasks must do as well with it as through `check`."""
        tasks, seats = [], 0
        for task in self._scenario.tasks:
            if task.min_split is None and (seats := seats + task.workers) <= _TINY_SEATS:
                tasks.append(task)
        problem, best = Problem(self._scenario.model_copy(update={"tasks": tasks})), []
        for compiled in (True, False):
            planner = Planner(problem, installed_constraints(problem.scenario), 0, [rule], compiled)
            assert planner.rules is not None
            if compiled and not planner.rules.has_compiled_form(rule):
                return
            planner.optimise(math.inf, _FAILURES)
            if not planner.search.complete or planner.board.objective.breach():
                return
            best.append(planner.board.objective.cost() / problem.scale)
        if best[0] > best[1] + 1e-4:
            raise self._failure(
                "compiled",
                f"the compiled form of {rule.label} loses a solution: for tasks"
                f" {[task.id for task in tasks]} its best plan costs {best[0]:g}, not {best[1]:g}",
            )

    def _solve(self, scenario: Scenario, verify: bool) -> Plan:
        settings = Settings(began=time.monotonic(), deadline=math.inf, plugins=self._plugins)
        settings = replace(settings, strategy="lns", seed=self._seed, steps=_STEPS, verify=verify)
        return Rounds(scenario, None, Portfolio(settings)).search()

    def _solved_lawfully(self) -> Plan:
        try:
            plan = self._solve(self._scenario, verify=True)
        except DriftError as error:
            raise self._failure(
                "cost" if "cost part" in str(error) else "obeyed", str(error)
            ) from None
        except NoPlanError as error:
            raise self._failure("obeyed", str(error)) from None
        verdict = Checker(self._scenario, self._plugins, self._rules[::-1]).judge(plan)
        if not verdict.valid:
            raise self._failure("obeyed", f"the plan breaks a rule: {verdict.violations[0]}")
        return plan

    def _uncovered_work_is_noticed(self, plan: Plan) -> None:
        self.covered = bool(_covered(plan))
        self.blocked = [item for item in plan.unassigned if "blocked by" in item.reason]
        if not self.blocked or len(self._rules) < 2:
            return
        lost = {item.task for item in self.blocked}
        for use in self._scenario.rules:
            with suppress(NoPlanError):
                lost &= _covered(
                    self._solve(self._scenario.model_copy(update={"rules": [use]}), False)
                )
        for item in (item for item in self.blocked if item.task in lost):
            self.clash = f"each rule alone allows task {item.task}, but together: {item.reason}"
            named = [rule for rule in self._rules if rule.label in item.reason]
            # More tasks cannot cure these rules, so the cause is not that the scenario is small.
            firm = all(rule.rule.monotone and rule.is_about_shifts for rule in named)
            if firm and len(named) > 1 and not self._allow_uncovered:
                raise self._failure("coverage", self.clash)


def _covered(plan: Plan) -> set[str]:
    return {
        activity.task for shift in plan.shifts for activity in shift.activities if activity.task
    }


def _with_less(plan: Plan, keep_shifts: bool) -> Iterator[Plan]:
    """The plan without one of its tasks, with only one task on a shift, or without a shift."""
    for at, shift in enumerate(plan.shifts):
        before, after = plan.shifts[:at], plan.shifts[at + 1 :]
        if not keep_shifts:
            yield Plan(shifts=before + after)
        for smaller in _with_fewer_tasks(shift):
            yield Plan(shifts=[*before, smaller, *after])


def _with_fewer_tasks(shift: Shift) -> Iterator[Shift]:
    tasks: Sequence[int] = [at for at, activity in enumerate(shift.activities) if activity.task]
    for dropped in [{at} for at in tasks] + [set(tasks) - {at} for at in tasks]:
        kept = [activity for at, activity in enumerate(shift.activities) if at not in dropped]
        yield shift.model_copy(update={"activities": kept})
