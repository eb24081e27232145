"""Finds limits that give the same verdict as a rule's check on every example.

In goes a rule that is known only by its check. Out comes a rule that declares limits, or None.
Each limit must explain why the check accepts one example and refuses its neighbour.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from cpshift.api.limits.evaluation import excesses
from cpshift.api.limits.expressions import Limit
from cpshift.api.rulebook import BoundRule
from cpshift.api.rules import PlanRule, ShiftRule
from cpshift.api.views import (
    READ_BREAK_TIMES,
    READ_BREAKS,
    READ_OPTION,
    READ_ROUTE,
    READ_TASK_TIMES,
    PlanView,
    ShiftView,
)
from cpshift.model.errors import PluginError
from cpshift.model.problem import Problem
from cpshift.model.scenario import Task
from cpshift.planning.rules.acquisition.examples import (
    Example,
    Examples,
    MadeShift,
    Series,
    smaller,
    with_only,
)
from cpshift.planning.rules.acquisition.hypotheses import Hypotheses, Pick
from cpshift.planning.rules.evaluator import total_amount
from cpshift.planning.rules.patience import Patience, SlowCheckError

_FEWEST_SEATS = 40  # with fewer, the check is quick enough
_MOST_TASKS = 20_000  # each is asked about
_PAIRS = 16  # of neighbours with different verdicts
_MOST_SERIES = 120
_GLANCE = 40  # series, by which the check must have read a time
_MOST_LIMITS = 3
_MOST_SHIFTS = 100
_MOST_COMPARISONS = 20_000  # of two tasks


class _Answer(NamedTuple):
    example: Example
    subject: ShiftView | PlanView
    amount: float


class _GuessedShiftRule(ShiftRule):
    name = "guess"
    found: Any

    def limits(self, shift: object) -> Iterable[Limit]:
        return list(self.found)


class _GuessedPlanRule(PlanRule):
    name = "guess"
    found: Any

    def limits(self, plan: object) -> Iterable[Limit]:
        return list(self.found)


def guess_at(rule: BoundRule, problem: Problem) -> BoundRule | None:
    """It has the rule's label, weight, shift types and days."""
    is_worth_it = len(problem.seats) >= _FEWEST_SEATS and len(problem.tasks) <= _MOST_TASKS
    if rule.limits is not None or not is_worth_it:
        return None
    try:
        limits = _Learner(rule, problem).learn()
    except (PluginError, SlowCheckError):  # a check need not cope with shifts that cannot occur
        return None
    if not limits:
        return None
    kind = _GuessedShiftRule if rule.is_about_shifts else _GuessedPlanRule
    scope = rule.rule.model_dump(include={"weight", "shift_types", "days"})
    return BoundRule(kind(found=limits, **scope), "cpshift", rule.label)


