"""The commands `rules list`, `rules show` and `rules test`."""

from pathlib import Path
from typing import Annotated

import typer

from cpshift.cli.options import PluginFiles, ScenarioFile, Seed
from cpshift.cli.text import aligned, print_lines
from cpshift.model.errors import InputError, suggestion
from cpshift.report.numbers import plural

app = typer.Typer(
    help="List, describe and test site rules.", no_args_is_help=True, rich_markup_mode=None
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
    """Property-test a scenario's rules on small samples of its work. Exits with 1 if they fail."""
    from cpshift.api.rulebook import bind_all_rules
    from cpshift.cli.inputs import read_inputs
    from cpshift.io.endings import require_scenario_name
    from cpshift.testing import RuleCheckError, check_rules, scenarios

    inputs = read_inputs(scenario, [], plugin or [], output)
    if output:
        require_scenario_name(output)
    rules = bind_all_rules(inputs.scenario, inputs.plugins)
    if not rules:
        raise InputError(["rules: there are none to test; add some"], str(scenario))
    try:
        report = check_rules(
            [bound.rule for bound in rules],
            scenarios(like=inputs.scenario, max_tasks=16),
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
        count = report.violated[rule.label]
        note = f"a random plan broke it in {count}" if count else "never broken, so hardly tested"
        print(f"  {rule.label}: {note}")
    for reason, count in report.blocked.most_common():
        print(f"Work was uncovered in {plural(count, 'scenario')}: {reason}")
