"""What the page's script draws: every shift's minutes, day by day, and the curves above them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import accumulate
from typing import Any

from cpshift.api.facts import Duty, Facts, PlanFacts
from cpshift.api.roster_rules import RosterViolation
from cpshift.check.verdict import Verdict
from cpshift.delays.simulation import HandOver
from cpshift.io.agendas import Agendas
from cpshift.model.curves import Curves, stretches_of
from cpshift.model.plan import Unassigned
from cpshift.model.scenario import Task
from cpshift.model.task_labels import task_labels
from cpshift.report.groupings import KindColours, flights_by_day, people_grid

_HOUR = 60
_LONGEST_TICKED = 10 * 24 * _HOUR


class GanttData:
    """A bar is `[kind, start, length, ...]`, in minutes of the calendar. See report.js."""

    def __init__(
        self,
        facts: Facts,
        duties: Sequence[Duty],
        verdict: Verdict,
        unassigned: Sequence[Unassigned],
        curves: Curves | None,
        agendas: Agendas | None = None,
    ) -> None:
        self._agendas = agendas
        self._people = {
            shift.planned.id: agenda
            for agenda in (agendas.people if agendas else [])
            for shift in agenda.shifts
            if shift.planned
        }
        self._labels = task_labels(facts.scenario)
        self.kinds = KindColours(self._labels.values())
        self._curves = curves
        self._staffing = verdict.staffing
        self._facts = facts
        self._duties = duties
        self._unassigned = unassigned
        self._number = {name: at for at, name in enumerate(facts.tasks)}
        self._faults: dict[str | None, list[tuple[str | None, str]]] = defaultdict(list)
        for violation in [*verdict.violations, *verdict.priced]:
            self._faults[violation.shift].append((violation.task, violation.message))
        self._faults_of_people = [
            one for one in verdict.violations if isinstance(one, RosterViolation) and not one.shift
        ]
        self._seats = PlanFacts(duties).seats

    def data(self, fragile: Sequence[HandOver]) -> dict[str, Any]:
        rows: dict[date, list[dict[str, Any]]] = defaultdict(list)
        # A team's shifts stand together, where the first of them belongs.
        firsts: dict[object, tuple[int, int]] = {}
        for duty in self._duties:
            firsts.setdefault(duty.shift.team or duty, self._span(duty))
        for duty in sorted(
            self._duties, key=lambda d: (firsts[d.shift.team or d], d.shift.team or "")
        ):
            rows[duty.shift.day].append(self._row(duty))
        scenario = self._facts.scenario
        if self._curves:  # a day's demand is drawn also if it has no shift
            for offset in range(scenario.days):
                rows.setdefault(scenario.first_day + timedelta(days=offset), [])
        missed: dict[date, list[list[Any]]] = defaultdict(list)
        for item in self._unassigned:
            task = self._facts.tasks[item.task]
            bar = ["missed", self._facts.window(task)[0], task.length, self._number[task.id]]
            missed[task.start.date()].append([*bar, item.seat, item.length, item.reason])
        flights = flights_by_day(self._facts, self._labels)
        days = [
            self._day(day, rows[day], missed[day]) | {"flights": flights.get(day, [])}
            for day in sorted({*rows, *missed, *flights})
        ]
        return {
            "tasks": [self._task(task) for task in self._facts.tasks.values()],
            "days": days,
            "people": self._agendas and people_grid(self._agendas, self._faults_of_people),
            "curves": list(self._lines()),
            "fragile": [
                [h.shift, self._number.get(h.after), h.before, round(h.minutes, 1)] for h in fragile
            ],
        }

    def _lines(self) -> Iterator[dict[str, Any]]:
        """Workload against staff on duty: for each demand curve, or else once for all tasks."""
        if self._curves is None:
            yield {"name": "", "work": _steps(self._work()), "staff": _steps(self._staff())}
            return
        step = self._curves.step
        laps = 2 if self._curves.cyclic else 1  # a last night's shift runs on into the next lap
        for name, *lines in self._staffing:
            work, staff = (
                _steps((at * step, at * step + step, count) for at, count in enumerate(line * laps))
                for line in lines
            )
            yield {"name": name, "work": work, "staff": staff}

    def _task(self, task: Task) -> list[Any]:
        first, last = self._facts.window(task)
        details = {
            "Ends at": task.end_location,
            "Needs": ", ".join(task.qualifications),
            "Crew": task.crew,
            "Priority": None if task.priority == 1 else f"{task.priority:g}",
            **task.attributes,
        }
        shown = [[name, str(value)] for name, value in details.items() if value not in (None, "")]
        label = self._labels[task.id]
        names = [label.flight, label.work, label.kind, self.kinds.class_of(label.kind)]
        return [task.id, task.location or "", first, last, task.workers, shown, *names]

    def _span(self, duty: Duty) -> tuple[int, int]:
        if duty.option is not None:
            return duty.option.start, duty.option.end
        midnight = self._facts.calendar.midnight(duty.shift.day)
        starts, ends = [e.start for e in duty.entries], [e.end for e in duty.entries]
        return min(starts, default=midnight), max(ends, default=midnight)

    def _row(self, duty: Duty) -> dict[str, Any]:
        shift = duty.shift
        bars = self._design_bars(duty, self._curves) if self._curves else self._bars(duty)
        agenda = self._people.get(shift.id)
        return {
            "id": shift.id,
            "person": agenda.name if agenda else shift.person,
            "personId": agenda.owner.id if agenda else None,
            "type": shift.type,
            "team": shift.team,
            "span": self._span(duty),
            "cost": duty.option.cost if duty.option else None,
            "bars": list(bars),
            "faults": [[self._number.get(t or "", -1), text] for t, text in self._faults[shift.id]],
        }

    def _bars(self, duty: Duty) -> Iterator[list[Any]]:
        """A trip ends as its task begins, and the one home begins when all else is done."""
        free, place = self._span(duty)[0], None
        for start, end, task, seat in duty.entries:
            if task is None:
                yield ["break", start, end - start]
            else:
                if trip := self._facts.trip(place, task.location):
                    yield ["travel", max(min(free, start), start - trip), trip]
                starts = [part.start for part in self._seats[task.id, seat]]
                part = [starts.index(start) + 1, len(starts)] if end - start < task.length else []
                yield ["task", start, end - start, self._number[task.id], seat, *part]
                place = task.last_location
            free = end
        if place and (trip := self._facts.trip(place, None)):
            yield ["travel", free, trip]

    def _design_bars(self, duty: Duty, curves: Curves) -> Iterator[list[Any]]:
        for curve, first, last in stretches_of(sorted(duty.serves.items())):
            start, length = first * curves.step, (last - first) * curves.step
            yield ["serve", start, length, None, curves.names[curve]]
        for start, end, task, seat in duty.entries:
            if task is None:
                yield ["break", start, end - start]
                continue
            leave, back = curves.away(task)
            trips = [["travel", leave, start - leave], ["travel", end, back - end]]
            yield from (trip for trip in trips if trip[2])
            yield ["task", start, end - start, self._number[task.id], seat]

    def _day(
        self, day: date, rows: list[dict[str, Any]], missed: list[list[Any]]
    ) -> dict[str, Any]:
        bars = [*(bar for row in rows for bar in row["bars"]), *missed]
        spans = [row["span"] for row in rows] + [(bar[1], bar[1] + bar[2]) for bar in bars]
        if self._curves is not None or not spans:  # demand counts also where nobody is at work
            midnight = self._facts.calendar.midnight
            spans.append((midnight(day), midnight(day + timedelta(days=1))))
        begin = min(start for start, _ in spans)
        begin -= self._facts.instant(begin).minute
        hours = max(1, -((begin - max(end for _, end in spans)) // _HOUR))
        hours = min(hours, _LONGEST_TICKED // _HOUR)
        ticks = [self._facts.instant(begin + hour * _HOUR) for hour in range(hours + 1)]
        return {
            "label": f"{day:%a} {day.day} {day:%B %Y}",
            "early": day < self._facts.scenario.first_day,
            "begin": begin,
            # The clock's minute at each full hour, which jumps where the clocks change.
            "clock": [
                (tick.replace(tzinfo=None) - datetime.combine(day, time())) // timedelta(minutes=1)
                for tick in ticks
            ],
            "rows": rows,
            "missed": missed,
        }

    def _work(self) -> Iterator[tuple[int, int, int]]:
        """Spans `(start, end, workers)` that add up to the workload, covered or not."""
        for duty in self._duties:
            yield from ((start, end, 1) for start, end, task, _ in duty.entries if task)
        for item in self._unassigned:
            task = self._facts.tasks[item.task]
            start = self._facts.window(task)[0]
            yield start, start + task.length, 1
            for part in self._seats.get((task.id, item.seat), []):  # which are counted above
                yield part.start, part.end, -1

    def _staff(self) -> Iterator[tuple[int, int, int]]:
        for duty in self._duties:
            yield *self._span(duty), 1
            yield from ((entry.start, entry.end, -1) for entry in duty.breaks)


def _steps(spans: Iterable[tuple[int, int, int]]) -> list[tuple[int, int]]:
    """Each minute at which the count changes, with the count from then on."""
    changes: Counter[int] = Counter()
    for start, end, count in spans:
        changes[start] += count
        changes[end] -= count
    minutes = [at for at in sorted(changes) if changes[at]]
    return list(zip(minutes, accumulate(changes[at] for at in minutes), strict=True))
