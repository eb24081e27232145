"""The command `improve`."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from cpshift.cli.options import (
    Output,
    PlanOptions,
    PlanToRoster,
    Report,
    ResultFile,
    RobustOptions,
    ScenarioFile,
    WithStaff,
)
from cpshift.report.numbers import money

if TYPE_CHECKING:
    from cpshift.check.verdict import Verdict


def improve(
    scenario: ScenarioFile,
    result: ResultFile,
    output: Output,
    plan: PlanToRoster = None,
    with_staff: WithStaff = False,
    report: Report = None,
    *,
    options: PlanOptions,
    robustness: RobustOptions,
) -> None:
    """Make a plan or a roster cheaper, and repair it if it is invalid."""
    from cpshift.cli.robustness import search_plan
    from cpshift.cli.solving import solving
    from cpshift.staffing import solver

    with solving(options, output, report) as run:
        run.read(scenario, [plan] if plan else [], result)
        if run.inputs.roster:
            from cpshift.cli.commands import _of_rosters

            _of_rosters.refuse({"--robust": robustness.robust, "--with-staff": with_staff})
            _of_rosters.improve(run, plan)
        (start,) = run.inputs.plans
        print(_starting_point(run.check(start)), end="\n\n", flush=True)
        search = partial(solver.improve, run.inputs.scenario, start, with_staff=with_staff)
        run.finish(search_plan(run, search, robustness))


def _starting_point(verdict: Verdict) -> str:
    from cpshift.cli.summary import judgement
    from cpshift.report.headline import Headline

    if not verdict.valid:
        return "\n".join([*judgement(verdict), "Repairing it."])
    headline = Headline.of(verdict)
    text = f"Starting from a valid plan that costs {money(headline.total)}"
    if headline.penalties:
        text += f", of which {money(headline.penalties)} is penalties"
    return f"{text}. Its uncovered work: {headline.uncovered or 'none'}."
