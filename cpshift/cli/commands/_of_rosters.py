"""What the commands `replan`, `improve` and `compare` do if they are given a roster."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NoReturn

from cpshift.check.roster import RosterChecker, RosterVerdict
from cpshift.cli.commands.roster import finish, give_up
from cpshift.cli.inputs import Inputs, require_apart
from cpshift.cli.people_changes import person_table
from cpshift.cli.solving import Solving
from cpshift.cli.summary import judgement, notes_section
from cpshift.cli.text import aligned, print_lines
from cpshift.io.files import save_roster
from cpshift.model.errors import InputError
from cpshift.model.roster import Roster
from cpshift.questions.people_changes import PersonChange, days_of_roster, person_changes
from cpshift.report.numbers import money, signed
from cpshift.roster.repair import improve_roster, price_of_a_change, replan_roster
from cpshift.roster.rostering import checker_of

_MOST_CHANGES = 20


def refuse(flags: Mapping[str, object]) -> None:
    """Raises `InputError` for each of these flags that is given, since they are for plans."""
    if given := [flag for flag, value in flags.items() if value]:
        raise InputError(
            [f"{flag} is for a plan, and this is a roster; remove it" for flag in given]
        )


def replan(
    run: Solving, plan_file: Path | None, pin_before: datetime | None, change_cost: float | None
) -> NoReturn:
    old = run.inputs.roster
    assert old is not None
    search = partial(replan_roster, pin_before=pin_before, change_cost=change_cost)
    found = _searched(run, old, plan_file, search)
    checker = _checker(run.inputs, old)
    changes = _changes(checker, old, found)
    details = list(person_table(changes, checker.needs.scenario))
    if changes:
        price = price_of_a_change(checker, change_cost)
        weight = f"At {money(price)} for each day, the changes weigh {money(price * len(changes))}"
        details.append(f"{weight}. That is not in the total.")
    finish(run, found, run.inputs.plan, details=details)


def improve(run: Solving, plan_file: Path | None) -> NoReturn:
    old = run.inputs.roster
    assert old is not None
    verdict = _checker(run.inputs, old).judge(old)
    opening = [*judgement(verdict), "Repairing it."]
    if verdict.valid:
        opening = [f"Starting from a valid roster that costs {money(verdict.cost.total)}."]
    print("\n".join(opening), end="\n\n", flush=True)
    finish(run, _searched(run, old, plan_file, improve_roster), run.inputs.plan)


def compare(
    inputs: Inputs, rosters: Sequence[Roster], titles: Sequence[str], is_whole: bool
) -> None:
    """Unless the list of changes `is_whole`, it stops after a screenful."""
    checkers = [_checker(inputs, roster) for roster in rosters]
    verdicts = [checker.judge(roster) for checker, roster in zip(checkers, rosters, strict=True)]
    rows = [["", *titles, "change"], *_figures(checkers[0].needs.kind, *verdicts)]
    if checkers[0].period.cyclic:
        rows.append(_row("Weeks", *(len(roster.lines) for roster in rosters)))
    print_lines(aligned(rows, numbers=True))
    if not checkers[0].period.cyclic:
        changes, most = _changes(checkers[0], *rosters), None if is_whole else _MOST_CHANGES
        print_lines(person_table(changes, checkers[0].needs.scenario, most))
    print_lines(notes_section(*(verdict.notes for verdict in verdicts)))


def _searched(
    run: Solving, old: Roster, plan_file: Path | None, search: Callable[..., Roster]
) -> Roster:
    """It ends the command if there is no roster."""
    if plan_file:
        require_apart(run.output, [plan_file])
    with run.searching(save_roster, is_for_plan=False) as arguments:
        refuse({"--verify": arguments.pop("verify")})
        found = search(run.inputs.scenario, old, plan=run.inputs.plan, **arguments)
    if not found.lines:
        give_up(run, found)
    return found


def _checker(inputs: Inputs, roster: Roster) -> RosterChecker:
    with inputs.blaming_scenario():
        return checker_of(inputs.scenario, roster, inputs.plan, inputs.plugins)


def _changes(checker: RosterChecker, *rosters: Roster) -> list[PersonChange]:
    before, after = (days_of_roster(checker.restate(roster)[1]) for roster in rosters)
    return list(person_changes(before, after))


def _figures(demand: str, *verdicts: RosterVerdict) -> Iterator[list[str]]:
    unit = "Worker-steps" if demand == "curves" else "Shifts"
    yield _row(f"{unit} short", *(one.unmet for one in verdicts))
    yield _row("Violations", *(len(one.violations) for one in verdicts))
    yield _row("Total cost", *(one.cost.total for one in verdicts))
    for first, second in zip(*(one.cost_parts for one in verdicts), strict=True):
        if first.amount or second.amount:
            yield _row(f"  {first.label}", first.amount, second.amount)
    yield _row("Shifts", *(one.shifts for one in verdicts))


def _row(label: str, first: float, second: float) -> list[str]:
    return [label, money(first), money(second), "" if first == second else signed(second - first)]
