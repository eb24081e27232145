"""The properties of whole searches under shift rules and plan rules.

The search must agree with the checker after every step. Rules must not block work only together.
On a tiny scenario the result should be no worse than brute force; where it is, and no rule is to
blame, that is reported as the solver's shortfall, and is no failure.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from cpshift.api.rulebook import bind_rules
from cpshift.check.checker import Checker
from cpshift.model.errors import DriftError, NoPlanError, PluginError
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario, ShiftLimit, Task
from cpshift.search.solver import solve
from cpshift.testing.brute_force import brute_force
from cpshift.testing.examples.variations import is_varied
from cpshift.testing.properties.clashes import smallest_clash, with_only
from cpshift.testing.properties.faster_forms import has_own_post, lost_solution
from cpshift.testing.remedies import remedy_for_exception
from cpshift.testing.results import Report, RuleCheckError, listed
from cpshift.testing.trials import Fault, PlanTrial, failure, shown_shift

_STEPS = 25  # of a search whose every step is verified
_TINY_STEPS = 60
_PATIENT_STEPS = 1000  # before the solver is said to fall short
_TINY_SEATS = 3
_EFFORT = 300
_MOST_SHORTFALLS = 3
_ONE_IN = 5  # so many trials for each that has a minimum of shifts, which empty ones must fill


class Searches:
    """Runs the searches of one trial after another, and adds what they show to the report."""

    def __init__(self, report: Report, allow_uncovered: bool) -> None:
        self._report, self._allow_uncovered = report, allow_uncovered
        self._trials = 0
        self._has_planned = self._has_covered = False
        self._no_plan: RuleCheckError | None = None
        self._clash: RuleCheckError | None = None

    def run(self, trial: PlanTrial) -> None:
        """Raises `RuleCheckError`."""
        self._trials += 1
        try:
            plan = self._verified(trial)
            if plan is not None:
                self._look_at_uncovered_work(trial, plan)
            self._hold_against_brute_force(trial)
        except PluginError as error:
            fault = Fault("raises", str(error), remedy_for_exception(str(error)))
            raise _failure_in(trial.scenario, fault) from None

    def conclude(self) -> None:
        """Raises `RuleCheckError` for what only all the trials together can show."""
        if self._no_plan and not self._has_planned:
            raise self._no_plan
        if self._clash and not (self._has_covered or self._allow_uncovered):
            raise self._clash

    # The search and the checker agree

    def _verified(self, trial: PlanTrial) -> Plan | None:
        scenario, is_padded = trial.scenario, self._trials % _ONE_IN == 0
        if is_padded and not scenario.shift_limits and trial.checker.facts.options:
            minimum = ShiftLimit(id="fills empty shifts", min=len(scenario.tasks) // 2 + 2)
            scenario = scenario.model_copy(update={"shift_limits": [minimum]})
        outcome = _verified_search(trial, scenario)
        if isinstance(outcome, Fault):
            scenario, fault = trial.shrunk(
                scenario, outcome, _smaller_scenarios, lambda x: _fault_of_search(trial, x)
            )
            raise _failure_in(scenario, fault)
        if isinstance(outcome, Plan):
            self._has_planned = True
            return outcome
        if not scenario.shift_limits:
            remedy = "correct the rule that the violations name, or loosen it"
            fault = Fault("obeyed", f"no scenario had a lawful plan; here: {outcome}", remedy)
            self._no_plan = self._no_plan or _failure_in(scenario, fault)
            self._report.blocked["no lawful plan was found"] += 1
        return None

    # Rules do not block work only together

    def _look_at_uncovered_work(self, trial: PlanTrial, plan: Plan) -> None:
        self._has_covered |= any(one.task for shift in plan.shifts for one in shift.activities)
        blocked = [item for item in plan.unassigned if "blocked by" in item.reason]
        self._report.blocked.update({item.reason for item in blocked})
        if not blocked or sum(rule.is_hard for rule in trial.rules) < 2:
            return
        suspect = max(blocked, key=lambda item: "together" in item.reason)
        task = trial.checker.facts.tasks[suspect.task]
        works = [[task]]
        if not (self._has_covered or self._clash):  # a rule may want company for the task
            works += [[task, other] for other in trial.scenario.tasks if other is not task]
        for work in works:
            if len(rules := smallest_clash(trial, work)) > 1:
                self._record_clash(trial, work, rules)
                return

    def _record_clash(self, trial: PlanTrial, work: Sequence[Task], places: Sequence[int]) -> None:
        rules = [trial.rules[at] for at in places]
        labels = tuple(rule.label for rule in rules)
        self._report.clashes[labels] += 1
        message = (
            f"the rules {listed(labels)} together block {listed([task.id for task in work])},"
            " which every smaller set of the rules allows"
        )
        remedy = (
            "loosen one of them, give it a `weight`, or limit it by `shift_types` or `days`; if"
            " this is meant, use allow_uncovered=True or --allow-uncovered"
        )
        scenario = with_only(trial, work, places)
        # More tasks cannot cure such rules, so the cause is not that the scenario is small.
        is_firm = all(rule.rule.monotone and rule.is_about_shifts for rule in rules)
        if is_firm and not (self._allow_uncovered or is_varied(scenario)):
            raise _failure_in(scenario, Fault("coverage", message, remedy))
        fault = Fault("coverage", f"no work was ever covered; {message}", remedy)
        self._clash = self._clash or _failure_in(scenario, fault)

    # The solver is no worse than brute force

    def _hold_against_brute_force(self, trial: PlanTrial) -> None:
        scenario = trial.scenario.model_copy(update={"tasks": _few_tasks(trial)})
        best = brute_force(scenario, trial.plugins, grid=30, most_parts=2, effort=_EFFORT)
        if best.plan is None:
            return
        enough = best.cost + 1e-4
        if _cost(trial, scenario, strategy="lns", steps=_TINY_STEPS) <= enough:
            return
        for rule, use in zip(trial.rules, scenario.rules, strict=True):
            if has_own_post(rule) and (fault := lost_solution(scenario, trial.plugins, rule)):
                raise _failure_in(scenario.model_copy(update={"rules": [use]}), fault)
        if len(self._report.shortfalls) == _MOST_SHORTFALLS:
            return
        if (cost := _cost(trial, scenario, strategy="auto", steps=_PATIENT_STEPS)) > enough:
            found = f"a plan that costs {cost:g}" if math.isfinite(cost) else "no lawful plan"
            fault = Fault(
                "optimum",
                f"in {_PATIENT_STEPS} steps it finds {found}, but this one costs {best.cost:g}",
                "the rules need no change; please report the scenario to cpshift's maintainers",
            )
            views = Checker(scenario, trial.plugins, []).views(best.plan)
            shown = [shown_shift(view) for _, view in views] or ["a plan without shifts"]
            self._report.shortfalls.append(failure(fault, scenario, _names(scenario), shown))


def _verified_search(trial: PlanTrial, scenario: Scenario) -> Plan | Fault | NoPlanError:
    plugins, seed = trial.plugins, trial.seed
    try:
        return solve(
            scenario, plugins=plugins, strategy="lns", steps=_STEPS, verify=True, seed=seed
        )
    except NoPlanError as error:
        return error
    except PluginError as error:
        return Fault("raises", str(error), remedy_for_exception(str(error)))
    except DriftError as error:
        rules = bind_rules(scenario, trial.plugins)
        if own := [rule.label for rule in rules if has_own_post(rule)]:
            remedy = f"make `post` of {listed(own)} state the same as `check`, or remove it"
        else:
            remedy = (
                "`check` may depend only on what it is given; if it does, the fault is cpshift's,"
                " so please report it"
            )
        under = f"under {listed([rule.label for rule in rules])}, " if rules else ""
        return Fault("cost" if "cost part" in str(error) else "obeyed", f"{under}{error}", remedy)


def _fault_of_search(trial: PlanTrial, scenario: Scenario) -> Fault | None:
    outcome = _verified_search(trial, scenario)
    return outcome if isinstance(outcome, Fault) else None


def _cost(trial: PlanTrial, scenario: Scenario, strategy: str, steps: int) -> float:
    try:
        plan = solve(
            scenario, plugins=trial.plugins, strategy=strategy, steps=steps, seed=trial.seed
        )
    except NoPlanError:
        return math.inf
    assert plan.cost is not None
    return plan.cost.total


def _few_tasks(trial: PlanTrial) -> list[Task]:
    """A few seats that are close in time, so that they may share a shift."""
    tasks = sorted(trial.scenario.tasks, key=lambda task: trial.checker.facts.window(task))
    few, seats = [], 0
    for task in tasks[trial.random.randrange(max(1, len(tasks) - 2)) :]:
        if seats + task.workers <= _TINY_SEATS:
            few.append(task)
            seats += task.workers
    return few


def _smaller_scenarios(scenario: Scenario) -> Iterator[Scenario]:
    for key in ("rules", "shift_limits", "tasks"):
        items = getattr(scenario, key)
        for at in range(len(items)):
            yield scenario.model_copy(update={key: items[:at] + items[at + 1 :]})


def _failure_in(scenario: Scenario, fault: Fault) -> RuleCheckError:
    tasks = [
        f"task {task.id}, {task.start:%a %Y-%m-%d %H:%M}, for {task.length} minutes"
        for task in scenario.tasks
    ]
    return failure(fault, scenario, _names(scenario), tasks or ["a scenario without tasks"])


def _names(scenario: Scenario) -> list[str]:
    return [use.rule for use in scenario.rules]
