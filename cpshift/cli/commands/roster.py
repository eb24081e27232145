"""The command `roster`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from cpshift.cli.options import FORMS, BoundOptions, PlanToRoster, Report, ScenarioFile
from cpshift.cli.text import print_lines, section

if TYPE_CHECKING:
    from cpshift.cli.solving import Solving
    from cpshift.model.plan import Plan
    from cpshift.model.roster import Roster


@dataclass(frozen=True, kw_only=True)
class RosterOptions(BoundOptions):
    strategy: Annotated[
        str, typer.Option(metavar="NAME", help="A rosterer; see cpshift plugins.")
    ] = "auto"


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
    *,
    options: RosterOptions,
) -> None:
    """Find who works when: a rotating pattern, or tours for named staff."""
    from cpshift.cli.inputs import require_apart
    from cpshift.cli.solving import solving
    from cpshift.cli.summary import unchecked_summary
    from cpshift.io.files import save_roster
    from cpshift.report.headline import Headline
    from cpshift.roster.rostering import make_roster

    with solving(options, output, report) as run:
        work = run.read(scenario, [plan] if plan else [])
        planned = run.inputs.plan
        if plan and planned:
            require_apart(output, [plan])
            if gaps := Headline.of(run.check(planned)).uncovered:
                run.summarise_draft = partial(unchecked_summary, uncovered=f"in the plan, {gaps}")
        if calendars:
            _require_calendars(run, calendars)
        with run.searching(save_roster, is_for_plan=False) as arguments:
            found = make_roster(work, plan=planned, **arguments)
        if not found.lines:
            give_up(run, found)
        finish(run, found, planned, calendars)


def _require_calendars(run: Solving, folder: Path) -> None:
    from cpshift.io.calendars import require_people
    from cpshift.io.disk import require_writable
    from cpshift.io.endings import require_folder_name

    require_writable(folder, folder=True)
    require_folder_name(folder)
    with run.inputs.blaming_scenario():
        require_people(run.inputs.scenario)


def give_up(run: Solving, empty: Roster) -> NoReturn:
    """A roster without lines holds its status and reasons. It replaces no other."""
    from cpshift.cli.summary import notes_section
    from cpshift.io.files import save_roster

    if not (is_spared := run.output_file.has_earlier_result):
        run.output_file.final(save_roster, empty)
    title = "No roster is possible" if empty.status == "infeasible" else "No roster was found"
    print_lines(section(title, empty.reasons, is_brief=True)[1:] or [f"{title}."])
    print_lines(notes_section(run.notes))
    if is_spared:
        run.leave_empty_handed()
    run.leave(code=1)


def finish(
    run: Solving,
    found: Roster,
    plan: Plan | None,
    calendars: Path | None = None,
    details: Sequence[str] = (),
) -> NoReturn:
    """Writes the roster, and prints its summary with the command's own details."""
    from cpshift.cli.summary import notes_section, roster_summary
    from cpshift.io.files import save_roster
    from cpshift.roster.rostering import check_roster

    scenario, plugins = run.inputs.scenario, run.inputs.plugins
    save = partial(save_roster, scenario=scenario, plan=plan, plugins=plugins)
    run.output_file.final(save, found)
    if run.report:
        from cpshift.report.roster_page import write_roster_report

        write_roster_report(scenario, found, run.report, plan=plan, plugins=plugins)
    if calendars:
        from cpshift.io.calendars import write_calendars

        write_calendars(scenario, found, calendars, plan=plan, plugins=plugins)
    verdict = check_roster(scenario, found, plan=plan, plugins=plugins)
    print_lines(
        [*roster_summary(verdict, found), *details, *notes_section(verdict.notes, run.notes)]
    )
    run.leave(run.report, calendars)
