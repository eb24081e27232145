"""The command `rules price`. The underscore keeps it apart from the top-level commands."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cpshift.cli.options import PlanToRoster, ScenarioFile, StrategyFlags
from cpshift.cli.text import print_lines

if TYPE_CHECKING:
    from cpshift.questions.rule_prices import RulePrices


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


def _save_nothing(found: RulePrices, path: Path) -> None:
    """Results are handed in only so that the watchdog can summarise them."""
