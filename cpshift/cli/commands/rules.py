"""The commands `rules list`, `rules show`, `rules test` and `rules price`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from cpshift.cli.options import (
    PlanToRoster,
    PluginFiles,
    ScenarioFile,
    Seed,
    StrategyFlags,
    with_option_groups,
)
from cpshift.cli.text import aligned, print_lines
from cpshift.model.errors import InputError, suggestion
from cpshift.report.numbers import plural

app = typer.Typer(
    help="List, describe, test and price site rules.", no_args_is_help=True, rich_markup_mode=None
)


@app.command("list")
def list_rules(plugin: PluginFiles = None) -> None:
    """List the rules that a scenario can use."""
    from cpshift.api.manager import Plugins
    from cpshift.api.rulebook import rule_offers
    from cpshift.cli.rule_help import scope

    offers = rule_offers(Plugins(plugin or [])).values()
    print_lines(aligned(sorted([one.name, scope(one), one.summary] for one in offers)))


@app.command("show")
def show_rule(
    name: Annotated[str, typer.Argument(help="A rule's name.")], plugin: PluginFiles = None
) -> None:
    """Describe a rule and its parameters."""
    from cpshift.api.manager import Plugins
    from cpshift.api.rulebook import rule_offers
    from cpshift.cli.rule_help import rule_page

    offers = rule_offers(Plugins(plugin or []))
    if name not in offers:
        raise InputError([f"rule {name!r} is unknown; {suggestion(name, offers)}"])
    print_lines(rule_page(offers[name]))


@app.command("test")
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
    """Property-test a scenario's rules on variations of its work. Exits with 1 if they fail."""
    from cpshift.api.rulebook import bind_all_rules
    from cpshift.cli.inputs import read_inputs
    from cpshift.io.endings import require_scenario_name
    from cpshift.testing import RuleCheckError
    from cpshift.testing.sites import check_site

    inputs = read_inputs(scenario, [], plugin or [], output)
    if output:
        require_scenario_name(output)
    rules = bind_all_rules(inputs.scenario, inputs.plugins)
    if not rules:
        raise InputError(["rules: there are none to test; add some"], str(scenario))
    try:
        report = check_site(
            [bound.rule for bound in rules],
            inputs.scenario,
            inputs.plugins,
            examples=examples,
            seed=seed,
            allow_uncovered=allow_uncovered,
            save_as=output,
        )
    except RuleCheckError as failure:
        print(f"Failed. {failure}")
        raise typer.Exit(1) from None
    print(f"Passed on {plural(report.examples, 'scenario')}.")
    for rule in rules:
        if count := report.violated[rule.label]:
            print(f"  {rule.label}: a random plan broke it in {count}")
    for reason, count in report.blocked.most_common():
        print(f"Work was uncovered in {plural(count, 'scenario')}: {reason}")
    print_lines(report.remarks())


@app.command("price")
@with_option_groups
def price_rules(
    scenario: ScenarioFile,
    seeds: Annotated[
        int,
        typer.Option(metavar="N", help="Searches of each case. Their spread is the noise."),
    ] = 3,
    roster: Annotated[
        bool | None,
        typer.Option(
            "--roster/--no-roster",
            help="Price the rules of a roster. [default: if there are roster rules]",
            show_default=False,
        ),
    ] = None,
    plan: PlanToRoster = None,
    *,
    options: StrategyFlags,
) -> None:
    """Say what each of a scenario's rules costs, by solving without it."""
    from cpshift.cli.inputs import read_inputs
    from cpshift.cli.price_summary import price_summary
    from cpshift.cli.solving import solving
    from cpshift.cli.summary import notes_section
    from cpshift.questions import rule_prices

    with solving(options, Path(os.devnull)) as run:
        run.adopt(inputs := read_inputs(scenario, [plan] if plan else [], options.plugin or []))
        staffed = inputs.plans[0] if plan else None
        run.summarise_draft = price_summary
        with run.searching(_save_nothing, is_for_plan=False) as arguments:
            found = rule_prices.price_rules(
                inputs.scenario, seeds=seeds, roster=roster, plan=staffed, **arguments
            )
        run.output_file.final(_save_nothing, found)
        notes = found.verdict.notes if found.verdict else []
        print_lines([*price_summary(found), *notes_section(notes, run.notes)])
        run.exit(0 if any(one.finding != "not priced" for one in found.prices) else 1)


def _save_nothing(found: object, path: Path) -> None:
    """Results are handed in only so that the watchdog can summarise them."""
