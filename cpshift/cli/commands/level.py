"""The command `level`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cpshift.cli.options import Report, ScenarioFile, SearchOptions
from cpshift.cli.text import labelled, print_lines

if TYPE_CHECKING:
    from cpshift.levelling.level import Levelling

_TOURS_ARE_UNPAID = "each shift here is a tour, and the cost only counts tours; it is no money"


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
    *,
    options: SearchOptions,
) -> None:
    """Move tasks so that the workload is flat, and make demand curves of it."""
    from cpshift.cli.solving import solving
    from cpshift.cli.summary import notes_section
    from cpshift.io.endings import require_scenario_name
    from cpshift.io.files import save_scenario
    from cpshift.levelling import level as levelling

    def save(found: Levelling, path: Path) -> None:
        save_scenario(found.scenario, path, plugins=run.inputs.plugins)

    with solving(options, output, report) as run:
        work = run.read(scenario)
        require_scenario_name(output)
        run.summarise_draft = _summary
        with run.searching(save, is_for_plan=False) as arguments:
            found = levelling.level(work, step=step, by_qualification=by_qualification, **arguments)
        run.output_file.final(save, found)
        page = run.draw(found.tour_scenario, found.tours, _TOURS_ARE_UNPAID)
        print_lines([*_summary(found), *notes_section(run.notes)])
        run.leave(page)


def _summary(found: Levelling) -> list[str]:
    """Tours stand in for shifts and are not paid for, so there is no cost to show."""
    assert found.scenario.demand is not None
    wanted = sum(task.length * task.workers for task in found.tour_scenario.tasks)
    done = sum(one.length for tour in found.tours.shifts for one in tour.activities if one.task)
    figures = {
        "Uncovered work": f"{wanted - done} minutes" if done < wanted else "none",
        "Tours": str(found.most_tours),
        "Squared workload": str(found.after),
        "  at earliest starts": f"{found.before} ({1 - found.after / found.before:.1%} saved)",
        "  proven lower bound": f"{found.lower_bound} (it leaves travel out)",
    }
    for name, curve in found.scenario.demand.curves.items():
        figures[f"Peak of {name}"] = str(max(curve))
    return labelled(figures.items())
