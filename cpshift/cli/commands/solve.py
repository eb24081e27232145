"""The command `solve`."""

from __future__ import annotations

from functools import partial

from cpshift.cli.options import Output, PlanOptions, Report, RobustOptions, ScenarioFile


def solve(
    scenario: ScenarioFile,
    output: Output,
    report: Report = None,
    *,
    options: PlanOptions,
    robustness: RobustOptions,
) -> None:
    """Find a cheap, valid plan for a scenario."""
    from cpshift.cli.robustness import search_plan
    from cpshift.cli.solving import solving
    from cpshift.search import solver

    with solving(options, output, report) as run:
        run.finish(search_plan(run, partial(solver.solve, run.read(scenario)), robustness))
