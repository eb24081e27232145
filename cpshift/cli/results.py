"""The commands that read a plan or a roster: `check`, `report` and `calendars`."""

from __future__ import annotations

from pathlib import Path

import cpshift
from cpshift.cli.inputs import Inputs, read_inputs
from cpshift.cli.summary import plural, summary, violations
from cpshift.model.errors import InputError
from cpshift.model.plan import Plan


def _read(
    scenario: Path, result: Path, plan: Path | None, plugins: list[Path], page: Path | None = None
) -> tuple[Inputs, Plan | None]:
    inputs = read_inputs(scenario, [plan] if plan else [], plugins, None, page, result)
    return inputs, next(iter(inputs.plans), None)


def print_verdict(
    scenario: Path, result: Path, plan_file: Path | None, plugins: list[Path]
) -> bool:
    """Returns whether it is valid."""
    inputs, plan = _read(scenario, result, plan_file, plugins)
    if inputs.roster is None:
        verdict = cpshift.check_plan(inputs.scenario, inputs.plans[0], plugins=plugins)
        print(violations(verdict), summary(verdict), sep="\n\n")
        return verdict.valid
    from cpshift.cli.rosters import roster_summary

    with inputs.blaming_scenario():
        found = cpshift.check_roster(inputs.scenario, inputs.roster, plan=plan, plugins=plugins)
    print(violations(found), roster_summary(found), sep="\n\n")
    return found.valid


def write_page(
    scenario: Path, result: Path, plan_file: Path | None, plugins: list[Path], page: Path
) -> None:
    inputs, plan = _read(scenario, result, plan_file, plugins, page)
    with inputs.blaming_scenario():
        if inputs.roster is None:
            cpshift.write_report(inputs.scenario, inputs.plans[0], page, plugins=plugins)
        else:
            cpshift.write_roster_report(
                inputs.scenario, inputs.roster, page, plan=plan, plugins=plugins
            )


def write_calendars(
    scenario: Path, result: Path, plan_file: Path | None, plugins: list[Path], folder: Path
) -> str:
    inputs, plan = _read(scenario, result, plan_file, plugins)
    if inputs.roster is None:
        raise InputError(["it is a plan; give a roster, which cpshift roster makes"], str(result))
    with inputs.blaming_scenario():
        files = cpshift.write_calendars(
            inputs.scenario, inputs.roster, folder, plan=plan, plugins=plugins
        )
    return plural(len(files), "calendar")
