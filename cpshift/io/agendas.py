"""A plan with people, or a roster, person by person: who does what and when, for how many hours.

Duty sheets, calendars, the workbook's sheet by person and the report all show these records.
The hours are the checker's.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from cpshift.api.manager import Plugins
from cpshift.api.scenarios import parse_scenario
from cpshift.check.design import checker_for
from cpshift.check.roster import RosterChecker
from cpshift.check.roster_lines import Line
from cpshift.io.contract_hours import ContractHours
from cpshift.model.calendar import Option
from cpshift.model.errors import InputError
from cpshift.model.parsing import require_readable
from cpshift.model.period import Owner, Period
from cpshift.model.plan import Activity, Plan, Shift
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.model.task_labels import TaskLabel, task_labels
from cpshift.roster.rostering import checker_of


def day_label(day: date) -> str:
    """Like Mon 8 Jul."""
    return f"{day:%a} {day.day} {day:%b}"


def _times(start: datetime, end: datetime) -> str:
    return f"{start:%H:%M}\u2013{end:%H:%M}"


class AgendaItem(NamedTuple):
    """A task, a stretch on a demand curve, or a break."""

    start: datetime
    end: datetime
    length: int
    label: TaskLabel
    place: str = ""
    is_break: bool = False
    is_part: bool = False  # of a task that somebody else begins or finishes

    @property
    def times(self) -> str:
        return _times(self.start, self.end)


class AgendaShift(NamedTuple):
    """One worker's shift, with its items in order of time."""

    option: Option
    start: datetime
    end: datetime
    items: list[AgendaItem]
    planned: Shift | None  # the plan's shift that it is, if it is one

    @property
    def type(self) -> str:
        return self.option.shift_type.id

    @property
    def day(self) -> date:
        return self.option.day

    @property
    def times(self) -> str:
        return _times(self.start, self.end)


class Agenda(NamedTuple):
    """One person's shifts, in order of time."""

    owner: Owner
    shifts: list[AgendaShift]
    hours: ContractHours

    @property
    def name(self) -> str:
        return (self.owner.person.name if self.owner.person else "") or self.owner.id

    def on(self, day: date) -> list[AgendaShift]:
        return [shift for shift in self.shifts if shift.day == day]


class OpenShift(NamedTuple):
    """Shifts that are needed, and that nobody works."""

    day: date
    type: str
    times: str
    id: str = ""  # in the plan
    needed: int = 1
    skills: Sequence[str] = ()