class _Learner:
    def __init__(self, rule: BoundRule, problem: Problem) -> None:
        self._rule, self._problem = rule, problem
        self._options = [option for option in problem.options if rule.covers(option)]
        self._hypotheses = Hypotheses(rule.rule, problem.tasks)
        # Apart, for a check may be slow only where there are tasks.
        self._patience = {has_tasks: Patience() for has_tasks in (False, True)}
        self._read = 0  # the flags of all that the check has read
        self._lawful: list[_Answer] = []
        self._pairs: list[tuple[_Answer, _Answer]] = []  # a lawful one, and its unlawful neighbour

    def learn(self) -> list[Limit]:
        if not (self._options and self._collect()):
            return []
        limits: list[Limit] = []
        for lawful, unlawful in self._pairs:
            if _amount(limits, unlawful):
                continue
            limit = self._explain(lawful, unlawful) if len(limits) < _MOST_LIMITS else None
            if limit is None:
                return []
            limits.append(limit)
        is_priced_alike = self._rule.is_hard or all(
            math.isclose(_amount(limits, one), one.amount) for _, one in self._pairs
        )
        return limits if is_priced_alike else []

    def _collect(self) -> bool:
        """False if the rule is of no kind that a guess could help with."""
        timed = READ_TASK_TIMES | (
            0 if self._rule.is_about_shifts else READ_BREAK_TIMES | READ_OPTION
        )
        for number, series in enumerate(self._series()):
            if number >= _GLANCE and not self._read & timed:
                return False
            if not self._bisect(series):
                return False
            if len(self._pairs) == _PAIRS:
                break
        return bool(self._read & timed)

    def _series(self) -> Iterator[Series]:
        examples = Examples(self._problem, self._options)
        crowd = max([n for n in self._hypotheses.counts if 2 * n < _MOST_SHIFTS])
        for _ in range(_MOST_SERIES):
            if self._rule.is_about_shifts:
                yield examples.of_a_shift()
            else:
                yield examples.of_a_plan(2 * crowd + 12)

    def _bisect(self, series: Series) -> bool:
        """False if the rule refuses even an example without work."""
        low, high = 0, series.last
        lawful, unlawful = self._ask(series.example(low)), self._ask(series.example(high))
        if lawful.amount:
            return False
        if not unlawful.amount:
            self._lawful.append(unlawful)
            return True
        while high - low > 1:
            middle = (low + high) // 2
            answer = self._ask(series.example(middle))
            if answer.amount:
                high, unlawful = middle, answer
            else:
                low, lawful = middle, answer
        self._lawful.insert(0, lawful)  # these refute a limit soonest
        self._pairs.append((lawful, unlawful))
        return True

    def _explain(self, lawful: _Answer, unlawful: _Answer) -> Limit | None:
        """Of the limits that tell these two apart and refuse nothing lawful, the widest."""
        core, best, most = self._shrink(unlawful), None, 0
        for limit in self._candidates(core.example):
            if not _amount([limit], core) or _amount([limit], lawful):
                continue
            explained = sum(_amount([limit], one) > 0 for _, one in self._pairs)
            if explained > most and not any(_amount([limit], one) for one in self._lawful):
                best, most = limit, explained
            if most == len(self._pairs):
                break
        return best if best is not None and _amount([best], unlawful) else None

    def _candidates(self, core: Example) -> Iterator[Limit]:
        hypotheses = self._hypotheses
        if not (self._rule.is_about_shifts or self._read & (READ_ROUTE | READ_BREAKS)):
            yield from hypotheses.about_the_shifts(self._pick_shifts(len(core)))
            yield from hypotheses.about_the_shifts(None)
            return
        about = hypotheses.about_a_shift if self._rule.is_about_shifts else hypotheses.about_a_plan
        picked = self._tasks_that_count(core)
        ids = {task.id for task in picked}
        pick: Pick = (lambda task: task.id in ids) if ids else None
        for one in dict.fromkeys([pick, None]):
            yield from about(one)
        if not self._rule.is_about_shifts and (classes := self._classes(core, picked)):
            yield from hypotheses.about_classes(pick, lambda task: classes.get(task.id))

    def _shrink(self, answer: _Answer) -> _Answer:
        """Leaves out shifts and tasks for as long as the example stays unlawful."""
        while True:
            answers = map(self._ask, smaller(answer.example))
            found = next((one for one in answers if one.amount), None)
            if found is None:
                return answer
            answer = found

    def _tasks_that_count(self, core: Example) -> list[Task]:
        """Those that break the rule if they stand in for the tasks of this unlawful example."""
        if not any(stop.task for shift in core for stop in shift.stops):
            return []
        return [task for task in self._problem.tasks if self._ask(with_only(core, task)).amount]

    def _classes(self, core: Example, tasks: Sequence[Task]) -> dict[str, int]:
        """Numbers the tasks, alike if they count together, as on one pier. Empty if it gives up."""
        firsts: list[Task] = []  # of each class
        classes, asked = {}, 0
        for task in tasks:
            for number, first in enumerate(firsts):
                asked += 1
                if self._ask([*with_only(core[:1], task), *with_only(core[1:], first)]).amount:
                    classes[task.id] = number
                    break
            else:
                classes[task.id] = len(firsts)
                firsts.append(task)
            if asked > _MOST_COMPARISONS:
                return {}
        return classes

    def _pick_shifts(self, count: int) -> Callable[[ShiftView], bool]:
        """The types of which so many shifts, all alike, break the rule."""
        options = {option.shift_type.id: option for option in self._options}
        types = {
            name for name, one in options.items() if self._ask([MadeShift(one, [])] * count).amount
        }
        return lambda shift: shift.type in types

    def _ask(self, example: Example) -> _Answer:
        in_order = sorted(example, key=lambda shift: (shift.option.start, shift.option.end))
        views = [shift.view(self._problem.setting, at) for at, shift in enumerate(in_order)]
        has_tasks = any(stop.task for shift in example for stop in shift.stops)
        with self._patience[has_tasks].timing(len(views)):
            if self._rule.is_about_shifts:
                amount = total_amount(self._rule.check(views[0]))
            else:
                shown = zip([shift.option for shift in in_order], views, strict=True)
                amount = sum(total_amount(one.violations) for one in self._rule.findings(shown))
        for view in views:
            self._read |= view._all_read()
        return _Answer(
            example, views[0] if self._rule.is_about_shifts else PlanView(tuple(views)), amount
        )


def _amount(limits: Sequence[Limit], answer: _Answer) -> float:
    return sum(one.amount for limit in limits for one in excesses(limit, answer.subject))
