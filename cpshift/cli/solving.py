"""What the solving commands share: read, search until done or signalled, write, summarise."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import typer

import cpshift
from cpshift.cli.inputs import Inputs, read_inputs, require_apart
from cpshift.cli.progress import progress_display
from cpshift.cli.summary import starting_point, summary
from cpshift.io.files import form_of, save_plan
from cpshift.model.errors import InputError, PluginError
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.search.run import Progress
from cpshift.search.solver import DEFAULT_TIME_LIMIT, check_plan, improve, require_sane, solve

_FEW_TASKS = 16
_MOST_DEFAULT_WORKERS = 32
_RESERVE_FOR_EACH_TASK = 6e-5  # seconds


@dataclass(frozen=True)
class Options:
    output: Path
    report: Path | None
    time_limit: float | None
    steps: int | None
    seed: int
    workers: int | None
    strategy: str
    gap: float
    plugins: list[Path]
    verify: bool

    def __post_init__(self) -> None:
        workers = 1 if self.workers is None else self.workers
        require_sane(self.time_limit, self.steps, workers, self.gap)


@dataclass(frozen=True)
class Robustness:
    is_wanted: bool
    allowance: float | None
    delays: Path | None

    def __post_init__(self) -> None:
        if not self.is_wanted and (self.allowance is not None or self.delays):
            raise InputError(["--allowance and --delays go with --robust; add it"])


def search(
    scenario_file: Path, plan_files: list[Path], options: Options, robust: Robustness
) -> None:
    plugins = options.plugins
    with caught_signals() as signals:
        inputs = read_inputs(scenario_file, plan_files, plugins, options.output, options.report)
        scenario, starts = inputs.scenario, inputs.plans
        harden = _hardener(inputs, options, robust) if robust.is_wanted else None
        run = partial(solve, scenario)
        for start in starts:
            verdict = check_plan(scenario, start, plugins=plugins)
            print(starting_point(verdict), end="\n\n", flush=True)
            run = partial(improve, scenario, start)
        with _keeping_best_plan(options.output), progress_display() as show:
            arguments = common_arguments(scenario, options, show, signals)
            if harden and arguments["time_limit"] is not None:
                arguments["time_limit"] /= 2
            plan = run(
                strategy=options.strategy, gap=options.gap, verify=options.verify, **arguments
            )
            if harden and not signals:
                plan = harden(plan, **common_arguments(scenario, options, show, signals))
        finish(scenario, plan, options, signals)


def _hardener(inputs: Inputs, options: Options, robust: Robustness) -> Callable[..., Plan]:
    """It refuses bad input now, and not after the search."""
    from cpshift.delays.records import Statistics, Ties
    from cpshift.delays.robust import make_robust, require_allowance
    from cpshift.io.schedules import load_flights

    require_allowance(allowance := robust.allowance or 0)
    for output in filter(None, [options.output, options.report]) if robust.delays else ():
        require_apart(output, [robust.delays or Path()])
    flights = load_flights(robust.delays, inputs.scenario) if robust.delays else None
    with inputs.blaming_scenario():
        Ties(inputs.scenario)
        Statistics(flights)
    return partial(make_robust, inputs.scenario, flights=flights, allowance=allowance)


def common_arguments(
    scenario: Scenario, options: Options, show: Callable[[Progress], object], signals: list[int]
) -> dict[str, Any]:
    """The time limit is what is left of the command's."""
    time_limit, steps = options.time_limit, options.steps
    if time_limit is None and steps is None:
        time_limit = DEFAULT_TIME_LIMIT
    if time_limit is not None:
        spent = time.monotonic() - cpshift._LOADED_AT
        time_limit = max(0, time_limit - spent - _reserve(scenario, options))
    return {
        "time_limit": time_limit,
        "steps": steps,
        "seed": options.seed,
        "workers": options.workers or _default_workers(scenario, steps),
        "plugins": options.plugins,
        "on_progress": show,
        "stop": partial(bool, signals),
    }


def finish(scenario: Scenario, plan: Plan, options: Options, signals: list[int]) -> None:
    save_plan(plan, options.output, scenario)
    if options.report:
        cpshift.write_report(scenario, plan, options.report, plugins=options.plugins)
    print(summary(check_plan(scenario, plan, plugins=options.plugins), plan))
    print(f"\nWrote {options.output}" + (f" and {options.report}" if options.report else ""))
    raise typer.Exit(128 + signals[0] if signals else 0)


def _reserve(scenario: Scenario, options: Options) -> float:
    """Seconds to write and summarise the plan."""
    extras = (form_of(options.output) != "json") + (options.report is not None)
    return 0.1 * extras + (1 + 2 * extras) * _RESERVE_FOR_EACH_TASK * _size(scenario)


def _size(scenario: Scenario) -> int:
    """In tasks, or in about as much of the demand."""
    curves = scenario.demand.curves.values() if scenario.demand else ()
    return len(scenario.tasks) + sum(map(sum, curves)) // 10 + len(scenario.staff)


def _default_workers(scenario: Scenario, steps: int | None) -> int:
    """One where more would only cost their start, or would tie a counted run to this machine."""
    if steps is not None or _size(scenario) <= _FEW_TASKS:
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_WORKERS)


@contextmanager
def _keeping_best_plan(output: Path) -> Iterator[None]:
    """If a plugin fails, saves the best valid plan so far; a half-built one replaces no file."""
    try:
        yield
    except PluginError as error:
        if (plan := error.plan) is not None:
            if output.exists() and not (plan.stats and plan.stats.first_plan_seconds):
                output = output.with_name(f"unfinished-{output.name}")
            save_plan(plan, output)
            print(f"Wrote the best valid plan so far to {output}")
        raise


@contextmanager
def caught_signals() -> Iterator[list[int]]:
    """Notes Ctrl-C and SIGTERM, so that the search can stop with its best plan."""
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(n, lambda number, _: caught.append(number)) for n in numbers]
    try:
        yield caught
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
