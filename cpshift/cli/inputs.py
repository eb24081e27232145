"""Reads all that a command is given, and reports the problems of every file together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_uses
from cpshift.io.disk import require_writable
from cpshift.io.documents import PLAN, SCENARIO, read_document
from cpshift.io.endings import require_page_name, require_savable
from cpshift.io.files import load_plan
from cpshift.model.errors import InputError, PluginError
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario


class Inputs(NamedTuple):
    """What a command was given, read and validated. `source` names the scenario's file."""

    scenario: Scenario
    plans: list[Plan]
    roster: Roster | None
    source: str
    plugins: Plugins

    @property
    def plan(self) -> Plan | None:
        """The first plan, if there is one. Beside a roster it is the plan that is staffed."""
        return self.plans[0] if self.plans else None

    @contextmanager
    def blaming_scenario(self) -> Iterator[None]:
        """Names its file in the errors that name none."""
        try:
            yield
        except InputError as error:
            source = self.source if error.source is None else error.source
            raise InputError(error.problems, source) from None


def read_inputs(
    scenario_file: Path,
    plan_files: Sequence[Path],
    plugin_files: Sequence[Path],
    output: Path | None = None,
    page: Path | None = None,
    result_file: Path | None = None,
) -> Inputs:
    """`output` is where a plan will go, and `page` where a report will.

    `result_file` holds a roster, or else a plan, which then comes first.
    """
    problems: list[str] = []
    scenario = plugins = document = roster = None
    plans = []

    @contextmanager
    def noting_problems() -> Iterator[None]:
        try:
            yield
        except (InputError, PluginError) as error:
            problems.extend(str(error).splitlines())

    with noting_problems():
        plugins = Plugins(plugin_files)
    with noting_problems():
        document = read_document(scenario_file, SCENARIO, plugins=plugins or ())
        scenario = document.scenario()
    if plugins is not None and document is not None:
        uses = [u.model_dump() for u in scenario.rules] if scenario else _rule_uses(document.data)
        try:
            bind_uses(uses, scenario, plugins, str(scenario_file))
        except (InputError, PluginError) as error:
            problems += document.relabelled(str(error)).splitlines()
    with noting_problems():
        result = read_document(result_file, PLAN, scenario) if result_file else None
        if result and result.is_roster:
            roster = result.roster(scenario)
        elif result and plan_files:
            raise InputError(["it is a plan; --plan goes with a roster only"], result.source)
        elif result:
            plans.append(result.plan(scenario))
    for file in plan_files:
        with noting_problems():
            plans.append(load_plan(file, scenario))
    with noting_problems():
        if output is not None:
            require_apart(output, [scenario_file, *plugin_files])
            require_savable(output)
    with noting_problems():
        if page is not None:
            others = filter(None, [output, result_file])
            require_apart(page, [scenario_file, *plugin_files, *plan_files, *others])
            require_writable(page)
            require_page_name(page)
    if problems or scenario is None or plugins is None:
        raise InputError(dict.fromkeys(problems))
    return Inputs(scenario, plans, roster, str(scenario_file), plugins)


def require_apart(output: Path, others: Sequence[Path]) -> None:
    """Raises `InputError` if writing the output would replace an input, or become part of one."""
    for other in others:
        same = output.exists() and other.exists() and output.samefile(other)
        inside = other.is_dir() and output.resolve().parent == other.resolve() and _is_table(output)
        if (same or inside or output.resolve() == other.resolve()) and not output.is_char_device():
            raise InputError(["is an input, and would be lost; choose another output"], str(output))


def _is_table(path: Path) -> bool:
    from cpshift.io.tables import books, scenarios

    return path.suffix.lower() == ".csv" and books.role_of(path.stem, scenarios.SHEETS) is not None


def _rule_uses(data: object) -> list[dict[str, Any]]:
    """The rules of a scenario that is faulty elsewhere, if they are at least well-formed."""
    uses = data.get("rules") if isinstance(data, dict) else None
    if not isinstance(uses, list):
        return []
    named = all(isinstance(use, dict) and isinstance(use.get("rule"), str) for use in uses)
    return uses if named else []
