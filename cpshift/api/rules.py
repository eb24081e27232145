"""The base classes of site rules. See docs/how-to/shift-rules.md."""

from __future__ import annotations

import re
import warnings
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from types import UnionType
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Union, get_args, get_origin

from pydantic import BaseModel, Field, model_validator

from cpshift.api.limits.evaluation import axis_of, excesses
from cpshift.api.limits.expressions import Limit
from cpshift.api.limits.monotonicity import is_monotone
from cpshift.api.limits.parameters import OWN_FIELDS, attributes_named
from cpshift.api.limits.plan import SymbolicPlan
from cpshift.api.limits.shift import SymbolicShift
from cpshift.api.limits.shift_checks import require_meaning
from cpshift.api.limits.spans import Span
from cpshift.api.matching import PARAMETERS
from cpshift.api.views import PlanView, ShiftView, TaskView
from cpshift.model.errors import InputWarning, suggestion
from cpshift.model.fields import Day, Money, Name
from cpshift.model.scenario import Scenario
from cpshift.model.violation import Violation


def _alternatives(annotation: object) -> list[object]:
    if get_origin(annotation) in (Union, UnionType):
        return [one for part in get_args(annotation) for one in _alternatives(part)]
    return (
        _alternatives(get_args(annotation)[0])
        if get_origin(annotation) is Annotated
        else [annotation]
    )


class Rule(BaseModel):
    """What shift rules and plan rules share. Annotated fields are the rule's parameters."""

    model_config = PARAMETERS

    name: ClassVar[str]
    # True if more tasks (or, for a plan rule, more shifts) can never cure a violation.
    monotone: ClassVar[bool] = False

    weight: Annotated[
        Money | None, Field(description="Makes the rule soft: the price of a unit of violation.")
    ] = None
    shift_types: Annotated[
        list[Name] | None, Field(description="Only shifts of these types are subject to it.")
    ] = None
    days: Annotated[
        list[Day] | None,
        Field(description="Only shifts that start on these days are subject to it."),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _as_typed_in_a_cell(cls, data: object) -> object:
        """Takes `a, b` for a list, and `4:30` for minutes."""
        if not isinstance(data, dict):
            return data
        read = dict(data)
        for name, field in cls.model_fields.items():
            kinds = {get_origin(k) or k for k in _alternatives(field.annotation)} - {type(None)}
            if not isinstance(text := data.get(name), str):
                continue
            if kinds == {list}:
                read[name] = [item.strip() for item in re.split("[|,;]", text) if item.strip()]
            elif kinds == {int} and (clock := re.fullmatch(r"(\d{1,4}):([0-5]\d)(:00)?", text)):
                read[name] = 60 * int(clock[1]) + int(clock[2])
        return read

    def violation(
        self,
        message: str,
        amount: float = 1,
        *,
        task: TaskView | str | None = None,
        shift: ShiftView | str | None = None,
    ) -> Violation:
        """`amount` says how bad it is. A `task` or `shift` shows the search what to move."""
        return Violation(
            constraint=self.name,
            message=message,
            amount=amount,
            task=task._name() if isinstance(task, TaskView) else task,
            shift=shift.id if isinstance(shift, ShiftView) else shift,
        )

    def problems(self, scenario: Scenario) -> Iterable[str]:
        """What is wrong with the parameters for this scenario, each with its remedy."""
        if type(self).check in (ShiftRule.check, PlanRule.check):  # type: ignore[attr-defined]
            self._warn_of_unknown_attributes(scenario)
        return ()

    def _warn_of_unknown_attributes(self, scenario: Scenario) -> None:
        """It is no error, since one day's tasks may lack what another's have."""
        known = [*{name: None for task in scenario.tasks for name in task.attributes}, *OWN_FIELDS]
        for name in dict.fromkeys(attributes_named(self._declared)):
            if scenario.tasks and name not in known:
                problem = f"rule {self.name} reads the attribute {name!r}, which no task has"
                warnings.warn(f"{problem}; {suggestion(name, known)}", InputWarning, stacklevel=2)

    def post(self, blocks: Any) -> bool:
        """May give the search a faster form: compiled blocks, or a propagator on `blocks.board`.

        `blocks` is a `cpshift.planning.Blocks`. Returns True if that is the whole rule, so that the
        search need not call `check`. Unless it is overridden, it compiles a shift rule's `limits`.
        """
        return isinstance(self, ShiftRule) and bool(blocks._derive())

    @cached_property
    def _declared(self) -> tuple[Limit, ...]:
        """What its `limits` yields. That is asked once, with a symbol in place of the subject."""
        given = self.limits(self._symbol())  # type: ignore[attr-defined]
        found = (given,) if isinstance(given, Limit) else tuple(given)
        for limit in found:
            if not isinstance(limit, Limit):
                raise TypeError(f"limits gave {limit!r}; yield a comparison of a measure instead")
            axis_of(limit)
            if isinstance(self, ShiftRule):
                require_meaning(limit)
        return found

    def _symbol(self) -> object:
        raise NotImplementedError

    def _check_limits(self, subject: object) -> Iterator[Violation]:
        for limit in self._declared:
            for message, amount, culprit in excesses(limit, subject):
                yield self._violation_at(message, amount, culprit)

    def _violation_at(self, message: str, amount: float, culprit: Span | None) -> Violation:
        if culprit is None:
            return self.violation(message, amount)
        task = culprit.named if isinstance(culprit.named, TaskView) else None
        shift = culprit.shift if isinstance(self, PlanRule) else None
        return self.violation(message, amount, task=task, shift=shift)


class _DerivedMonotony:
    """Stands in for `monotone` until a rule's class sets that: its limits then decide."""

    def __get__(self, rule: ShiftRule | None, kind: type[ShiftRule]) -> bool:
        if rule is None or kind.check is not ShiftRule.check or not hasattr(kind, "limits"):
            return False
        return all(map(is_monotone, rule._declared))


class ShiftRule(Rule):
    """A rule about one shift at a time. It has either `limits` or its own `check`."""

    monotone: ClassVar[bool] = _DerivedMonotony()  # type: ignore[assignment]

    if TYPE_CHECKING:  # only then, so that a rule with a `check` may have a parameter of this name

        def limits(self, shift: SymbolicShift) -> Iterable[Limit]:
            """Yields comparisons of the shift's measures, from which all else is derived."""

    def check(self, shift: ShiftView) -> Iterable[Violation]:
        """Yields each violation. It may depend only on the shift and on the parameters."""
        return self._check_limits(shift)

    def _symbol(self) -> SymbolicShift:
        return SymbolicShift()


class PlanRule(Rule):
    """A rule about several shifts together. It has either `limits` or its own `check`."""

    if TYPE_CHECKING:

        def limits(self, plan: SymbolicPlan) -> Iterable[Limit]:
            """Yields comparisons of the plan's measures, from which all else is derived."""

    def check(self, plan: PlanView) -> Iterable[Violation]:
        """Yields each violation among the shifts of one group."""
        return self._check_limits(plan)

    def _symbol(self) -> SymbolicPlan:
        return SymbolicPlan()

    def concerns(self, shift: ShiftView) -> bool:
        """False leaves the shift out of `plan.shifts`; changing it then runs no check."""
        return True

    def groups(self, shift: ShiftView) -> Iterable[Hashable]:
        """The groups that the shift is checked in, such as its day. Only changed ones are re-run.

        Unless this is overridden there is one group, and it is checked even if it has no shifts.
        """
        return (None,)
