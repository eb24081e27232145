"""What the solving commands share: read, search until done or signalled, write, summarise."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import typer

import cpshift
from cpshift.cli.inputs import Inputs, read_inputs
from cpshift.cli.progress import progress_display
from cpshift.cli.summary import money, summary
from cpshift.io.disk import is_stream
from cpshift.io.files import form_of, save_plan
from cpshift.model.errors import PluginError
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.runtime.options import DEFAULT_TIME_LIMIT, require_sane
from cpshift.runtime.saving import OutputFile, Save
from cpshift.runtime.watchdog import Watchdog
from cpshift.search.solver import check_plan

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
    cluster: str | None
    plugins: list[Path]
    more: dict[str, Any] = field(default_factory=dict)  # those that only some commands take

    def __post_init__(self) -> None:
        require_sane(vars(self) | self.more)

    @property
    def seconds(self) -> float | None:
        is_open = self.time_limit is None and self.steps is None
        return DEFAULT_TIME_LIMIT if is_open else self.time_limit


class Solving:
    """One run of a solving command."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.output_file = OutputFile(options.output, is_stream(options.output))
        self.watchdog = Watchdog(self.output_file, cpshift._LOADED_AT, options.seconds, _brief)
        self.signals = self.watchdog.signals

    def read(self, scenario_file: Path, plan_files: Sequence[Path] = ()) -> Scenario:
        options = self.options
        self.adopt(
            read_inputs(scenario_file, plan_files, options.plugins, options.output, options.report)
        )
        return self.inputs.scenario

    def adopt(self, inputs: Inputs) -> None:
        self.inputs, self.watchdog.plugins = inputs, inputs.plugins

    @contextmanager
    def searching(self, save: Save | None) -> Iterator[dict[str, Any]]:
        """The keyword arguments of a search, whose drafts are saved in this way, if at all."""
        options, scenario = self.options, self.inputs.scenario
        seconds = options.seconds
        if seconds is not None:
            spent = time.monotonic() - cpshift._LOADED_AT
            seconds = max(0, seconds - spent - _reserve(scenario, options))
        workers = options.workers or (
            None if options.cluster else _workers(scenario, options.steps)
        )
        drafts = {"on_result": partial(self._draft, save)} if save else {}
        try:
            with self.inputs.blaming_scenario(), progress_display() as show:
                yield {
                    "time_limit": seconds,
                    "steps": options.steps,
                    "seed": options.seed,
                    "workers": workers,
                    "cluster": options.cluster,
                    "plugins": options.plugins,
                    "on_progress": show,
                    "stop": partial(bool, self.signals),
                    **drafts,
                    **options.more,
                }
        except PluginError as error:
            if (plan := error.plan) is not None:
                is_built = bool(plan.stats and plan.stats.first_plan_seconds)
                self.output_file.final(self.save_plan, plan, not is_built)
            if self.output_file.result is not None:
                self.output_file.flush()
                print(f"Wrote the best valid result so far to {self.output_file.output}")
            raise

    def save_plan(self, plan: Plan, path: Path) -> None:
        save_plan(plan, path, self.inputs.scenario)

    def finish(self, plan: Plan) -> NoReturn:
        options, scenario = self.options, self.inputs.scenario
        is_poor = plan.unassigned or not plan.shifts
        self.output_file.final(self.save_plan, plan, bool(self.signals and is_poor))
        if options.report:
            cpshift.write_report(scenario, plan, options.report, plugins=options.plugins)
        print(summary(check_plan(scenario, plan, plugins=options.plugins), plan))
        self.leave(options.report)

    def leave(self, *others: Path | None, code: int = 0) -> NoReturn:
        print(f"\nWrote {' and '.join(map(str, filter(None, [self.output_file.output, *others])))}")
        raise typer.Exit(128 + self.signals[0] if self.signals else code)

    def _draft(self, save: Save, result: object) -> None:
        if not self.signals:
            self.output_file.draft(save, result)


@contextmanager
def solving(options: Options) -> Iterator[Solving]:
    with (run := Solving(options)).watchdog.watching():
        yield run


def _brief(result: object) -> str:
    """What can be said of a result when there is no time left to check it again."""
    cost = getattr(result, "cost", None)
    return f"{'Total cost':<24}{money(cost.total)}" if cost else ""


def _reserve(scenario: Scenario, options: Options) -> float:
    """Seconds to write and summarise the plan."""
    extras = (form_of(options.output) != "json") + (options.report is not None)
    return 0.1 * extras + (1 + 2 * extras) * _RESERVE_FOR_EACH_TASK * _size(scenario)


def _size(scenario: Scenario) -> int:
    """In tasks, or in about as much of the demand."""
    curves = scenario.demand.curves.values() if scenario.demand else ()
    return len(scenario.tasks) + sum(map(sum, curves)) // 10 + len(scenario.staff)


def _workers(scenario: Scenario, steps: int | None) -> int:
    """One where more would only cost their start, or would tie a counted run to this machine."""
    if steps is not None or _size(scenario) <= _FEW_TASKS:
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_WORKERS)
