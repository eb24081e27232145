"""The commands. The solver is imported only when one runs, so that help comes at once."""

from __future__ import annotations

import gc
import json
import os
import sys
import warnings
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import cpshift
from cpshift.cli.options import (
    FORMS,
    Allowance,
    Cluster,
    Delays,
    FlightFile,
    Gap,
    Output,
    PlanFile,
    PlanToRoster,
    PluginFiles,
    Report,
    ResultFile,
    Robust,
    ScenarioFile,
    Seed,
    Steps,
    StrategyName,
    TimeLimit,
    Verify,
    Workers,
)
from cpshift.model.errors import CpshiftError, InputError, PluginError

app = typer.Typer(
    help="Plans airport ground staff: the cheapest shifts that cover the work.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
rules_app = typer.Typer(
    help="List, describe and test site rules.", no_args_is_help=True, rich_markup_mode=None
)
app.add_typer(rules_app, name="rules")


def _print_version(asked: bool) -> None:
    if asked:
        from cpshift.kernel import COMPILED

        print(f"cpshift {cpshift.__version__} ({'compiled' if COMPILED else 'uncompiled'})")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@app.command()
def solve(
    scenario: ScenarioFile,
    output: Output,
    report: Report = None,
    time_limit: TimeLimit = None,
    steps: Steps = None,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
    strategy: StrategyName = "auto",
    gap: Gap = 0,
    plugin: PluginFiles = None,
    verify: Verify = False,
    robust: Robust = False,
    allowance: Allowance = None,
    delays: Delays = None,
) -> None:
    """Find a cheap, valid plan for a scenario."""
    from cpshift.cli.plans import Robustness, run_solve
    from cpshift.cli.solving import Options

    more = {"strategy": strategy, "gap": gap, "verify": verify}
    options = Options(output, report, time_limit, steps, seed, workers, cluster, plugin or [], more)
    run_solve(scenario, [], options, Robustness(robust, allowance, delays))


@app.command()
def improve(
    scenario: ScenarioFile,
    plan: PlanFile,
    output: Output,
    report: Report = None,
    time_limit: TimeLimit = None,
    steps: Steps = None,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
    strategy: StrategyName = "auto",
    gap: Gap = 0,
    plugin: PluginFiles = None,
    verify: Verify = False,
    robust: Robust = False,
    allowance: Allowance = None,
    delays: Delays = None,
) -> None:
    """Make a plan cheaper, and repair it if it is invalid."""
    from cpshift.cli.plans import Robustness, run_solve
    from cpshift.cli.solving import Options

    more = {"strategy": strategy, "gap": gap, "verify": verify}
    options = Options(output, report, time_limit, steps, seed, workers, cluster, plugin or [], more)
    run_solve(scenario, [plan], options, Robustness(robust, allowance, delays))


@app.command()
def tasks(
    flights: FlightFile,
    standards: Annotated[
        Path, typer.Argument(metavar="STANDARDS", help="A scenario with engagement standards.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="SCENARIO", help="Where to write it.")
    ],
    delayed: Annotated[
        bool, typer.Option("--delayed", help="Apply the schedule's delays and cancellations.")
    ] = False,
    plugin: PluginFiles = None,
) -> None:
    """Make a scenario from a flight schedule and engagement standards."""
    from cpshift.cli.operations import run_tasks

    print(*run_tasks(flights, standards, output, delayed, plugin or []), sep="\n")


@app.command()
def replan(
    scenario: ScenarioFile,
    old_plan: Annotated[
        Path, typer.Argument(metavar="OLD_PLAN", help="The plan to stay close to.")
    ],
    output: Output,
    pin_shift: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Keep this shift as it is. Repeatable.")
    ] = None,
    pin_task: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TASK[=SHIFT]", help="Keep a task where it is, or put it there. Repeatable."
        ),
    ] = None,
    pin_before: Annotated[
        str | None, typer.Option(metavar="TIME", help="Keep everything that begins earlier.")
    ] = None,
    staffed_only: Annotated[
        bool, typer.Option("--staffed-only", help="Add no shift, and change no type.")
    ] = False,
    absent: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="This shift's worker is away. Repeatable."),
    ] = None,
    change_cost: Annotated[
        float | None,
        typer.Option(
            metavar="AMOUNT", help="The price of one change. [default: a fifth of a shift]"
        ),
    ] = None,
    report: Report = None,
    time_limit: TimeLimit = None,
    steps: Steps = None,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
    strategy: StrategyName = "auto",
    gap: Gap = 0,
    plugin: PluginFiles = None,
    verify: Verify = False,
) -> None:
    """Adapt a plan to a changed scenario, with few changes."""
    from cpshift.cli.operations import run_replan
    from cpshift.cli.solving import Options

    more = {"strategy": strategy, "gap": gap, "verify": verify}
    options = Options(output, report, time_limit, steps, seed, workers, cluster, plugin or [], more)
    run_replan(
        scenario,
        old_plan,
        options,
        pin_shift or [],
        pin_task or [],
        pin_before,
        staffed_only,
        absent or [],
        change_cost,
    )


