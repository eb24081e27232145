"""Turns levelled tours into the result: a scenario with fixed starts, and its demand curves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from cpshift.levelling.tours import Busy, busy_times
from cpshift.model.calendar import Calendar
from cpshift.model.curves import GENERAL
from cpshift.model.plan import Plan
from cpshift.model.scenario import Demand, Scenario
from cpshift.model.setting import Setting


def with_curves(scenario: Scenario, tours: Plan, step: int, by_qualification: bool) -> Scenario:
    """A step needs as many workers as its busiest minute. The horizon grows to hold all work."""
    setting = Setting(scenario)
    busy = list(busy_times(setting, tours))
    levelled = _with_starts(setting, busy)
    calendar = Calendar(levelled)
    offset = calendar.minute(setting.instant(0))  # above 0 if the horizon begins earlier
    loads: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(calendar.horizon, int))
    for task, leave, start in busy:
        name = GENERAL
        if by_qualification and task.qualifications:
            name = "+".join(sorted(set(task.qualifications)))
        loads[name][leave + offset : start + task.length + offset] += 1
    curves = {name: loads[name].reshape(-1, step).max(axis=1).tolist() for name in sorted(loads)}
    cyclic = scenario.demand is not None and scenario.demand.cyclic
    demand = Demand(step=step, cyclic=cyclic, curves=curves, includes_tasks=True)
    return levelled.model_copy(update={"demand": demand})


def _with_starts(setting: Setting, busy: Sequence[Busy]) -> Scenario:
    scenario = setting.scenario
    starts = {one.task.id: setting.instant(one.start) for one in busy}
    tasks = [
        task.model_copy(update={"start": starts[task.id], "latest_start": None})
        for task in scenario.tasks
    ]
    days = [scenario.first_day, scenario.first_day + timedelta(days=scenario.days - 1)]
    for task, leave, start in busy:
        days += [setting.instant(minute).date() for minute in (leave, start + task.length - 1)]
    update = {"first_day": min(days), "days": (max(days) - min(days)).days + 1, "tasks": tasks}
    return scenario.model_copy(update=update)