class Agendas:
    """An `Agenda` for each of the staff, in `people`, and the `open_shifts`.

    What cannot be placed, such as a shift of an unknown type, is left for the checker to report.
    """

    def __init__(self, period: Period) -> None:
        self.period, self.scenario = period, period.scenario
        self.people: list[Agenda] = []
        self.open_shifts: list[OpenShift] = []
        self._tasks = {task.id: task for task in self.scenario.tasks}
        self._labels = task_labels(self.scenario)

    @property
    def days(self) -> list[date]:
        """The horizon, and the day before if somebody's shift starts then."""
        worked = {shift.day for agenda in self.people for shift in agenda.shifts}
        return sorted({*self.period.dates, *worked})

    def leave_on(self, owner: Owner, day: date) -> str:
        """Such as "away" or "away 09:00\u201312:00", or else nothing. The reason is private."""
        calendar = self.period.calendar
        begin, end = self.period.midnight(day), self.period.midnight(day + timedelta(days=1))
        spans = [(max(first, begin), min(last, end)) for first, last in sorted(owner.leave)]
        if (begin, end) in spans:
            return "away"
        times = [_times(*map(calendar.instant, span)) for span in spans if span[0] < span[1]]
        return f"away {', '.join(times)}" if times else ""

    @classmethod
    def of_plan(cls, scenario: Scenario, plan: Plan) -> Agendas:
        period = Period(scenario)
        self, staff = cls(period), {owner.id for owner in period.owners}
        worked: dict[str, list[AgendaShift]] = defaultdict(list)
        for shift in plan.shifts:
            if (option := self._option(shift)) is None:
                continue
            if shift.person is not None and shift.person in staff:
                worked[shift.person].append(self._shift(option, shift.activities, shift))
            else:
                self.open_shifts.append(self._open(option, shift))
        for owner in period.owners:
            by_day = {shift.day: shift.option for shift in reversed(worked[owner.id])}
            self._add(Line(owner, options=list(map(by_day.get, period.dates))), worked[owner.id])
        self.open_shifts.sort(key=lambda one: (one.day, one.times))
        return self

    @classmethod
    def of_roster(cls, checker: RosterChecker, lines: Sequence[Line]) -> Agendas:
        """From the lines as the checker has examined them. A plan's shifts bring their tasks."""
        self, plan = cls(checker.period), checker.needs.plan
        planned = {shift.id: shift for shift in plan.shifts} if plan else {}
        for line in lines:
            shifts = []
            for turn in line.turns:
                shift = planned.get(turn.plan_shift or "")
                activities = (shift or checker.spelt_out(turn)).activities
                shifts.append(self._shift(turn.option, activities, shift))
            self._add(line, shifts)
        self.open_shifts = sorted(self._unmet(checker, lines), key=lambda one: (one.day, one.times))
        return self

    def _add(self, line: Line, shifts: Iterable[AgendaShift]) -> None:
        in_order = sorted(shifts, key=lambda shift: shift.option.start)
        self.people.append(Agenda(line.owner, in_order, ContractHours.of(self.period, line)))

    def _unmet(self, checker: RosterChecker, lines: Sequence[Line]) -> Iterator[OpenShift]:
        """Demand curves ask for no particular shifts, and so leave none open."""
        turns = [turn for line in lines for turn in line.turns]
        taken = {turn.plan_shift for turn in turns}
        worked = Counter((turn.option.day, turn.option.shift_type.id) for turn in turns)
        for need in checker.needs.needs:
            day = self.period.dates[need.column]
            if need.option is not None:
                yield from (self._open(need.option, s) for s in need.planned if s.id not in taken)
            elif (missing := need.shifts - worked[day, need.type]) > 0:
                options = self.period.calendar.options(self.period.types[need.type], day)
                times = self._shift(options[0], [], None).times if len(options) == 1 else ""
                yield OpenShift(day, need.type, times, needed=missing)

    def _open(self, option: Option, shift: Shift) -> OpenShift:
        tasks = (self._tasks.get(one.task or "") for one in shift.activities)
        skills = {name for task in tasks if task for name in task.qualifications}
        skills |= {one.curve for one in shift.activities if one.curve}
        times = self._shift(option, [], None).times
        return OpenShift(option.day, shift.type, times, shift.id, skills=sorted(skills))

    def _option(self, shift: Shift) -> Option | None:
        calendar, kind = self.period.calendar, self.period.types.get(shift.type)
        if kind is None:
            return None
        options = calendar.options(kind, shift.day)
        if kind.is_family:
            start, end = (at and calendar.minute(at) for at in (shift.start, shift.end))
            options = [o for o in options if start in (None, o.start) and end in (None, o.end)]
        return options[0] if options else None

    def _shift(
        self, option: Option, activities: Sequence[Activity], planned: Shift | None
    ) -> AgendaShift:
        items = sorted(map(self._item, activities), key=lambda item: item.start)
        breaks = [at for at, item in enumerate(items) if item.is_break]
        for at, rule in zip(breaks, option.shift_type.breaks, strict=False):
            if rule.unpaid:
                items[at] = items[at]._replace(label=items[at].label._replace(work="Unpaid break"))
        instant = self.period.calendar.instant
        return AgendaShift(option, instant(option.start), instant(option.end), items, planned)

    def _item(self, activity: Activity) -> AgendaItem:
        calendar, length = self.period.calendar, activity.length
        minute = calendar.minute(activity.start)
        times = calendar.instant(minute), calendar.instant(minute + length), length
        if task := self._tasks.get(activity.task or ""):
            label = self._labels[task.id]
            place = task.location or ""
            if task.end_location not in (None, task.location):
                place = f"{place} to {task.end_location}".strip()
            return AgendaItem(*times, label, place, is_part=length < task.length)
        label = TaskLabel("", "", "", activity.task or activity.curve or "Break")
        return AgendaItem(*times, label, is_break=activity.break_ is not None)


def valid_agendas(
    scenario: Scenario, result: Plan | Roster, plan: Plan | None, plugins: Plugins
) -> Agendas:
    """For what is handed to the staff. Raises `InputError` unless the checker passes it."""
    require_people(scenario)
    if isinstance(result, Roster):
        checker = checker_of(scenario, result, plan, plugins)
        _require_valid("roster", checker.restate(result)[0].violations)
        return Agendas.of_roster(checker, checker.examine(result)[1])
    if plan is not None:
        raise InputError(["plan: it goes with a roster only; leave it out"], "")
    if result.shifts and not result.has_people:
        remedy = "make it with solve --with-staff, or hand out its shifts with roster --plan"
        raise InputError([f"the plan's shifts have no people; {remedy}"], "")
    scenario = parse_scenario(scenario, plugins=plugins)
    require_readable(result, scenario)
    plan_checker = checker_for(scenario, result, plugins)
    _require_valid("plan", plan_checker.judge(result).violations)
    return Agendas.of_plan(scenario, plan_checker.restate(result))


def require_people(scenario: Scenario) -> None:
    if not scenario.staff:
        what = "duty sheets and calendars are for named people"
        raise InputError([f"staff: is missing; {what}, so list them"])


def _require_valid(what: str, violations: Sequence[object]) -> None:
    if violations:
        problem = f"the {what} is not valid ({violations[0]})"
        raise InputError([f"{problem}; cpshift check lists what to correct"], "")
