"""What a scenario's demand means: its steps, who can serve which curve, and the prices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.flaws import Flaw
from cpshift.model.plan import Activity, Plan
from cpshift.model.prices import prices
from cpshift.model.scenario import Group, Qualifications, Scenario, ShiftLimit, ShiftType, Task
from cpshift.model.setting import Setting

MOST_CURVES = 62  # a set of curves is kept as the bits of one integer
GENERAL = "general"  # the curve of the work that needs no qualification
_LEVEL_FIRST = "run cpshift level, which turns tasks into curves"


Stretch = tuple[int, int, int]  # a curve that a worker serves, its first step, and the step after


class Role(NamedTuple):
    """What a shift type's workers serve: indexes of curves, and idle minutes at either end."""

    curves: tuple[int, ...]
    preparation: int
    wrap_up: int


def has_own_curves(scenario: Scenario) -> bool:
    """Whether it has demand that was not made from its tasks."""
    return scenario.demand is not None and not scenario.demand.includes_tasks


def is_design(scenario: Scenario, plan: Plan) -> bool:
    """Curves that were made from the tasks count only for a plan that does no task itself."""
    if scenario.demand is None:
        return False
    does_tasks = any(one.task for shift in plan.shifts for one in shift.activities)
    return not (scenario.demand.includes_tasks and does_tasks)


def for_design(scenario: Scenario) -> Scenario:
    """Without the tasks that the curves include, and with the daily head count as limits."""
    assert scenario.demand is not None
    update: dict[str, object] = {"tasks": []} if scenario.demand.includes_tasks else {}
    if (most := scenario.design.max_shifts_per_day) is not None:
        days = [str(scenario.first_day + timedelta(days=n)) for n in range(-1, scenario.days)]
        daily = [ShiftLimit(id=f"head count on {day}", days=[day], max=most) for day in days]
        if scenario.demand.cyclic:  # the day before the first is the last
            del daily[0]
        update["shift_limits"] = [*scenario.shift_limits, *daily]
    return scenario.model_copy(update=update)


def unsupported(scenario: Scenario) -> Iterator[Flaw]:
    """What shift design would have to pass over, in the tasks that it plans."""
    tasks = for_design(scenario).tasks
    for at, task in enumerate(tasks):
        given = {
            "latest_start": task.last_start != task.start,
            "min_split": task.is_splittable,
            "crew": task.crew is not None,
        }
        for key in filter(given.get, given):
            text = (
                f"design takes tasks whole, alone and at their start; remove it, or {_LEVEL_FIRST}"
            )
            yield Flaw(("tasks", at, key), text)
    if tasks and scenario.team_size > 1:
        yield Flaw(("team_size",), f"design plans no teams; remove it, or {_LEVEL_FIRST}")
    restricted = scenario.qualifications.model_copy(update={"preferences": []}) != Qualifications()
    if restricted and any(task.qualifications for task in tasks):
        text = f"design knows only each shift type's own list; remove these, or {_LEVEL_FIRST}"
        yield Flaw(("qualifications",), text)


def stretches_of(curves_by_step: Sequence[tuple[int, int]]) -> tuple[Stretch, ...]:
    """Joins pairs of a step and its curve, in order of time, into runs on one curve."""
    found: list[Stretch] = []
    for step, curve in curves_by_step:
        if found and (found[-1][0], found[-1][2]) == (curve, step):
            found[-1] = curve, found[-1][1], step + 1
        else:
            found.append((curve, step, step + 1))
    return tuple(found)


