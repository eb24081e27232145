"""The commands `solve` and `improve`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cpshift.cli.inputs import require_apart
from cpshift.cli.solving import Options, Solving, solving
from cpshift.cli.summary import starting_point
from cpshift.model.errors import InputError
from cpshift.model.plan import Plan
from cpshift.search.solver import check_plan, improve, solve


@dataclass(frozen=True)
class Robustness:
    is_wanted: bool
    allowance: float | None
    delays: Path | None

    def __post_init__(self) -> None:
        if not self.is_wanted and (self.allowance is not None or self.delays):
            raise InputError(["--allowance and --delays go with --robust; add it"])


def run_solve(
    scenario_file: Path, plan_files: list[Path], options: Options, robust: Robustness
) -> None:
    with solving(options) as run:
        scenario = run.read(scenario_file, plan_files)
        harden = _hardener(run, robust) if robust.is_wanted else None
        search = partial(solve, scenario)
        for start in run.inputs.plans:
            verdict = check_plan(scenario, start, plugins=options.plugins)
            print(starting_point(verdict), end="\n\n", flush=True)
            search = partial(improve, scenario, start)
        with run.searching(run.save_plan) as arguments:
            if harden and arguments["time_limit"] is not None:
                arguments["time_limit"] /= 2
            plan = search(**arguments)
        if harden and not run.signals:
            run.output_file.draft(run.save_plan, plan)
            with run.searching(None) as arguments:
                plan = harden(plan, **arguments)
        run.finish(plan)


def _hardener(run: Solving, robust: Robustness) -> Callable[..., Plan]:
    """It refuses bad input now, and not after the search."""
    from cpshift.delays.records import Statistics, Ties
    from cpshift.delays.robust import make_robust, require_allowance
    from cpshift.io.schedules import load_flights

    require_allowance(allowance := robust.allowance or 0)
    scenario, flights = run.inputs.scenario, None
    if robust.delays:
        for output in filter(None, [run.options.output, run.options.report]):
            require_apart(output, [robust.delays])
        flights = load_flights(robust.delays, scenario)
    with run.inputs.blaming_scenario():
        Ties(scenario)
        Statistics(flights)
    return partial(make_robust, scenario, flights=flights, allowance=allowance)
