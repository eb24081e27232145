"""A roster as a page: a calendar grid, with the coverage of each day."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, repeat
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from cpshift.api.manager import Plugins
from cpshift.api.roster_rules import RosterViolation
from cpshift.check.design import DesignChecker, checker_for
from cpshift.check.roster import RosterChecker, RosterVerdict
from cpshift.check.roster_lines import Line, Turn
from cpshift.check.verdict import Staffing
from cpshift.demand.grid import Grid
from cpshift.io.agendas import Agendas
from cpshift.model.needs import Needs
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.report.figures import cost_over_time
from cpshift.report.groupings import time_of_day
from cpshift.report.headline import Headline
from cpshift.report.rendering import render
from cpshift.report.timeline import GanttData
from cpshift.roster.rostering import checker_of


class Cell(NamedTuple):
    """One day of one line."""

    classes: str  # for the style sheet
    text: str
    hours: str
    tip: str


class GridRow(NamedTuple):
    name: str
    note: str
    cells: list[Cell]
    sums: tuple[float, int, int, int]  # hours, shifts, nights and weekend shifts
    faults: str


class DayCover(NamedTuple):
    """For a curve, the paths draw the day in a box as wide as its steps and as high as `peak`."""

    text: str
    is_short: bool
    steps: int = 0
    peak: int = 0
    demand: str = ""
    staffed: str = ""


def write_roster_report(
    scenario: Scenario,
    roster: Roster,
    path: str | PathLike[str],
    *,
    plan: Plan | None = None,
    plugins: Iterable[object] = (),
) -> None:
    """Writes one HTML file about a roster, valid or not. All its figures are the checker's."""
    checker = checker_of(scenario, roster, plan, Plugins.of(plugins))
    (verdict, lines), needs = checker.examine(roster), checker.needs
    is_own = roster.scenario_digest == needs.digest
    headline = Headline.of(verdict, roster.lower_bound if is_own else None)
    demand = sum(sum(one.demand) for one in verdict.staffing)
    agendas = None if needs.period.cyclic else Agendas.of_roster(checker, lines)
    render(
        "roster.html",
        Path(path),
        scenario=needs.scenario,
        period=checker.period,
        verdict=verdict,
        headline=headline,
        reasons=roster.reasons,
        chart=cost_over_time(roster, headline.total, headline.shown_bound),
        rows=[row for line in lines for row in _rows(checker, verdict, line, roster, agendas)],
        cover=[(one.curve, list(_days(needs, one))) for one in verdict.staffing],
        hours=[agenda.hours for agenda in agendas.people] if agendas else [],
        **_schedule(checker, agendas),
        met=1 - verdict.unmet / demand if demand else 1,
    )


def _schedule(checker: RosterChecker, agendas: Agendas | None) -> dict[str, object]:
    """The plan's shifts with their tasks, each under the name of the person who works it."""
    scenario, plan = checker.needs.scenario, checker.needs.plan
    if plan is None or agendas is None:
        return {"data": None}
    # The roster says who works, whatever people the plan was made for.
    plan = Plan(shifts=[shift.model_copy(update={"person": None}) for shift in plan.shifts])
    judge = checker_for(scenario, plan, checker.plugins)
    verdict = judge.judge(plan)
    curves = Grid(judge).curves if isinstance(judge, DesignChecker) else None
    gantt = GanttData(judge.facts, judge.read(plan), verdict, verdict.unassigned, curves, agendas)
    return {"data": gantt.data([]), "kinds": gantt.kinds.legend}


def _rows(
    checker: RosterChecker,
    verdict: RosterVerdict,
    line: Line,
    roster: Roster,
    agendas: Agendas | None,
) -> Iterator[GridRow]:
    """One for a person, or one for each week of a rotation."""
    period, owner = checker.period, line.owner
    width, turns = len(period.dates), {turn.day: turn for turn in reversed(line.turns)}
    broken = _messages_by_day(verdict.violations, owner.id)
    charged = _messages_by_day(verdict.priced, owner.id)
    for week in range(len(line.options) // width):
        days, cells = range(week * width, (week + 1) * width), []
        written = roster.lines[line.rows[week]] if line.rows else []
        for day, name in zip(days, chain(written, repeat(None)), strict=False):
            if day in turns:
                cell = _cell(checker, turns[day])
            elif day in owner.absent:
                cell = Cell("absent", "away", "", "Absent")
            elif agendas and not name and (leave := agendas.leave_on(owner, period.dates[day])):
                cell = Cell("absent", "away", leave.removeprefix("away "), leave.capitalize())
            else:
                cell = Cell("off", name or "", "", "")  # a name here is of no shift on offer
            cells.append(_marked(cell, broken[day], charged[day]))
        shifts = [
            (day % width, period.day_shift(turns[day].option)) for day in days if day in turns
        ]
        sums = (
            round(sum(shift.working_minutes for _, shift in shifts) / 60, 2),
            len(shifts),
            sum(shift.is_night for _, shift in shifts),
            sum(period.dates[column].weekday() in period.weekend for column, _ in shifts),
        )
        name = (owner.person.name or owner.id) if owner.person else f"Week {week + 1}"
        note = (owner.contract or "") + (f" crew of {owner.crew}" if owner.crew > 1 else "")
        yield GridRow(name, note, cells, sums, "\n".join(broken[None]))


def _messages_by_day(found: Iterable[RosterViolation], owner: str) -> dict[int | None, list[str]]:
    """Of one line. Those about the whole line are under None."""
    messages = defaultdict(list)
    for one in found:
        if one.owner == owner:
            messages[one.day].append(one.message)
    return messages


def _marked(cell: Cell, broken: list[str], charged: list[str]) -> Cell:
    classes = cell.classes
    if broken:
        classes += " broken"
    if charged:
        classes += " charged"
    return cell._replace(classes=classes, tip="\n".join([cell.tip, *broken, *charged]).strip())


def _cell(checker: RosterChecker, turn: Turn) -> Cell:
    seen, shift = checker.period.day_shift(turn.option), checker.spelt_out(turn)
    hours = f"{shift.start:%H:%M}\u200b\u2013{shift.end:%H:%M}"
    tip = [f"{seen.type}, {hours}" + (f", shift {turn.plan_shift}" if turn.plan_shift else "")]
    tip += [f"{a.start:%H:%M} {a.curve or 'Break'}, {a.length} minutes" for a in shift.activities]
    name = "" if turn.option.shift_type.is_family else seen.type
    return Cell(time_of_day(seen), name, hours, "\n".join(tip))


def _days(needs: Needs, series: Staffing) -> Iterator[DayCover]:
    period, curves = needs.period, needs.curves
    peak = max(1, *series.demand, *series.staffed)
    for column, day in enumerate(period.dates):
        if curves is None:
            needed, staffed = series.demand[column], series.staffed[column]
            yield DayCover(f"{staffed}/{needed}" if needed or staffed else "", staffed < needed)
            continue
        first = period.midnight(day)
        steps = slice(first // curves.step, (first + period.day_off(day).minutes) // curves.step)
        own = Staffing("", series.demand[steps], series.staffed[steps])
        text = "\u2212{}:{:02}".format(*divmod(own.under * curves.step, 60)) if own.under else ""
        paths = (_outline(values, peak) for values in (own.demand, own.staffed))
        yield DayCover(text, bool(own.under), len(own.demand), peak, *paths)


def _outline(values: Sequence[int], peak: int) -> str:
    """An SVG path around the steps of a curve, whose y axis points down."""
    runs = (f"V{peak - value}h{len(list(run))}" for value, run in groupby(values))
    return f"M0 {peak}{''.join(runs)}V{peak}"
