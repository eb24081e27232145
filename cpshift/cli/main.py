"""The commands. The solver is imported only when one runs, so that help comes at once."""

from __future__ import annotations

import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

import cpshift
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

ScenarioFile = Annotated[
    Path, typer.Argument(metavar="SCENARIO", help="The work and the shift types (.json, .json.gz).")
]
PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="A plan, whoever wrote it.")]
Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="PLAN", help="Where to write the plan.")
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="S", help="Seconds for the whole command. [default: 30, or none with --steps]"
    ),
]
Steps = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Search steps for each worker. With a seed, this repeats a run."
    ),
]
Seed = Annotated[int, typer.Option(metavar="N", help="Seeds the search.")]
Workers = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Processes that search. [default: all cores, or 1 with --steps]"
    ),
]
Gap = Annotated[
    float,
    typer.Option(
        metavar="SHARE", help="Stop once the plan is proven this near the optimum: 0.01 is 1%."
    ),
]
StrategyName = Annotated[str, typer.Option(metavar="NAME", help="auto, lns, or a plugin's.")]
PluginFiles = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load a plugin. Repeatable."),
]
Verify = Annotated[
    bool, typer.Option("--verify", help="Recompute everything after each step. Very slow.")
]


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
    time_limit: TimeLimit = None,
    steps: Steps = None,
    seed: Seed = 0,
    workers: Workers = None,
    strategy: StrategyName = "auto",
    gap: Gap = 0,
    plugin: PluginFiles = None,
    verify: Verify = False,
) -> None:
    """Find a cheap, valid plan for a scenario."""
    from cpshift.cli.solving import search

    search(
        scenario,
        None,
        output,
        time_limit,
        steps,
        seed,
        workers,
        strategy,
        gap,
        plugin or [],
        verify,
    )


@app.command()
def improve(
    scenario: ScenarioFile,
    plan: PlanFile,
    output: Output,
    time_limit: TimeLimit = None,
    steps: Steps = None,
    seed: Seed = 0,
    workers: Workers = None,
    strategy: StrategyName = "auto",
    gap: Gap = 0,
    plugin: PluginFiles = None,
    verify: Verify = False,
) -> None:
    """Make a plan cheaper, and repair it if it is invalid."""
    from cpshift.cli.solving import search

    search(
        scenario,
        plan,
        output,
        time_limit,
        steps,
        seed,
        workers,
        strategy,
        gap,
        plugin or [],
        verify,
    )


@app.command()
def check(scenario: ScenarioFile, plan: PlanFile, plugin: PluginFiles = None) -> None:
    """Name every violation in a plan, and price it. Exits with 1 if there is any."""
    from cpshift.cli.inputs import read_inputs
    from cpshift.cli.summary import summary, violations

    inputs = read_inputs(scenario, plan, plugin or [])
    assert inputs.plan is not None
    verdict = cpshift.check_plan(inputs.scenario, inputs.plan, plugins=plugin or [])
    print(violations(verdict), summary(verdict), sep="\n\n")
    raise typer.Exit(0 if verdict.valid else 1)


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