class Curves:
    """Step n begins at minute n times `step`. A worker serves only steps that are wholly free."""

    def __init__(self, original: Scenario, setting: Setting, options: Sequence[Option]) -> None:
        assert original.demand is not None
        self.setting = setting
        self.design = design = original.design
        self.step, self.cyclic = original.demand.step, original.demand.cyclic
        self.names = list(original.demand.curves)
        self.demand = list(original.demand.curves.values())
        self.steps = len(self.demand[0])
        lists = [task.qualifications for task in original.tasks]
        lists += [kind.qualifications or [] for kind in original.shift_types]
        self._qualifications = {name for names in lists for name in names}
        groups = {name: group for group in design.groups for name in group.shift_types}
        self.roles = {k.id: self._role(k, groups.get(k.id)) for k in original.shift_types}
        self.prices = prices(original, options)
        self.under = (
            self.prices.unassigned_minute * self.step if design.under is None else design.under
        )
        if original.penalties.shift_limit is None:
            self.prices = self.prices._replace(shift_limit=self._above_any_gain(options))

    def offers(self, option: Option) -> bool:
        """False for a shift of the day before the first in a cycle, where that day is the last."""
        return not self.cyclic or option.day >= self.setting.scenario.first_day

    def active(self, option: Option) -> range:
        """The whole steps between the shift's preparation and its wrap-up, breaks included."""
        role = self.roles[option.shift_type.id]
        return range(
            -(-(option.start + role.preparation) // self.step),
            (option.end - role.wrap_up) // self.step,
        )

    def touched(self, start: int, end: int) -> range:
        """The steps that these minutes overlap."""
        return range(start // self.step, -(-end // self.step))

    def free_steps(self, option: Option, busy: Iterable[tuple[int, int]]) -> set[int]:
        """The shift's active steps that no `busy` span touches. A span is a start and an end."""
        return set(self.active(option)).difference(*(self.touched(*span) for span in busy))

    def row(self, step: int) -> int:
        """The step of the demand that this one counts for, or -1 if it is beyond the horizon."""
        return step % self.steps if self.cyclic or 0 <= step < self.steps else -1

    def activity(self, stretch: Stretch) -> Activity:
        """As a plan or a roster lists it."""
        curve, first, last = stretch
        start, length = self.setting.instant(first * self.step), (last - first) * self.step
        return Activity(curve=self.names[curve], start=start, length=length)

    def away(self, task: Task) -> tuple[int, int]:
        """The minutes that a task takes a worker from the curves, which are served at the depot."""
        start, trip = self.setting.calendar.minute(task.start), self.setting.trip
        return start - trip(None, task.location), start + task.length + trip(
            task.last_location, None
        )

    def break_starts(self, option: Option) -> list[list[int]]:
        """The minutes at which each break may start: its earliest, and each later step's start."""
        step = self.step
        return [
            [window.start, *range((window.start // step + 1) * step, window.stop, step)]
            for window in option.break_windows
        ]

    def stands_in(self, task: Task, option: Option, number: int) -> bool:
        """Whether the task may take the place of this break."""
        rule, start = option.shift_type.breaks[number], self.setting.calendar.minute(task.start)
        first = max(start, option.start + rule.earliest)
        return task.contains_break and first <= min(
            option.start + rule.latest, start + task.length - rule.length
        )

    def type_of(self, option: Option) -> tuple[int, int]:
        """What makes a distinct shift type in a design: the start on the clock, and the length."""
        clock = self.setting.instant(option.start)
        return clock.hour * 60 + clock.minute, option.end - option.start

    def deviation(self, demand: int, staffed: int) -> float:
        """The price of having too few or too many workers in one step of one curve."""
        gap, price = abs(demand - staffed), self.under if staffed < demand else self.design.over
        return price * gap * (gap if self.design.squared else 1)

    def _role(self, shift_type: ShiftType, group: Group | None) -> Role:
        """A curve needs the qualifications that it is named after, joined by plus signs."""
        held = (
            self._qualifications if shift_type.qualifications is None else shift_type.qualifications
        )
        names = [n for n in self.names if self._qualifications & {n, *n.split("+")} <= set(held)]
        if group is not None and group.curves is not None:
            names = group.curves
        curves = tuple(at for at, name in enumerate(self.names) if name in names)
        return Role(curves, group.preparation, group.wrap_up) if group else Role(curves, 0, 0)

    def _above_any_gain(self, options: Sequence[Option]) -> float:
        """The default price of a shift above a limit: more than any shift saves on the demand."""
        longest = max((option.end - option.start for option in options), default=0)
        peak = max(max(curve, default=0) for curve in self.demand)
        a_step = self.under * (2 * peak if self.design.squared else 1)
        if tasks := self.setting.scenario.tasks:
            priority = max(task.priority for task in tasks)
            a_step = max(a_step, self.prices.unassigned_minute * priority * self.step)
        return self.prices.shift_limit + 2 * a_step * -(-longest // self.step)
