"""The report's other ways to look at the work: by kind of task, by flight and by person."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from cpshift.api.facts import Facts
from cpshift.api.roster_rules import RosterViolation
from cpshift.check.roster_terms import hours
from cpshift.io.agendas import Agenda, Agendas, day_label
from cpshift.model.period import DayShift
from cpshift.model.task_labels import TaskLabel

_COLOURS = 8  # the classes kind0 to kind7 of report.css
_LATE_FROM = 11 * 60
_NEXT_FLIGHT = 12 * 60  # after so many minutes without a task, a flight number is another flight


class KindColours:
    """The commonest kinds get a colour each, and the rest share one."""

    def __init__(self, labels: Iterable[TaskLabel]) -> None:
        counts = Counter(label.kind for label in labels)
        # In order of name, so that a kind keeps its colour from one week to the next.
        common = sorted([kind for kind, _ in counts.most_common() if kind][:_COLOURS])
        self._classes = {kind: f"kind{at}" for at, kind in enumerate(common)}
        self.legend = [(name, kind) for kind, name in self._classes.items()]  # class and text
        if len(counts) > len(common):
            self.legend.append((self.class_of(""), "Other tasks" if common else "Task"))

    def class_of(self, kind: str) -> str:
        return self._classes.get(kind, "kind-other" if self._classes else "kind0")


def flights_by_day(facts: Facts, labels: Mapping[str, TaskLabel]) -> dict[date, list[list[int]]]:
    """Each flight as its tasks' positions in the scenario, on the day of its first task."""
    windows = [facts.window(task) for task in facts.tasks.values()]
    tasks = list(facts.tasks.values())
    days: dict[date, list[list[int]]] = defaultdict(list)
    latest: dict[str, list[int]] = {}  # the last flight with each key
    for at in sorted(range(len(tasks)), key=windows.__getitem__):
        if not (key := labels[tasks[at].id].flight_key):
            continue
        start, flight = windows[at][0], latest.get(key)
        # A key with a date stands for one flight, however long that stays on the ground.
        is_dated = key != labels[tasks[at].id].flight
        if flight is None or (not is_dated and start - windows[flight[-1]][0] > _NEXT_FLIGHT):
            flight = latest[key] = []
            days[facts.instant(start).date()].append(flight)
        flight.append(at)
    return days


def time_of_day(shift: DayShift) -> str:
    """The shift's class in the style sheet."""
    return "night" if shift.is_night else "late" if shift.clock >= _LATE_FROM else "early"


def people_grid(agendas: Agendas, violations: Iterable[RosterViolation]) -> dict[str, Any]:
    """A row for each person, with a cell `[class, text]` for each day. See lists.js.

    The violations are those that are about a person, and not about one of their shifts.
    """
    faults: dict[str | None, list[str]] = defaultdict(list)
    for violation in violations:
        faults[violation.owner].append(violation.message)
    days, needed = agendas.days, Counter[date]()
    for one in agendas.open_shifts:
        needed[one.day] += one.needed
    return {
        "days": list(map(day_label, days)),
        "open": [needed[day] for day in days],
        "rows": [
            _person(agendas, agenda, days) | {"faults": faults[agenda.owner.id]}
            for agenda in agendas.people
        ],
    }


def _person(agendas: Agendas, agenda: Agenda, days: list[date]) -> dict[str, Any]:
    cells = []
    for day in days:
        shifts, leave = agenda.on(day), agendas.leave_on(agenda.owner, day)
        name = "absent" if leave else ""
        if shifts:
            name = time_of_day(agendas.period.day_shift(shifts[0].option))
        cells.append([name, ", ".join(filter(None, [*(one.times for one in shifts), leave]))])
    own = agenda.hours
    counted = (own.worked + own.leave) / 60
    paid_leave = f" + {hours(own.leave)} h leave" if own.leave else ""
    return {
        "id": agenda.owner.id,
        "name": agenda.name,
        "skills": ", ".join(agenda.owner.terms.skills or []),
        "cells": cells,
        "hours": f"{hours(own.worked)} h{paid_leave}",
        "contract": own.contract,
        "balance": own.balance,
        "isOutside": bool(own.under or own.over),
        "used": None if own.spare is None else round(counted / (counted + own.spare or 1), 3),
    }
