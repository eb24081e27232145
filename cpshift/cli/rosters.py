"""The commands `roster` and `calendars`, and what `check` says of a roster."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import cpshift
from cpshift.check.roster import ROSTER_COST_PARTS, RosterVerdict
from cpshift.cli.inputs import require_apart
from cpshift.cli.solving import Options, solving
from cpshift.cli.summary import bound_text, listed, money, search_text
from cpshift.io.disk import require_writable
from cpshift.io.files import save_roster
from cpshift.model.roster import Roster
from cpshift.roster.rostering import check_roster, make_roster


def run_roster(
    scenario_file: Path, plan_file: Path | None, calendars: Path | None, options: Options
) -> None:
    plugins, output = options.plugins, options.output
    with solving(options) as run:
        scenario = run.read(scenario_file, [plan_file] if plan_file else [])
        plan = next(iter(run.inputs.plans), None)
        if plan_file:
            require_apart(output, [plan_file])
        if calendars:
            require_writable(calendars, folder=True)
        with run.searching(save_roster) as arguments:
            if calendars:
                from cpshift.io.calendars import require_people

                require_people(scenario)
            roster = make_roster(scenario, plan=plan, **arguments)
        if not roster.lines:
            print(
                "No roster is possible:"
                if roster.status == "infeasible"
                else "No roster was found:"
            )
            print(*listed(roster.reasons, True), sep="\n")
        run.output_file.final(save_roster, roster, bool(run.signals and not roster.lines))
        written = []
        if roster.lines:
            print(
                roster_summary(check_roster(scenario, roster, plan=plan, plugins=plugins), roster)
            )
        if roster.lines and options.report:
            cpshift.write_roster_report(
                scenario, roster, options.report, plan=plan, plugins=plugins
            )
            written.append(options.report)
        if roster.lines and calendars:
            cpshift.write_calendars(scenario, roster, calendars, plan=plan, plugins=plugins)
            written.append(calendars)
        run.leave(*written, code=0 if roster.lines else 1)


def roster_summary(verdict: RosterVerdict, solved: Roster | None = None) -> str:
    lines = [f"{label:<24}{value}" for label, value in _figures(verdict, solved)]
    lines += ["", *verdict.notes] if verdict.notes and not solved else []
    if verdict.priced:
        lines += ["", "Charged for:", *listed(list(map(str, verdict.priced)), bool(solved))]
    if verdict.missing:
        lines += ["", "Left to outsourcing:", *listed(list(verdict.missing), bool(solved))]
    return "\n".join(lines)


def _figures(verdict: RosterVerdict, solved: Roster | None) -> Iterator[tuple[str, str]]:
    yield "Total cost", money(verdict.cost.total)
    for part, label in ROSTER_COST_PARTS.items():
        if amount := getattr(verdict.cost, part):
            yield f"  {label}", money(amount)
    if solved and solved.lower_bound is not None:
        yield "Proven lower bound", bound_text(solved.lower_bound, verdict.cost.total)
    if solved:
        yield "People" if solved.first_day else "Weeks", str(len(solved.lines))
    yield "Shifts", str(verdict.shifts)
    yield "Demand", "not all met" if verdict.missing else "all met"
    if solved and solved.stats:
        yield "Search", search_text(solved.stats)
