"""What the commands that search share: read, search until done or signalled, write, summarise."""

from __future__ import annotations

import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import typer

import cpshift
from cpshift.check.verdict import Verdict
from cpshift.cli.inputs import Inputs, read_inputs
from cpshift.cli.options import SearchOptions
from cpshift.cli.people_summary import people_summary
from cpshift.cli.progress import progress_display
from cpshift.cli.summary import notes_section, plan_summary, unchecked_summary
from cpshift.cli.text import print_error, print_lines
from cpshift.io.disk import is_stream
from cpshift.io.endings import form_of
from cpshift.io.files import save_plan
from cpshift.model.errors import InputWarning, NoPlanError, PluginError
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.report.headline import is_cut_short
from cpshift.runtime.options import DEFAULT_TIME_LIMIT, require_sane
from cpshift.runtime.saving import OutputFile, Save
from cpshift.runtime.watchdog import Watchdog
from cpshift.search.solver import check_plan

_FEW_TASKS = 16
_MOST_DEFAULT_WORKERS = 32
_RESERVE_FOR_EACH_TASK = 6e-5  # seconds


class Solving:
    """One run of a command that searches."""

    inputs: Inputs

    def __init__(self, options: SearchOptions, output: Path, report: Path | None) -> None:
        require_sane(asdict(options))
        self._options, self.output, self.report = options, output, report
        self._seconds = options.time_limit
        if options.time_limit is None and options.steps is None:
            self._seconds = DEFAULT_TIME_LIMIT
        self.output_file = OutputFile(output, is_stream(output))
        self.watchdog = Watchdog(self.output_file, cpshift._LOADED_AT, self._seconds, self._brief)
        self.signals = self.watchdog.signals
        self.notes: list[str] = []  # what the search said that it does not apply
        # What is said of a draft, if the watchdog has to end the command.
        self.summarise_draft: Callable[[Any], list[str]] = unchecked_summary

    def read(
        self, scenario_file: Path, plan_files: Sequence[Path] = (), result_file: Path | None = None
    ) -> Scenario:
        """As `read_inputs`, which refuses now an output that could not be written later."""
        plugin_files = self._options.plugin or []
        self.adopt(
            read_inputs(
                scenario_file, plan_files, plugin_files, self.output, self.report, result_file
            )
        )
        return self.inputs.scenario

    def adopt(self, inputs: Inputs) -> None:
        self.inputs, self.watchdog.plugins = inputs, inputs.plugins

    @contextmanager
    def searching(self, save: Save | None, is_for_plan: bool = True) -> Iterator[dict[str, Any]]:
        """The keyword arguments of a search, whose drafts are saved in this way, if at all.

        A plugin's error may carry a plan, which is kept only if the output `is_for_plan`.
        """
        arguments = asdict(self._options) | {
            "time_limit": self._seconds_left(),
            "workers": self._workers(),
            "plugins": self.inputs.plugins,
            "stop": partial(bool, self.signals),
        }
        del arguments["plugin"]
        if save:
            arguments["on_result"] = partial(self._draft, save)
        try:
            with self.inputs.blaming_scenario(), self._noting(), progress_display() as show:
                yield arguments | {"on_progress": show}
        except NoPlanError as error:
            print_error(error)
            print_lines(["No plan was found.", *notes_section(self.notes)])
            self.leave_empty_handed()
        except PluginError as error:
            self._keep_what_there_is(error.plan if is_for_plan else None)
            raise

    def check(self, plan: Plan) -> Verdict:
        return check_plan(self.inputs.scenario, plan, plugins=self.inputs.plugins)

    def save_plan(self, plan: Plan, path: Path) -> None:
        save_plan(plan, path, self.inputs.scenario)

    def finish(self, plan: Plan, details: Sequence[str] = ()) -> NoReturn:
        """Writes the plan and its report, and prints its summary with the command's own details."""
        is_poor = bool(plan.unassigned) or not plan.shifts
        is_half_built = is_cut_short(plan) or (bool(self.signals) and is_poor)
        self.output_file.final(self.save_plan, plan, is_half_built)
        page = self.draw(self.inputs.scenario, plan)
        verdict = self.check(plan)
        summary = plan_summary(verdict, plan)
        if plan.has_people:
            summary += people_summary(self.inputs.scenario, plan)
        print_lines([*summary, *details, *notes_section(verdict.notes, self.notes)])
        self.leave(page)

    def draw(self, scenario: Scenario, plan: Plan, *remarks: str) -> Path | None:
        """Writes any report that is asked for. Where an earlier plan was spared, so is its page."""
        if (page := self.report) is None:
            return None
        from cpshift.report.page import write_plan_page

        if self.output_file.output != self.output and page.is_file():
            page = page.with_name(f"unfinished-{page.name}")
        write_plan_page(scenario, plan, page, self.inputs.plugins, notes=[*remarks, *self.notes])
        return page

    def leave(self, *others: Path | None, code: int = 0) -> NoReturn:
        """Names the output and these other files as written."""
        written = [str(path) for path in (self.output_file.output, *others) if path]
        print(f"\nWrote {' and '.join(written)}")
        if self.output_file.output != self.output:
            print(f"{self.output} is left as it was")
        self.exit(code)

    def leave_empty_handed(self) -> NoReturn:
        if self.output_file.result is not None:
            self._keep_what_there_is(None)
        elif self.output_file.has_earlier_result:
            print(f"\n{self.output} is left as it was")
        self.exit(1)

    def exit(self, code: int) -> NoReturn:
        """After a signal, the exit code is that signal's."""
        raise typer.Exit(128 + self.signals[0] if self.signals else code)

    def _draft(self, save: Save, result: object) -> None:
        if not self.signals and not is_cut_short(result):
            self.output_file.draft(save, result)

    def _keep_what_there_is(self, plan: Plan | None) -> None:
        """After a failure: this plan, or else the last draft."""
        if plan is not None:
            is_built = bool(plan.stats and plan.stats.first_plan_seconds) and not is_cut_short(plan)
            self.output_file.final(self.save_plan, plan, not is_built)
        if self.output_file.result is not None:
            self.output_file.flush()
            print(self._brief(self.output_file.result))
            if self.output != Path(os.devnull):
                print(f"\nWrote the best valid result so far to {self.output_file.output}")

    def _brief(self, result: object) -> str:
        return "\n".join([*self.summarise_draft(result), *notes_section(self.notes)])

    @contextmanager
    def _noting(self) -> Iterator[None]:
        """Keeps the search's warnings about its input for the summary.

        They go to standard error too, but not where a terminal would then show them twice.
        """
        show = warnings.showwarning
        is_one_terminal = sys.stdout.isatty() and sys.stderr.isatty()

        def note(message: Warning | str, category: type[Warning], *where: Any) -> None:
            if not issubclass(category, InputWarning):
                show(message, category, *where)
            elif str(message) not in self.notes:
                self.notes.append(str(message))
                if not is_one_terminal:
                    show(message, category, *where)

        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = note  # type: ignore[assignment]
            yield

    def _seconds_left(self) -> float | None:
        """For the search, less the time that writing and summarising its result will take."""
        if self._seconds is None:
            return None
        extras = (form_of(self.output) != "json") + (self.report is not None)
        size = _size(self.inputs.scenario)
        reserve = 0.1 * extras + (1 + 2 * extras) * _RESERVE_FOR_EACH_TASK * size
        return max(0, self._seconds - (time.monotonic() - cpshift._LOADED_AT) - reserve)

    def _workers(self) -> int | None:
        """One where more would only cost their start, or tie a counted run to this machine."""
        options = self._options
        if options.workers or options.cluster:
            return options.workers
        if options.steps is not None or _size(self.inputs.scenario) <= _FEW_TASKS:
            return 1
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, _MOST_DEFAULT_WORKERS)


@contextmanager
def solving(options: SearchOptions, output: Path, report: Path | None = None) -> Iterator[Solving]:
    with (run := Solving(options, output, report)).watchdog.watching():
        yield run


def _size(scenario: Scenario) -> int:
    """In tasks, or in about as much of the demand."""
    worker_steps = sum(map(sum, scenario.demand.curves.values())) if scenario.demand else 0
    return len(scenario.tasks) + worker_steps // 10 + len(scenario.staff)
