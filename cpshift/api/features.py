"""The base class of a feature: all that one plugin adds to the planning problem.

See docs/how-to/features.md.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, ClassVar, NamedTuple, TypeAlias

from pydantic import BaseModel

from cpshift.api.facts import Duty, Entry, Facts, PlanFacts
from cpshift.model.scenario import Task
from cpshift.model.violation import Violation

TypeOnDay: TypeAlias = tuple[str, date]  # a shift type's id, and a day on which it is offered


class Charge(NamedTuple):
    """An amount of money. With a `reason`, summaries list it under "Charged for"."""

    amount: float
    reason: Violation | None = None


class Tie(NamedTuple):
    """Tasks, by id, and shifts that depend on each other, and so cannot be planned apart.

    They stay in one independent part of a scenario. Where a part is cut into windows of time, tied
    tasks that fall into several windows keep their starts.
    """

    tasks: Sequence[str] = ()
    shifts: Sequence[TypeOnDay] = ()
    in_one_window: bool = False  # no cut between windows may part the shifts that do these tasks
    is_share: bool = False  # it is a ratio, which the whole meets if each of its parts does


class Gauge(NamedTuple):
    """How much of something limited a plan uses, for the report."""

    name: str
    used: int
    least: int
    most: int | None


class Feature:
    """Made for each scenario, and for each part of one that is searched apart.

    Only `name` is needed. The search obeys `constraint`; the checker asks the methods here. The two
    should share no code, so that one finds the other's mistakes.
    """

    name: ClassVar[str]

    # Each is a model whose fields become optional keys, and spreadsheet columns, of that item.
    scenario_fields: ClassVar[type[BaseModel] | None] = None
    task_fields: ClassVar[type[BaseModel] | None] = None
    shift_type_fields: ClassVar[type[BaseModel] | None] = None
    person_fields: ClassVar[type[BaseModel] | None] = None
    # The keys of the file format itself that it enforces, such as "team_size" or "tasks.crew".
    format_keys: ClassVar[Sequence[str]] = ()

    # A subclass of `cpshift.planning.Constraint`, which posts its propagators.
    constraint: ClassVar[type[Any] | None] = None

    cost_name: ClassVar[str] = ""  # of its part in a plan's `cost`, if that is not its own name
    is_penalty: ClassVar[bool] = False  # whether its cost only steers the search, and is not paid

    # Two promises. A subclass does not inherit them, since it may change what they rest on.
    # It only forbids plans and adds to their cost, so a lower bound that ignores it still holds.
    keeps_bounds: ClassVar[bool] = False
    # The exact methods and shift design model it themselves, as they do the built-in features.
    is_modelled: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        for promise in ("keeps_bounds", "is_modelled"):
            setattr(cls, promise, vars(cls).get(promise, False))

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.scenario = facts.scenario

    def applies(self) -> bool:
        """With False it is neither posted nor asked. By default it needs one of its fields given.

        A feature that adds no fields always applies.
        """
        return not any(_added_keys(type(self))) or bool(self.keys_in_use())

    def keys_in_use(self) -> list[str]:
        """Those of its fields and `format_keys` that differ from their default in the scenario."""
        keys = [*_added_keys(type(self)), *self.format_keys]
        return [key for key in keys if _is_given(self.scenario, key)]

    def problems(self) -> Iterable[str]:
        """What is wrong with its fields in the whole scenario, each with its place and remedy."""
        return ()

    # Checking

    def check_shift(self, duty: Duty) -> Iterable[Violation]:
        """What makes one shift illegal."""
        return ()

    def check_plan(self, plan: PlanFacts) -> Iterable[Violation]:
        """What makes several shifts illegal together."""
        return ()

    def charges(self, plan: PlanFacts) -> Iterable[Charge]:
        """They add up to its part of the cost, which its constraint keeps in a `cost_part`."""
        return ()

    def leeway(self, before: Task, after: Task) -> int:
        """By how many minutes a task may start before the worker has come from the last one."""
        return 0

    # Decomposition

    def ties(self, offered: Sequence[TypeOnDay]) -> Iterable[Tie]:
        """What it connects, beyond the tasks of one shift.

        By default that is all shifts, if it has `check_plan` or `charges`.
        """
        if overrides(type(self), "check_plan") or overrides(type(self), "charges"):
            return [Tie(shifts=offered)]
        return []

    def for_part(self, offered: Sequence[TypeOnDay]) -> Mapping[str, object]:
        """The scenario's keys that differ in an independent part, which has only these shifts."""
        return {}

    def for_window(self, own: PlanFacts, whole: PlanFacts, windows: int) -> Mapping[str, object]:
        """The scenario's keys that differ in a window of time, such as its share of a limit.

        The window has the shifts `own`, and is one of so many `windows` in the plan `whole`.
        """
        return {}

    # Words for the planner

    def explain(self, plan: PlanFacts, duty: Duty, entry: Entry) -> Iterable[str]:
        """Lines that `explain` adds about a task on a shift."""
        return ()

    def why_not_earlier(self, plan: PlanFacts, duty: Duty, entry: Entry) -> str | None:
        """What holds a task back, though its window is open and the worker could be there."""
        return None

    def why_uncovered(self, plan: PlanFacts, task: Task) -> str | None:
        """What keeps a task out of this plan, though a shift of its own could do it."""
        return None

    def gauges(self, plan: PlanFacts) -> Iterable[Gauge]:
        """Its limits, and how much of them the plan uses."""
        return ()


def overrides(feature: type[Feature], method: str) -> bool:
    return getattr(feature, method) is not getattr(Feature, method)


def _added_keys(feature: type[Feature]) -> Iterator[str]:
    models = {
        "": feature.scenario_fields,
        "tasks.": feature.task_fields,
        "shift_types.": feature.shift_type_fields,
        "staff.": feature.person_fields,
    }
    for prefix, model in models.items():
        if model is not None:
            yield from (prefix + name for name in model.model_fields)


def _is_given(scenario: BaseModel, key: str) -> bool:
    section, _, name = key.rpartition(".")
    holder = getattr(scenario, section) if section else scenario
    records: list[BaseModel] = holder if isinstance(holder, list) else [holder]
    for model in {type(record) for record in records}:
        if field := model.model_fields.get(name):
            default = field.get_default(call_default_factory=True)
            if any(type(one) is model and getattr(one, name) != default for one in records):
                return True
    return False
