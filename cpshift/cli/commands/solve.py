"""The command `solve`."""

from __future__ import annotations

from functools import partial

from cpshift.cli.options import Output, PlanOptions, Report, RobustOptions, ScenarioFile, WithStaff


def solve(
    scenario: ScenarioFile,
    output: Output,
    with_staff: WithStaff = False,
    report: Report = None,
    *,
    options: PlanOptions,
    robustness: RobustOptions,
) -> None:
    """Find a cheap, valid plan for a scenario."""
    from cpshift.cli.robustness import search_plan
    from cpshift.cli.solving import solving
    from cpshift.staffing import solver

    with solving(options, output, report) as run:
        search = partial(solver.solve, run.read(scenario), with_staff=with_staff)
        run.finish(search_plan(run, search, robustness))
