"""The command `what-if`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import typer

from cpshift.api.rulebook import bind_rules
from cpshift.cli.inputs import read_inputs, require_apart
from cpshift.cli.solving import Options, solving
from cpshift.cli.summary import aligned, money
from cpshift.io.disk import require_writable, write_folder
from cpshift.io.files import save_plan, save_scenario
from cpshift.io.variants import load_variant
from cpshift.model.errors import InputError
from cpshift.model.scenario import Scenario
from cpshift.questions.variants import WhatIf, what_if

_BASE = "base"


def run_what_if(scenario_file: Path, files: Sequence[Path], options: Options, writes: bool) -> None:
    with solving(options) as run:
        run.adopt(inputs := read_inputs(scenario_file, [], options.plugins))
        scenarios, problems = [inputs.scenario.model_copy(update={"name": _BASE})], []
        for file in files:
            try:
                scenarios.append(load_variant(file, inputs.scenario))
                bind_rules(scenarios[-1], inputs.plugins, str(file))
            except InputError as error:
                problems += str(error).splitlines()
        if problems:
            raise InputError(problems)
        if writes:
            require_writable(folder := options.output, folder=True)
            for path in (path for pair in _paths(scenarios, folder) for path in pair):
                require_apart(path, [scenario_file, *files])
        save = _Saver(scenarios)
        with run.searching(save if writes else None) as arguments:
            found = what_if(scenarios, **arguments)
        print(*aligned(list(_rows(found)), numbers=True), sep="\n")
        for one in (one for one in found if one.reason):
            print(f"\n{one.scenario.name}: {one.reason}")
        code = 0 if all(one.plan for one in found) else 1
        if writes:
            run.output_file.final(save, found)
            run.leave(code=code)
        raise typer.Exit(128 + run.signals[0] if run.signals else code)


def _paths(scenarios: Sequence[Scenario], folder: Path) -> Iterator[tuple[Path, Path]]:
    uses = Counter[str]()
    for scenario in scenarios:
        stem = re.sub(r"[^\w-]+", "-", scenario.name)[:60].strip("-").casefold() or "variant"
        uses[stem] += 1
        stem += f".{uses[stem]}" * (uses[stem] > 1)
        yield folder / f"{stem}.scenario.json", folder / f"{stem}.plan.json"


class _Saver:
    """It writes each plan once, beside its scenario."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self._scenarios = scenarios
        self._written: dict[Path, object] = {}

    def __call__(self, found: Sequence[WhatIf], folder: Path) -> None:
        write_folder({}, folder)
        for one, paths in zip(found, _paths(self._scenarios, folder), strict=True):
            if one.plan is not None and self._written.get(paths[1]) is not one.plan:
                save_scenario(one.scenario, paths[0])
                save_plan(one.plan, paths[1])
                self._written[paths[1]] = one.plan


def _rows(found: Sequence[WhatIf]) -> Iterator[list[str]]:
    yield ["Variant", "Total cost", "Change", "Proven bound", "Shifts", "Uncovered minutes"]
    base = found[0].plan.cost.total if found[0].plan and found[0].plan.cost else 0
    for one in found:
        if (plan := one.plan) is None or plan.cost is None:
            yield [one.scenario.name, "no plan", "", "", "", ""]
            continue
        total, bound = plan.cost.total, plan.lower_bound
        yield [
            one.scenario.name,
            money(total),
            f"{total / base - 1:+.1%}" if base and one is not found[0] else "",
            "" if bound is None else money(bound),
            str(len(plan.shifts)),
            str(sum(item.length for item in plan.unassigned)),
        ]
