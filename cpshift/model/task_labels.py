"""What people call a task: its flight and its kind, such as UA12 and load.

Neither is a key of a task, so they are taken from its attributes, its standard, its id or its
qualifications, in that order. They are only shown, and no rule or cost depends on them.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from cpshift.model.flight import tie_of
from cpshift.model.scenario import Scenario, Task

_KIND_ATTRIBUTES = ("kind", "task_type", "type", "activity", "service")
# An id like LH400-load or "U2 8412 push back". An airline's code has at least one letter.
_FLIGHT_IN_ID = re.compile(r"((?:[A-Z]{2,3}|[A-Z]\d|\d[A-Z]) ?\d{1,4}[A-Z]?)[-_ /:]+(?=.*[^\W\d_])")
_NUMBERS_AROUND = re.compile(r"^(?:\d+[-_ /:]+)+|[-_ /:#\d]+$")  # dates, times and counters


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
    # What the id says beyond the flight.
    after_flight = re.match(rf"(?:{re.escape(key)}|{re.escape(flight)})[-_ /:]+(.+)", task.id)
    rest = after_flight[1] if flight and after_flight else ""
    attributes = {name.lower().replace(" ", "_"): value for name, value in task.attributes.items()}
    stated = next((str(attributes[name]) for name in _KIND_ATTRIBUTES if name in attributes), "")
    if "standard" in attributes:
        standard = str(attributes["standard"])
        name = standards.get(standard, standard)
        desk = re.search(rf"(?:{re.escape(name)}|{re.escape(standard)})-(\d+)-\d{{4}}$", task.id)
        return TaskLabel(key, flight, stated or name, f"{name} {desk[1]}" if desk else name)
    kind = stated or _NUMBERS_AROUND.sub("", rest) or " + ".join(task.qualifications)
    if not kind and (stem := _NUMBERS_AROUND.sub("", task.id)) != task.id and len(stem) > 2:
        kind = stem  # of an id like load-17
    own_date = rf"[-_ ](?:{task.start:%Y-%m-%d|%Y%m%d|%m%d})(?:-{task.start:%H%M})?$"
    work = re.sub(own_date, "", rest or task.id) or task.id
    if stated and stated.casefold() not in work.casefold():
        work = f"{stated} ({work})"
    return TaskLabel(key, flight, kind, work)
