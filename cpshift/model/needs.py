"""What a roster is to cover, and the price of falling short: counts, a plan's shifts, or curves."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Literal, NamedTuple

from cpshift.model.calendar import Option, clock_lengths
from cpshift.model.curves import GENERAL, MOST_CURVES, Curves, is_design
from cpshift.model.errors import InputError
from cpshift.model.fields import on_day
from cpshift.model.period import Owner, Period
from cpshift.model.plan import Plan, Shift
from cpshift.model.prices import prices
from cpshift.model.scenario import Scenario
from cpshift.model.staff import Wish


class Need(NamedTuple):
    """Whole shifts of one type on one day. From a plan they have their times and skills too."""

    column: int
    type: str
    shifts: int
    price: float  # of each that is missing; infinite if none may be
    option: Option | None = None
    skills: frozenset[str] = frozenset()
    planned: tuple[Shift, ...] = ()  # the plan's shifts that it stands for


class Needs:
    """The demand of a roster. A plan comes before counts, and counts before curves.

    Whole shifts are in `needs`, and one too many costs `surplus`. Curves are in `curves`, and a
    worker too few for one step costs the curve's entry in `step_prices`.
    """

    def __init__(
        self,
        scenario: Scenario,
        plan: Plan | None = None,
        require_time: Callable[[], object] = bool,
        with_eve: bool = False,
    ) -> None:
        self.scenario, self.plan, roster = scenario, plan, scenario.roster
        self.kind: Literal["counts", "curves", "plan"] = (
            "plan" if plan else "curves" if roster.shifts_needed is None else "counts"
        )
        if problems := list(self._problems()):
            raise InputError(problems)
        self.period = period = Period(scenario, require_time, with_eve)
        self.notes: list[str] = []
        options = [option for day in period.options for option in day]
        wage = max(owner.terms.wage or 0 for owner in period.owners)
        # The dearest shift with its wages. Default prices follow it, so they suit any currency.
        costs = (o.cost + wage * (o.working_minutes + o.premium_minutes) / 60 for o in options)
        self.dearest = max([1, *costs])
        given = scenario.penalties.unassigned_minute
        self._per_hour = 60 * (
            max(25 * self.dearest, prices(scenario, options).unassigned_minute)
            if given is None
            else given
        )
        # A cycle meets its counts exactly, unless a price says what missing them costs.
        self._is_exact = self.kind == "counts" and period.cyclic
        surplus = roster.surplus_per_shift
        self.surplus = (math.inf if self._is_exact else 0) if surplus is None else surplus
        self.curves: Curves | None = None
        self.step_prices: list[float] = []  # by curve
        self.needs: list[Need] = []
        if plan is not None:
            self.needs = list(self._of_plan(plan, options))
        elif self.kind == "counts":
            self.needs = list(self._of_counts())
        else:
            self.curves = Curves(scenario, period, options)
            self.curves.cyclic = period.cyclic
            self.step_prices = [self._step_price(self.curves, name) for name in self.curves.names]
        planned = plan.shifts if plan else []
        shifts = "".join(shift.model_dump_json(exclude={"person"}) for shift in planned)
        self.digest = hashlib.sha256((scenario._digest() + shifts).encode()).hexdigest()[:16]

    def label_of(self, shift_type: str) -> str:
        """The label, in a conflict, of the requirement that this type's counts are met exactly."""
        return f"shifts_needed of {shift_type}"

    def has_outsourcing_price(self, curve: str | None = None) -> bool:
        """Whether the scenario says what unmet demand costs: on this curve, or in whole shifts."""
        roster = self.scenario.roster
        if curve is None and roster.outsourcing_per_shift is not None:
            return True
        hourly = roster.outsourcing_per_hour
        return curve in hourly if isinstance(hourly, dict) else hourly is not None

    def holds(self, owner: Owner, skill: str, option: Option | None = None) -> bool:
        """Whether the owner has the skill, or all that a curve's name joins by plus signs.

        If a shift is given, none of them may expire before its end.
        """
        parts = skill.split("+")
        if option and owner.expiries and any(owner.has_expired(s, option) for s in [skill, *parts]):
            return False
        return skill == GENERAL or owner.holds(skill) or all(map(owner.holds, parts))

    def served(
        self, owner: Owner, shift_type: str, option: Option | None = None
    ) -> tuple[int, ...]:
        """The curves that this owner can serve on such a shift, or on the one that is given."""
        assert self.curves is not None
        role, names = self.curves.roles.get(shift_type), self.curves.names
        if role is None:  # a previous shift may be of a type that the scenario lacks
            return ()
        return tuple(at for at in role.curves if self.holds(owner, names[at], option))

    def carried_in(self) -> Iterator[tuple[tuple[int, ...], list[int]]]:
        """For each previous shift that lasts into the period: its curves, and its steps."""
        if (curves := self.curves) is None:
            return
        for owner in self.period.owners:
            for option in owner.past:
                if (
                    option
                    and option.end > 0
                    and (able := self.served(owner, option.shift_type.id, option))
                ):
                    breaks = [(start, start + length) for start, length in option.early_breaks]
                    steps = curves.free_steps(option, [*breaks, *owner.leave])
                    yield able, sorted(step for step in steps if 0 <= step < curves.steps)

    def wishes(self) -> dict[str, list[tuple[int, Wish, float]]]:
        """By person: the column, the wish and its price."""
        found: dict[str, list[tuple[int, Wish, float]]] = {o.id: [] for o in self.period.owners}
        first = self.scenario.first_day
        days = [(at, day) for at, day in enumerate(self.period.dates) if day >= first]
        columns = {
            named: [at for at, day in days if on_day([named], day)]
            for named in {wish.day for wish in self.scenario.wishes}
        }
        for wish in self.scenario.wishes:
            price = self.dearest / 10 if wish.weight is None else wish.weight
            found[wish.person] += [(at, wish, price) for at in columns[wish.day]]
        return found

    def _problems(self) -> Iterator[str]:
        scenario, cyclic = self.scenario, self.scenario.roster.cyclic
        if not (cyclic or scenario.staff):
            yield "staff: is missing; list the people, or set roster.cyclic for a rotating pattern"
        if self.kind == "curves" and scenario.demand is None:
            yield (
                "demand: is missing; add curves (cpshift level makes them) or roster.shifts_needed,"
                " or give a plan with --plan"
            )
        elif cyclic and self.kind != "counts" and scenario.days != 7:
            yield f"days: is {scenario.days}; a cyclic roster needs the demand of 7 days"
        if self.kind == "curves" and scenario.demand:
            if scenario.tasks and not scenario.demand.includes_tasks:
                yield "tasks: they are not in the curves; run cpshift design, and give --plan"
            if len(scenario.demand.curves) > MOST_CURVES:
                yield f"demand.curves: there are over {MOST_CURVES}; join some"

    def _step_price(self, curves: Curves, name: str) -> float:
        given = self.scenario.roster.outsourcing_per_hour
        if (price := given.get(name) if isinstance(given, dict) else given) is not None:
            return price * curves.step / 60
        under = self.scenario.design.under
        return self._per_hour * curves.step / 60 if under is None else under

    def _shift_price(self, minutes: int) -> float:
        """Of a missing shift with so many working minutes."""
        roster = self.scenario.roster
        if roster.outsourcing_per_shift is not None:
            return roster.outsourcing_per_shift
        if isinstance(roster.outsourcing_per_hour, float | int):
            return roster.outsourcing_per_hour * minutes / 60
        return math.inf if self._is_exact else self._per_hour * minutes / 60

    def _of_counts(self) -> Iterator[Need]:
        given = self.scenario.roster.shifts_needed or {}
        for column, day in enumerate(self.period.dates):
            for name, kind in self.period.types.items():
                counts = given.get(name, [0] * 7)
                minutes = clock_lengths(kind)[0] - sum(rule.length for rule in kind.breaks)
                count = counts[day.weekday() if len(counts) == 7 else column]
                yield Need(column, name, count, self._shift_price(max(1, minutes)))

    def _of_plan(self, plan: Plan, options: list[Option]) -> Iterator[Need]:
        """The plan's shifts with the same times, type and skills are one need."""
        period, scenario = self.period, self.scenario
        needed = {task.id: task.qualifications for task in scenario.tasks}
        curves = Curves(scenario, period, options) if is_design(scenario, plan) else None
        alike: dict[tuple[int, int, frozenset[str]], list[Shift]] = {}
        for shift in plan.shifts:
            if shift.day not in period.column and not period.cyclic:
                self.notes.append(f"shift {shift.id} starts before the first day, and is left out")
                continue
            shift = shift if shift.day in period.column else _a_week_later(shift)
            skills = {name for one in shift.activities for name in needed.get(one.task or "", ())}
            skills |= {one.curve for one in shift.activities if one.curve}
            if curves and len(only := curves.roles[shift.type].curves) == 1:
                skills.add(curves.names[only[0]])
            column = period.column[shift.day]
            key = column, self._offer(column, shift), frozenset(skills)
            alike.setdefault(key, []).append(shift)
        for (column, at, held), shifts in alike.items():
            option = period.options[column][at]
            price = self._shift_price(option.working_minutes)
            yield Need(
                column, option.shift_type.id, len(shifts), price, option, held, tuple(shifts)
            )

    def _offer(self, column: int, shift: Shift) -> int:
        """The place of the plan's shift among its day's options."""
        minute = self.period.calendar.minute
        span = (minute(shift.start), minute(shift.end)) if shift.start and shift.end else None
        for at, one in enumerate(self.period.options[column]):
            kind = one.shift_type
            if kind.id == shift.type and (not kind.is_family or span == (one.start, one.end)):
                return at
        problem = f"shift {shift.id}: type {shift.type!r} has no such shift on {shift.day}"
        raise InputError([f"{problem}; offer it on that day, or correct the plan"])


def _a_week_later(shift: Shift) -> Shift:
    """In a cycle, the day before the first is the last."""
    week = timedelta(days=7)
    times = {key: at + week for key in ("day", "start", "end") if (at := getattr(shift, key))}
    moved = [one.model_copy(update={"start": one.start + week}) for one in shift.activities]
    return shift.model_copy(update={**times, "activities": moved})
