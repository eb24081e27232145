"""Reads all that a command is given, and reports the problems of every file together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_uses
from cpshift.io.files import load_plan
from cpshift.io.json_files import read_json, require_writable
from cpshift.model.errors import InputError, PluginError
from cpshift.model.parsing import parse_scenario, require_readable
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario


class Inputs(NamedTuple):
    scenario: Scenario
    plan: Plan | None


def read_inputs(
    scenario_file: Path,
    plan_file: Path | None,
    plugin_files: Sequence[Path],
    output: Path | None = None,
) -> Inputs:
    problems: list[str] = []
    scenario = plan = plugins = data = None

    @contextmanager
    def noting_problems() -> Iterator[None]:
        try:
            yield
        except (InputError, PluginError) as error:
            problems.extend(str(error).splitlines())

    with noting_problems():
        plugins = Plugins(plugin_files)
    with noting_problems():
        data = read_json(scenario_file)
        scenario = parse_scenario(data, str(scenario_file))
    with noting_problems():
        if plugins is not None:
            uses = [use.model_dump() for use in scenario.rules] if scenario else _rule_uses(data)
            bind_uses(uses, scenario, plugins, str(scenario_file))
    with noting_problems():
        plan = load_plan(plan_file) if plan_file else None
        if plan is not None and scenario is not None:
            require_readable(plan, scenario, str(plan_file))
    if output is not None:
        with noting_problems():
            require_writable(output)
        for file in (scenario_file, *plugin_files):
            if output.exists() and file.exists() and output.samefile(file):
                problems.append(f"{output}: is an input, and would be lost; choose another output")
    if problems or scenario is None:
        raise InputError(problems)
    return Inputs(scenario, plan)


def _rule_uses(data: object) -> list[dict[str, Any]]:
    """The rules of a scenario that is faulty elsewhere, if they are at least well-formed."""
    uses = data.get("rules") if isinstance(data, dict) else None
    if not isinstance(uses, list):
        return []
    named = all(isinstance(use, dict) and isinstance(use.get("rule"), str) for use in uses)
    return uses if named else []
