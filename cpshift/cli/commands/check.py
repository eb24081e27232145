"""The command `check`."""

from __future__ import annotations

import typer

from cpshift.cli.options import PlanToRoster, PluginFiles, ResultFile, ScenarioFile
from cpshift.cli.text import print_lines


def check(
    scenario: ScenarioFile,
    result: ResultFile,
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Name every violation in a plan or a roster, and price it. Exits with 1 if there is any."""
    from cpshift.check.roster import RosterVerdict
    from cpshift.check.verdict import Verdict
    from cpshift.cli.inputs import read_inputs
    from cpshift.cli.summary import judgement, notes_section, plan_summary, roster_summary

    inputs = read_inputs(scenario, [plan] if plan else [], plugin or [], result_file=result)
    verdict: Verdict | RosterVerdict
    if inputs.roster is None:
        from cpshift.search.solver import check_plan

        verdict = check_plan(inputs.scenario, inputs.plans[0], plugins=inputs.plugins)
        summary = plan_summary(verdict)
    else:
        from cpshift.roster.rostering import check_roster

        with inputs.blaming_scenario():
            verdict = check_roster(
                inputs.scenario, inputs.roster, plan=inputs.plan, plugins=inputs.plugins
            )
        summary = roster_summary(verdict)
    print_lines([*judgement(verdict), "", *summary, *notes_section(verdict.notes)])
    raise typer.Exit(0 if verdict.valid else 1)
