"""The command `what-if`."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cpshift.cli.options import ScenarioFile, StrategyFlags, WithStaff
from cpshift.cli.text import aligned, print_lines
from cpshift.model.errors import InputError

if TYPE_CHECKING:
    from cpshift.api.manager import Plugins
    from cpshift.cli.inputs import Inputs
    from cpshift.model.scenario import Scenario
    from cpshift.questions.variants import WhatIf

_BASE = "base"


def what_if(
    scenario: ScenarioFile,
    variants: Annotated[
        list[Path], typer.Argument(metavar="VARIANT...", help="Each holds only what differs.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FOLDER", help="Where to write their plans."),
    ] = None,
    with_staff: WithStaff = False,
    *,
    options: StrategyFlags,
) -> None:
    """Solve variants of a scenario, and tabulate their costs."""
    from cpshift.cli.inputs import read_inputs
    from cpshift.cli.solving import solving
    from cpshift.questions import variants as trials

    with solving(options, output or Path(os.devnull)) as run:
        run.adopt(inputs := read_inputs(scenario, [], options.plugin or []))
        scenarios = _scenarios(inputs, variants)
        save = _Saver(scenarios, inputs.plugins, output, [scenario, *variants]) if output else None
        run.summarise_draft = _unchecked_summaries
        with run.searching(save or _save_nothing, is_for_plan=False) as arguments:
            found = trials.what_if(scenarios, with_staff=with_staff, **arguments)
        run.output_file.final(save or _save_nothing, found)
        print_lines(_summary(found, inputs.plugins))
        code = 0 if all(one.plan for one in found) else 1
        if save:
            print_lines(f"\n{path} is left as it was" for path in save.spared(found))
            run.leave(code=code)
        run.exit(code)


def _scenarios(inputs: Inputs, files: Sequence[Path]) -> list[Scenario]:
    """The base and each variant. The problems of all the files are reported together."""
    from cpshift.api.rulebook import bind_rules
    from cpshift.io.variants import load_variant

    scenarios, problems = [inputs.scenario.model_copy(update={"name": _BASE})], []
    for file in files:
        try:
            scenarios.append(load_variant(file, inputs.scenario, plugins=inputs.plugins))
            bind_rules(scenarios[-1], inputs.plugins, str(file))
        except InputError as error:
            problems += str(error).splitlines()
    if problems:
        raise InputError(problems)
    return scenarios


class _Saver:
    """Writes each plan once, beside its scenario. One that was cut short replaces no other."""

    def __init__(
        self, scenarios: Sequence[Scenario], plugins: Plugins, folder: Path, inputs: list[Path]
    ) -> None:
        from cpshift.cli.inputs import require_apart
        from cpshift.io.disk import require_writable
        from cpshift.io.endings import require_folder_name

        require_writable(folder, folder=True)
        require_folder_name(folder)
        self._plugins, self._stems = plugins, list(_file_stems(scenarios))
        for stem in self._stems:
            for kind in ("scenario", "plan"):
                require_apart(folder / f"{stem}.{kind}.json", inputs)
        plans = (folder / f"{stem}.plan.json" for stem in self._stems)
        self._earlier = [path if path.exists() else None for path in plans]
        self._written: dict[Path, object] = {}

    def __call__(self, found: Sequence[WhatIf], folder: Path) -> None:
        from cpshift.io.disk import write_folder
        from cpshift.io.files import save_plan, save_scenario

        write_folder({}, folder)
        spared = self.spared(found)
        for one, stem in zip(found, self._stems, strict=True):
            path = folder / f"{stem}.plan.json"
            if one.plan and path not in spared and self._written.get(path) is not one.plan:
                save_scenario(one.scenario, folder / f"{stem}.scenario.json", plugins=self._plugins)
                save_plan(one.plan, path)
                self._written[path] = one.plan

    def spared(self, found: Sequence[WhatIf]) -> list[Path]:
        """The plans of an earlier run for which this one has nothing complete."""
        from cpshift.report.headline import is_cut_short

        pairs = zip(found, self._earlier, strict=True)
        return [path for one, path in pairs if path and (not one.plan or is_cut_short(one.plan))]


def _save_nothing(found: Sequence[WhatIf], folder: Path) -> None:
    """Without `--output`, results are still handed in, so that the watchdog can summarise them."""


def _file_stems(scenarios: Sequence[Scenario]) -> Iterator[str]:
    """Their names, made safe for any file system and distinct."""
    uses = Counter[str]()
    for scenario in scenarios:
        stem = re.sub(r"[^\w-]+", "-", scenario.name)[:60].strip("-").casefold() or "variant"
        uses[stem] += 1
        yield stem if uses[stem] == 1 else f"{stem}.{uses[stem]}"


def _summary(found: Sequence[WhatIf], plugins: Plugins) -> list[str]:
    from cpshift.cli.summary import COST_COLUMNS, cost_cells, notes_section
    from cpshift.report.headline import CUT_SHORT, is_cut_short
    from cpshift.search.solver import check_plan

    rows, remarks, notes = [["Variant", *COST_COLUMNS, "Change in total"]], [], []
    base = found[0].plan.cost.total if found[0].plan and found[0].plan.cost else 0
    for one in found:
        name = one.scenario.name
        if one.plan is None:
            rows.append([name, "no plan", *[""] * len(COST_COLUMNS)])
            remarks.append(f"\n{name}: {one.reason}")
            continue
        verdict = check_plan(one.scenario, one.plan, plugins=plugins)
        change = f"{verdict.cost.total / base - 1:+.1%}" if base and one is not found[0] else ""
        rows.append([name, *cost_cells(verdict, one.plan.lower_bound), change])
        notes += [f"{name}: {note}" for note in verdict.notes]
        if is_cut_short(one.plan):
            remarks.append(f"\n{name}: {CUT_SHORT}")
    return [*aligned(rows, numbers=True), *remarks, *notes_section(notes)]


def _unchecked_summaries(found: Sequence[WhatIf]) -> list[str]:
    from cpshift.cli.summary import unchecked_summary

    lines = []
    for one in found:
        figures = unchecked_summary(one.plan) if one.plan else ["no plan"]
        lines += [f"{one.scenario.name}:", *(f"  {line}" for line in figures)]
    return lines