@app.command()
def simulate(
    scenario: ScenarioFile,
    plan: PlanFile,
    flights: FlightFile,
    samples: Annotated[
        int,
        typer.Option(
            metavar="N", help="Draw so many sets of delays, in place of the recorded ones."
        ),
    ] = 0,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the samples.")] = 0,
    report: Report = None,
    plugin: PluginFiles = None,
) -> None:
    """Replay a plan under flight delays."""
    from cpshift.cli.operations import run_simulate

    print(*run_simulate(scenario, plan, flights, samples, seed, report, plugin or []), sep="\n")


@app.command()
def level(
    scenario: ScenarioFile,
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="SCENARIO", help="Where to write the starts and curves."
        ),
    ],
    step: Annotated[int, typer.Option(metavar="MINUTES", help="Of the curves.")] = 15,
    by_qualification: Annotated[
        bool, typer.Option("--by-qualification", help="A curve for each qualification.")
    ] = False,
    report: Report = None,
    time_limit: TimeLimit = None,
    steps: Steps = None,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
    plugin: PluginFiles = None,
) -> None:
    """Move tasks so that the workload is flat, and make demand curves of it."""
    from cpshift.cli.demand import run_level
    from cpshift.cli.solving import Options

    options = Options(output, report, time_limit, steps, seed, workers, cluster, plugin or [])
    run_level(scenario, options, step, by_qualification)


@app.command()
def design(
    scenario: ScenarioFile,
    output: Output,
    sweep: Annotated[
        bool, typer.Option("--sweep", help="Show the cost for each number of shift types.")
    ] = False,
    report: Report = None,
    time_limit: TimeLimit = None,
    steps: Steps = None,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
    strategy: Annotated[
        str, typer.Option(metavar="NAME", help="A designer; see cpshift plugins.")
    ] = "auto",
    gap: Gap = 0,
    plugin: PluginFiles = None,
) -> None:
    """Find cheap shifts for demand curves."""
    from cpshift.cli.demand import run_design
    from cpshift.cli.solving import Options

    more = {"strategy": strategy, "gap": gap}
    options = Options(output, report, time_limit, steps, seed, workers, cluster, plugin or [], more)
    run_design(scenario, options, sweep)


@app.command()
def roster(
    scenario: ScenarioFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="ROSTER", help=f"Where to write it: {FORMS}.")
    ],
    plan: PlanToRoster = None,
    calendars: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also write each person's iCalendar file.")
    ] = None,
    report: Report = None,
    time_limit: TimeLimit = None,
    steps: Steps = None,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
    gap: Gap = 0,
    plugin: PluginFiles = None,
) -> None:
    """Find who works when: a rotating pattern, or tours for named staff."""
    from cpshift.cli.rosters import run_roster
    from cpshift.cli.solving import Options

    more = {"gap": gap}
    options = Options(output, report, time_limit, steps, seed, workers, cluster, plugin or [], more)
    run_roster(scenario, plan, calendars, options)


