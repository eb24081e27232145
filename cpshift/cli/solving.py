"""What `solve` and `improve` share: read, search until done or signalled, write, summarise."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import typer

import cpshift
from cpshift.cli.inputs import read_inputs
from cpshift.cli.progress import progress_display
from cpshift.cli.summary import starting_point, summary
from cpshift.io.files import form_of, save_plan
from cpshift.model.errors import PluginError
from cpshift.model.scenario import Scenario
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


def search(scenario_file: Path, plan_files: list[Path], options: Options) -> None:
    time_limit, steps, output, plugins = (
        options.time_limit,
        options.steps,
        options.output,
        options.plugins,
    )
    require_sane(time_limit, steps, 1 if options.workers is None else options.workers, options.gap)
    with _caught_signals() as signals:
        scenario, starts = read_inputs(scenario_file, plan_files, plugins, output, options.report)
        run = partial(solve, scenario)
        for start in starts:
            print(
                starting_point(check_plan(scenario, start, plugins=plugins)), end="\n\n", flush=True
            )
            run = partial(improve, scenario, start)
        if time_limit is None and steps is None:
            time_limit = DEFAULT_TIME_LIMIT
        if time_limit is not None:
            spent = time.monotonic() - cpshift._LOADED_AT
            time_limit = max(0, time_limit - spent - _reserve(scenario, options))
        with _keeping_best_plan(output), progress_display() as show:
            plan = run(
                time_limit=time_limit,
                steps=steps,
                seed=options.seed,
                workers=options.workers or _default_workers(scenario, steps),
                gap=options.gap,
                strategy=options.strategy,
                plugins=plugins,
                verify=options.verify,
                on_progress=show,
                stop=partial(bool, signals),
            )
        save_plan(plan, output, scenario)
        if options.report:
            cpshift.write_report(scenario, plan, options.report, plugins=plugins)
    print(summary(check_plan(scenario, plan, plugins=plugins), plan))
    print(f"\nWrote {output}" + (f" and {options.report}" if options.report else ""))
    raise typer.Exit(128 + signals[0] if signals else 0)


def _reserve(scenario: Scenario, options: Options) -> float:
    """Seconds to write and summarise the plan."""
    extras = (form_of(options.output) != "json") + (options.report is not None)
    return (
        0.1 + 2 * _RESERVE_FOR_EACH_TASK * len(scenario.tasks)
    ) * extras + _RESERVE_FOR_EACH_TASK * len(scenario.tasks)


def _default_workers(scenario: Scenario, steps: int | None) -> int:
    """One where more would only cost their start, or would tie a counted run to this machine."""
    if steps is not None or len(scenario.tasks) <= _FEW_TASKS:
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
def _caught_signals() -> Iterator[list[int]]:
    """Notes Ctrl-C and SIGTERM, so that the search can stop with its best plan."""
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(n, lambda number, _: caught.append(number)) for n in numbers]
    try:
        yield caught
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
