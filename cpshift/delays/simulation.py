"""The function behind `cpshift simulate`: one replay, or a Monte Carlo estimate from many."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from cpshift.api.features import overrides
from cpshift.api.manager import Plugins
from cpshift.api.scenarios import parse_scenario
from cpshift.check.checker import Checker
from cpshift.delays.records import DelayRecord, Fate, ServedFlights, require_delays
from cpshift.delays.replay import Replay
from cpshift.model.curves import is_design
from cpshift.model.errors import InputError
from cpshift.model.flight import Flight
from cpshift.model.parsing import require_readable
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario

_MOST_SAMPLES = 10_000


class HandOver(NamedTuple):
    """Task `after` starts late because the shift is still at task `before`."""

    shift: str
    before: str
    after: str
    minutes: float  # on average over all runs
    share: float  # of the runs in which it happens


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """The figures are means over the runs."""

    samples: int  # 0 for the recorded delays
    flights: int  # that the tasks serve
    unrecorded: int  # of those, how many the schedule lacks; they count as on time
    late_starts: float
    knock_on: float  # minutes by which tasks start later than their own flight's delay allows
    worst_knock_on: float  # in any run
    missed_breaks: float
    overtime: float  # minutes
    fragile: list[HandOver]  # the worst first
    notes: Sequence[str] = ()  # on what the replay does not apply


def valid_checker(scenario: Scenario, plan: Plan, plugins: Plugins) -> Checker:
    """The scenario's checker. Raises `InputError` unless this is a valid plan of tasks."""
    require_readable(plan, scenario)
    checker = Checker(scenario, plugins)
    if is_design(scenario, plan):
        raise InputError(["the plan is a design for curves; delays need a plan from solve"], "")
    if violations := checker.judge(plan).violations:
        problem = f"the plan is not valid ({violations[0]}); repair it with cpshift improve"
        raise InputError([problem], "")
    return checker


def simulate(
    scenario: Scenario,
    plan: Plan,
    flights: Sequence[Flight],
    *,
    samples: int = 0,
    seed: int = 0,
    plugins: Iterable[object] = (),
) -> Simulation:
    """Replays the plan under the recorded delays, or under so many samples from them."""
    if not 0 <= samples <= _MOST_SAMPLES:
        raise InputError([f"samples: is {samples}; give from 0 to {_MOST_SAMPLES}"], "")
    loaded = Plugins.of(plugins)
    scenario = parse_scenario(scenario, plugins=loaded)
    checker, served = valid_checker(scenario, plan, loaded), ServedFlights(scenario)
    require_delays(flights)
    replay, recorded = Replay(checker, plan, served), dict[int, Fate]()
    if samples:
        record, draw = DelayRecord(flights), random.Random(seed)
        pools = list(map(record.like, served.flights))
        runs = [replay.run(dict(enumerate(map(draw.choice, pools)))) for _ in range(samples)]
    elif recorded := served.recorded(flights):
        runs = [replay.run(recorded)]
    else:
        problem = (
            f"the schedule has none of the tasks' flights, such as {served.flights[0].tie.key}"
        )
        raise InputError([f"{problem}; give another, or draw from its delays with --samples"], "")
    minutes, times = Counter[tuple[int, str, str]](), Counter[tuple[int, str, str]]()
    for run in runs:
        minutes.update(run.hand_overs)
        times.update(run.hand_overs.keys())
    return Simulation(
        samples=samples,
        flights=len(served.flights),
        unrecorded=0 if samples else len(served.flights) - len(recorded),
        late_starts=fmean(run.late_starts for run in runs),
        knock_on=fmean(run.knock_on for run in runs),
        worst_knock_on=max(run.knock_on for run in runs),
        missed_breaks=fmean(run.missed_breaks for run in runs),
        overtime=fmean(run.overtime for run in runs),
        fragile=[
            HandOver(plan.shifts[key[0]].id, *key[1:], total / len(runs), times[key] / len(runs))
            for key, total in minutes.most_common()
        ],
        notes=[
            f"feature {one.name} does not apply to the replay of delays; no task waits for it"
            for one in checker.features.active
            if not one.is_modelled and overrides(type(one), "check_plan")
        ],
    )
