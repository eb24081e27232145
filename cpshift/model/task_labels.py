"""What people call a task: its flight and its kind, such as UA12 and load.

Neither is a key of a task, so they are taken from its attributes, its standard, its id or its
qualifications, in that order. They are only shown, and no rule or cost depends on them.
"""

from __future__ import annotations

import re
from datetime import datetime
from typing import NamedTuple

from cpshift.model.flight import tie_of
from cpshift.model.scenario import Scenario, Task

_KIND_ATTRIBUTES = ("kind", "task_type", "type", "activity", "service")
# An id like LH400-load or "U2 8412 push back". An airline's code has at least one letter.
_FLIGHT_IN_ID = re.compile(r"((?:[A-Z]{2,3}|[A-Z]\d|\d[A-Z]) ?\d{1,4}[A-Z]?)[-_ /:]+(?=.*[^\W\d_])")
_NUMBERS_AROUND = re.compile(r"^(?:\d+[-_ /:]+)+|[-_ /:#\d]+$")  # dates, times and counters
_DATE_AT_END = re.compile(r"(?<=.)[-_ ](?P<date>\d{4}-\d\d-\d\d|\d{8}|\d{4})(?:-(?P<time>\d{4}))?$")
_DESK = re.compile(r"(?P<stem>.+)-(?P<number>\d+)-\d{4}")  # as `tasks` names a stint at check-in
_SEPARATORS = "-_ /:"


class TaskLabel(NamedTuple):
    """Each of the first three is empty if it is not known."""

    flight_key: str  # tells one day's flight from the next, if the task does
    flight: str
    kind: str
    work: str  # what to do, to be read beside the flight: the kind, if that says all the id does

    @property
    def title(self) -> str:
        return f"{self.flight} {self.work}".strip()


def task_labels(scenario: Scenario) -> dict[str, TaskLabel]:
    """By the tasks' ids."""
    standards = {standard.id: standard.name for standard in scenario.standards}
    return {task.id: _label(task, standards) for task in scenario.tasks}


def _label(task: Task, standards: dict[str, str]) -> TaskLabel:
    key = flight = ""
    if link := tie_of(task):
        key, flight = link.key, link.number
    elif match := _FLIGHT_IN_ID.match(task.id):
        key = flight = match[1]
    attributes = {name.lower().replace(" ", "_"): value for name, value in task.attributes.items()}
    stated = next((str(attributes[name]) for name in _KIND_ATTRIBUTES if name in attributes), "")
    if "standard" in attributes:
        standard = str(attributes["standard"])
        name, desk = standards.get(standard, standard), _DESK.fullmatch(task.id)
        work = name
        if desk and desk["stem"].endswith((name, standard)):
            work += f" {desk['number']}"
        return TaskLabel(key, flight, stated or name, work)
    rest = _after(task.id, key) or _after(task.id, flight)
    kind = stated or _NUMBERS_AROUND.sub("", rest) or " + ".join(task.qualifications)
    if not kind and (stem := _NUMBERS_AROUND.sub("", task.id)) != task.id and len(stem) > 2:
        kind = stem  # of an id like load-17
    work = _undated(rest or task.id, task.start)
    if stated and stated.casefold() not in work.casefold():
        work = f"{stated} ({work})"
    return TaskLabel(key, flight, kind, work)


def _after(text: str, flight: str) -> str:
    """What follows the flight and a separator, if the text begins so."""
    rest = text.removeprefix(flight)
    is_apart = rest != text and rest.startswith(tuple(_SEPARATORS))
    return rest.lstrip(_SEPARATORS) if is_apart else ""


def _undated(text: str, start: datetime) -> str:
    """Without the task's own date and time at its end, which whoever reads it sees anyway."""
    match = _DATE_AT_END.search(text)
    if match is None or match["time"] not in (None, f"{start:%H%M}"):
        return text
    is_own = f"{start:%Y%m%d}".endswith(match["date"].replace("-", ""))
    return text[: match.start()] if is_own else text
