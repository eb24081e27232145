"""The commands `design` and `level`."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import cpshift
from cpshift.cli.solving import Options, Solving, solving
from cpshift.cli.summary import aligned, money
from cpshift.demand.designing import design, sweep
from cpshift.io.files import form_of, save_scenario
from cpshift.levelling.level import level
from cpshift.model.errors import InputError
from cpshift.model.plan import Plan


def run_design(scenario_file: Path, options: Options, sweeps: bool) -> None:
    with solving(options) as run:
        scenario = run.read(scenario_file)
        with run.searching(partial(_save_own, run) if sweeps else run.save_plan) as arguments:
            plans = (
                dict(sweep(scenario, **arguments)) if sweeps else {0: design(scenario, **arguments)}
            )
        if sweeps:
            print(*aligned(_sweep_table(plans), numbers=True), sep="\n", end="\n\n")
        run.finish(_own(run, plans[max(plans)]) if sweeps else plans[0])


def _own(run: Solving, plan: Plan) -> Plan:
    """In a sweep, a bound may be for the capped scenario only."""
    is_own = plan.scenario_digest in (None, run.inputs.scenario._digest())
    return (
        plan if is_own else plan.model_copy(update={"lower_bound": None, "scenario_digest": None})
    )


def _save_own(run: Solving, plan: Plan, path: Path) -> None:
    run.save_plan(_own(run, plan), path)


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
    with solving(options) as run:
        scenario = run.read(scenario_file)
        with run.searching(None) as arguments:
            found = level(scenario, step=step, by_qualification=by_qualification, **arguments)
        run.output_file.final(save_scenario, found.scenario)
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
    run.leave(report)