@app.command()
def calendars(
    scenario: ScenarioFile,
    roster: Annotated[Path, typer.Argument(metavar="ROSTER", help="A roster for named staff.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to write them.")
    ],
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Write each person's shifts as an iCalendar file."""
    from cpshift.cli.results import write_calendars

    print(f"Wrote {write_calendars(scenario, roster, plan, plugin or [], output)} to {output}")


@app.command()
def check(
    scenario: ScenarioFile,
    result: ResultFile,
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Name every violation in a plan or a roster, and price it. Exits with 1 if there is any."""
    from cpshift.cli.results import print_verdict

    raise typer.Exit(0 if print_verdict(scenario, result, plan, plugin or []) else 1)


@app.command()
def report(
    scenario: ScenarioFile,
    result: ResultFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="PAGE.html", help="Where to write the page.")
    ],
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Draw a plan or a roster as one HTML page that works offline."""
    from cpshift.cli.results import write_page

    write_page(scenario, result, plan, plugin or [], output)
    print(f"Wrote {output}")


@app.command()
def explain(
    scenario: ScenarioFile,
    plan: PlanFile,
    task: Annotated[str, typer.Option(metavar="ID", help="The task to explain.")],
    plugin: PluginFiles = None,
) -> None:
    """Say why a task is where it is, and what else it could do."""
    from cpshift.cli.questions import explanation

    print(*explanation(scenario, plan, task, plugin or []), sep="\n")


@app.command()
def compare(
    scenario: ScenarioFile,
    plan: PlanFile,
    other: Annotated[Path, typer.Argument(metavar="OTHER", help="A second plan.")],
    everything: Annotated[bool, typer.Option("--all", help="List every change.")] = False,
    plugin: PluginFiles = None,
) -> None:
    """Set two plans side by side."""
    from cpshift.cli.questions import comparison

    print(*comparison(scenario, [plan, other], plugin or [], everything), sep="\n")


@app.command()
def what_if(
    scenario: ScenarioFile,
    variants: Annotated[
        list[Path], typer.Argument(metavar="VARIANT...", help="Each holds only what differs.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FOLDER", help="Where to write their plans."),
    ] = None,
    time_limit: TimeLimit = None,
    steps: Steps = None,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
    strategy: StrategyName = "auto",
    gap: Gap = 0,
    plugin: PluginFiles = None,
) -> None:
    """Solve variants of a scenario, and tabulate their costs."""
    from cpshift.cli.solving import Options
    from cpshift.cli.variants import run_what_if

    more, folder = {"strategy": strategy, "gap": gap}, output or Path(os.devnull)
    options = Options(folder, None, time_limit, steps, seed, workers, cluster, plugin or [], more)
    run_what_if(scenario, variants, options, output is not None)


@app.command()
def init(
    path: Annotated[Path, typer.Argument(help=f"Where to write it: {FORMS}.")] = Path(
        "scenario.xlsx"
    ),
    roster: Annotated[bool, typer.Option("--roster", help="One with staff to roster.")] = False,
    standards: Annotated[
        bool, typer.Option("--standards", help="One with engagement standards.")
    ] = False,
) -> None:
    """Write a filled, commented example scenario."""
    from cpshift.cli.files import write_example

    if roster and standards:
        raise InputError(["--roster and --standards are two examples; choose one"])
    print(write_example(path, "roster" if roster else "standards" if standards else "tasks"))


@app.command()
def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A scenario, a plan or a roster.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help=f"{FORMS}.")],
) -> None:
    """Write a scenario, a plan or a roster in another form."""
    from cpshift.cli import files

    print(f"Wrote the {files.convert(source, target)} to {target}")


class Kind(StrEnum):
    scenario = "scenario"
    plan = "plan"
    roster = "roster"


@app.command()
def schema(
    kind: Annotated[Kind, typer.Argument(help="Which kind of file.")] = Kind.scenario,
    plugin: PluginFiles = None,
) -> None:
    """Print JSON Schema, for an editor to complete and check files with."""
    from cpshift.api.manager import Plugins
    from cpshift.io.schema import result_schema, scenario_schema

    model = cpshift.Plan if kind == Kind.plan else cpshift.Roster
    found = (
        scenario_schema(Plugins(plugin or [])) if kind == Kind.scenario else result_schema(model)
    )
    print(json.dumps(found, indent=2))


@app.command()
def plugins(plugin: PluginFiles = None) -> None:
    """List the rules, constraints and strategies that plugins provide."""
    from cpshift.cli.summary import offers

    print(offers(cpshift.list_plugins(plugin or [])))


@app.command()
def new_plugin(
    name: Annotated[str, typer.Argument(help="The package's name, such as newark_rules.")],
    directory: Annotated[Path, typer.Option(help="Where to make its folder.")] = Path(),
) -> None:
    """Write a package with a first rule, and tests that pass."""
    from cpshift.cli.scaffold import write_package

    folder = write_package(name, directory)
    print(f"Wrote {folder}\n\n  cd {folder}\n  pytest\n  pip install --no-deps .")


@rules_app.command("list")
def list_rules(plugin: PluginFiles = None) -> None:
    """List the rules that a scenario can use."""
    from cpshift.cli.rules import rule_list

    print(rule_list(plugin or []))


@rules_app.command("show")
def show_rule(
    name: Annotated[str, typer.Argument(help="A rule's name.")], plugin: PluginFiles = None
) -> None:
    """Describe a rule and its parameters."""
    from cpshift.cli.rules import rule_page

    print(rule_page(name, plugin or []))


@rules_app.command("test")
def try_rules(
    scenario: ScenarioFile,
    plugin: PluginFiles = None,
    examples: Annotated[int, typer.Option(min=1, metavar="N", help="Scenarios to try.")] = 50,
    seed: Seed = 0,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Where to save a failing scenario."),
    ] = None,
    allow_uncovered: Annotated[
        bool, typer.Option("--allow-uncovered", help="Accept rules that block work only together.")
    ] = False,
) -> None:
    """Property-test a scenario's rules on small samples of its work. Exits with 1 if they fail."""
    from cpshift.cli.rules import test

    raise typer.Exit(
        0 if test(scenario, plugin or [], examples, seed, output, allow_uncovered) else 1
    )


def main() -> None:
    gc.set_threshold(20_000)  # by default, a fifth of the time to read a large file goes on this
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a name that the terminal cannot show is no error
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except CpshiftError as error:
        for line in str(error).splitlines():
            print(f"error: {line}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError | PluginError) else 1)
    except MemoryError:
        sys.exit("error: out of memory; plan fewer days at a time, or offer fewer shifts")
