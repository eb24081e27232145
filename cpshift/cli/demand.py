"""The commands `design` and `level`."""

from __future__ import annotations

from pathlib import Path

import typer

import cpshift
from cpshift.cli.inputs import read_inputs
from cpshift.cli.progress import progress_display
from cpshift.cli.solving import Options, caught_signals, common_arguments, finish
from cpshift.cli.summary import aligned, money
from cpshift.demand.designing import design, sweep
from cpshift.demand.levelling import level
from cpshift.io.files import form_of, save_scenario
from cpshift.model.errors import InputError
from cpshift.model.plan import Plan


def run_design(scenario_file: Path, options: Options, sweeps: bool) -> None:
    with caught_signals() as signals:
        inputs = read_inputs(scenario_file, [], options.plugins, options.output, options.report)
        scenario = inputs.scenario
        with inputs.blaming_scenario(), progress_display() as show:
            arguments = common_arguments(scenario, options, show, signals)
            arguments |= {"strategy": options.strategy, "gap": options.gap}
            plans = (
                dict(sweep(scenario, **arguments)) if sweeps else {0: design(scenario, **arguments)}
            )
        if sweeps:
            print(*aligned(_sweep_table(plans), numbers=True), sep="\n", end="\n\n")
        plan = plans[max(plans)]
        if sweeps:  # its bound is for the capped scenario
            own = scenario._digest() == plan.scenario_digest
            plan = (
                plan
                if own
                else plan.model_copy(update={"lower_bound": None, "scenario_digest": None})
            )
        finish(scenario, plan, options, signals)


def _sweep_table(plans: dict[int, Plan]) -> list[list[str]]:
    rows = [["Most types", "Total cost", "Proven bound", "Shifts"]]
    for cap, plan in plans.items():
        bound = "" if plan.lower_bound is None else money(plan.lower_bound)
        rows.append(
            [str(cap), money(plan.cost.total if plan.cost else 0), bound, str(len(plan.shifts))]
        )
    return rows


def run_level(scenario_file: Path, options: Options, step: int, by_qualification: bool) -> None:
    output, report = options.output, options.report
    if form_of(output) == "csv":
        raise InputError(["a scenario takes several CSV files; name a folder"], str(output))
    with caught_signals() as signals:
        scenario = read_inputs(scenario_file, [], options.plugins, output, report).scenario
        with progress_display() as show:
            arguments = common_arguments(scenario, options, show, signals)
            found = level(scenario, step=step, by_qualification=by_qualification, **arguments)
        save_scenario(found.scenario, output)
        if report:
            cpshift.write_report(found.tour_scenario, found.tours, report, plugins=options.plugins)
    assert found.scenario.demand is not None
    curves = found.scenario.demand.curves
    rows = [
        ["Tours", str(found.most_tours)],
        ["Squared workload", str(found.after)],
        ["  at earliest starts", f"{found.before} ({1 - found.after / found.before:.1%} saved)"],
        ["  proven lower bound", f"{found.lower_bound} (it leaves travel out)"],
        *([f"Peak of {name}", str(max(curve))] for name, curve in curves.items()),
    ]
    print(*aligned(rows), sep="\n")
    print(f"\nWrote {output}" + (f" and {report}" if report else ""))
    raise typer.Exit(128 + signals[0] if signals else 0)
