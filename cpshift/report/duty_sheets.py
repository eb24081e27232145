"""Each person's duty sheet: a page to print, or to read on a phone.

See docs/how-to/calendars.md. `paging` fits a person's days to the paper.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from zoneinfo import ZoneInfo

from cpshift.api.manager import Plugins
from cpshift.io.agendas import Agenda, Agendas, valid_agendas
from cpshift.io.calendars import calendar_files
from cpshift.io.disk import read_bytes, write_bytes, write_folder
from cpshift.io.endings import require_folder_name
from cpshift.model.errors import InputError, suggestion
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.report.paging import SheetDay, paged
from cpshift.report.rendering import page_bytes

EVERYONE = "everyone.print.html"  # no person's file has a second dot
_OURS = b'<meta name="generator" content="cpshift duty sheet">'


def write_duty_sheets(
    scenario: Scenario,
    result: Plan | Roster,
    path: str | PathLike[str],
    *,
    plan: Plan | None = None,
    people: Sequence[str] = (),
    days: Sequence[date] = (),
    plugins: Iterable[object] = (),
) -> list[Path]:
    """Writes the duty sheets of a valid roster or plan with people, and returns the files' paths.

    A path that ends in `.html` gets them all as one page. A folder gets that page too, and each
    person's own sheet and calendar. `people`, by id or by name, and `days` narrow the sheets down.
    """
    path = Path(path)
    if path.suffix.lower() == ".pdf":
        remedy = "end the name with .html; a browser can print that page as PDF"
        raise InputError([f"duty sheets are HTML, and cannot be .pdf; {remedy}"], str(path))
    if not is_one_page(path):
        require_folder_name(path)
    agendas = valid_agendas(scenario, result, plan, Plugins.of(plugins))
    chosen = _chosen(agendas, people)
    shown = _shown_days(agendas, days)
    # Nobody wants a stack of pages that only say "off".
    printed = [one for one in chosen if people or not days or any(map(one.on, shown))]
    if is_one_page(path):
        write_bytes(_page(agendas, printed, shown), path)
        return [path]
    only = {agenda.owner.id for agenda in chosen} if people else None
    files = {} if people else {EVERYONE: _page(agendas, printed, shown)}
    for calendar in calendar_files(agendas, path, isinstance(result, Roster), only):
        files[calendar.name] = calendar.content
        name = Path(calendar.name).with_suffix(".html").name
        if calendar.agenda is not None:
            files[name] = _page(agendas, [calendar.agenda], shown)
        elif (path / name).exists():  # it would still show the duties of somebody who has left
            files[name] = _page(agendas, [], shown)
    _require_ours([path / name for name in files if name.endswith(".html")])
    write_folder(files, path)
    return [path / name for name in files]


def is_one_page(path: Path) -> bool:
    return path.suffix.lower() in (".html", ".htm")


def _chosen(agendas: Agendas, people: Sequence[str]) -> list[Agenda]:
    if not people:
        return agendas.people
    chosen, problems = {}, []
    for wanted in people:
        found = [one for one in agendas.people if one.owner.id == wanted]
        found = found or [one for one in agendas.people if one.name.casefold() == wanted.casefold()]
        if len(found) == 1:
            chosen[found[0].owner.id] = found[0]
        elif found:
            ids = " or ".join(one.owner.id for one in found)
            problems.append(f"person {wanted!r}: several have that name; give an id, {ids}")
        else:
            known = {text for one in agendas.people for text in (one.owner.id, one.name)}
            remedy = suggestion(wanted, sorted(known))
            problems.append(f"person {wanted!r}: is not on the staff; {remedy}")
    if problems:
        raise InputError(problems, "")
    return list(chosen.values())


def _shown_days(agendas: Agendas, days: Sequence[date]) -> list[date]:
    known = agendas.days
    if unknown := [day for day in days if day not in known]:
        remedy = f"give a day from {known[0]} to {known[-1]}"
        raise InputError([f"day {day}: is outside the period; {remedy}" for day in unknown], "")
    return sorted(set(days)) or known


def _require_ours(paths: Sequence[Path]) -> None:
    for path in paths:
        if path.is_file() and _OURS not in read_bytes(path):
            problem = "it is not a duty sheet, and would be lost; move it, or name another folder"
            raise InputError([problem], str(path))


def _page(agendas: Agendas, people: Sequence[Agenda], days: Sequence[date]) -> bytes:
    scenario, sheets = agendas.scenario, []
    for agenda in people:
        own = [SheetDay(day, agenda.on(day), agendas.leave_on(agenda.owner, day)) for day in days]
        sheets.append((agenda, own, *paged(own)))
    zone = ZoneInfo(scenario.timezone) if scenario.timezone else None
    return page_bytes(
        "duty_sheets.html",
        scenario=scenario,
        days=days,
        is_whole_period=len(days) >= scenario.days,
        sheets=sheets,
        issued=datetime.now(zone),
    )
