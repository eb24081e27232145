"""Loading and saving scenarios and plans. What is written follows from the path's ending."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from cpshift.api.scenarios import with_fields
from cpshift.io.disk import write_bytes, write_folder
from cpshift.io.documents import PLAN, SCENARIO, read_document
from cpshift.io.endings import form_of, require_scenario_name
from cpshift.io.json_files import json_bytes
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario

if TYPE_CHECKING:
    from cpshift.io.tables.sheets import Page


def load_scenario(path: str | PathLike[str], *, plugins: Iterable[object] = ()) -> Scenario:
    """Reads JSON, a workbook or a folder of CSV files. Raises `InputError` with every problem."""
    return read_document(Path(path), SCENARIO, plugins=plugins).scenario()


def load_plan(path: str | PathLike[str], scenario: Scenario | None = None) -> Plan:
    """Reads a plan, whoever wrote it. Its scenario's dates and zone can settle a doubtful cell."""
    return read_document(Path(path), PLAN, scenario).plan(scenario)


def load_roster(path: str | PathLike[str], scenario: Scenario | None = None) -> Roster:
    """Reads a roster, whoever wrote it."""
    return read_document(Path(path), PLAN, scenario).roster(scenario)


def save_scenario(
    scenario: Scenario,
    path: str | PathLike[str],
    *,
    comments: bool = False,
    plugins: Iterable[object] = (),
) -> None:
    """With `comments`, sheets begin with what they are for, and have every plugin's columns."""
    scenario = with_fields(scenario, plugins)
    require_scenario_name(Path(path))
    if (form := form_of(Path(path))) == "json":
        data = scenario.model_dump(mode="json", exclude_defaults=True)
        head = scenario.model_dump(mode="json", include={"format", "name", "first_day", "days"})
        write_bytes(json_bytes(head | data), Path(path))
    else:
        from cpshift.io.tables.scenarios import scenario_pages

        _save_pages(scenario_pages(scenario, comments), Path(path), form, comments)


def save_plan(plan: Plan, path: str | PathLike[str], scenario: Scenario | None = None) -> None:
    """With its scenario, a sheet shows each task's place too. One CSV file has only the shifts."""
    if (form := form_of(Path(path))) == "json":
        _save_json(plan, Path(path))
    else:
        from cpshift.io.tables.plans import plan_pages

        _save_pages(plan_pages(plan, scenario), Path(path), form, False)


def save_roster(
    roster: Roster,
    path: str | PathLike[str],
    scenario: Scenario | None = None,
    *,
    plan: Plan | None = None,
    plugins: Iterable[object] = (),
) -> None:
    """With its scenario, sheets show the hours by person too. One CSV file has only the lines."""
    if (form := form_of(Path(path))) == "json":
        _save_json(roster, Path(path))
    else:
        from cpshift.io.tables.rosters import roster_pages

        _save_pages(roster_pages(roster, scenario, plan, plugins), Path(path), form, False)


def _save_json(result: Plan | Roster, path: Path) -> None:
    data = result.model_dump(mode="json", by_alias=True, exclude_none=True)
    head: dict[str, object] = {
        key: data[key] for key in ("format", "status", "cost") if key in data
    }
    write_bytes(json_bytes({**head, "lower_bound": None, **data}), path)


def _save_pages(pages: Sequence[Page], path: Path, form: str, comments: bool) -> None:
    from cpshift.io.tables.csv_files import csv_bytes
    from cpshift.io.tables.workbooks import workbook_bytes

    pages = [p for p in pages if not p.is_optional or (path / f"{p.name}.csv").exists()]
    if form == "xlsx":
        write_bytes(workbook_bytes(pages, str(path), comments), path)
    elif form == "csv":
        write_bytes(csv_bytes(pages[0]), path)
    else:
        write_folder({f"{page.name}.csv": csv_bytes(page, comments) for page in pages}, path)
