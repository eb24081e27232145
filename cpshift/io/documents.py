"""What a file holds, in whatever form, on its way to becoming a scenario or a plan."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from cpshift.api.scenarios import extension_with
from cpshift.io.disk import read_bytes
from cpshift.io.json_files import parse_json
from cpshift.model.audit import audit_plan
from cpshift.model.complaints import describe
from cpshift.model.errors import InputError
from cpshift.model.extension import Extension, extension_for
from cpshift.model.flaws import Flaw
from cpshift.model.parsing import examine, examine_scenario
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario

if TYPE_CHECKING:
    from cpshift.io.tables.reading import Reading

SCENARIO, VARIANT, PLAN = "scenario", "variant", "plan"  # a roster is read as a plan is
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Document:
    """`data` is as in JSON. Errors name the place in the file, be that a key or a cell."""

    def __init__(
        self, data: object, source: str, extension: Extension, reading: Reading | None = None
    ) -> None:
        self.data = data
        self.source = source
        self.extension = extension
        self._reading = reading

    @property
    def is_plan(self) -> bool:
        keys = self.data if isinstance(self.data, dict) else {}
        return "shifts" in keys and "tasks" not in keys and not self.is_roster

    @property
    def is_roster(self) -> bool:
        return (
            isinstance(self.data, dict) and "lines" in self.data and "shift_types" not in self.data
        )

    def scenario(self) -> Scenario:
        if self.is_plan or self.is_roster:
            what = "plan" if self.is_plan else "roster"
            raise InputError([f"it is a {what}; give the scenario first"], self.source)
        scenario, flaws = examine_scenario(self.data, self.extension)
        self._require_none(flaws)
        assert scenario is not None
        return scenario

    def plan(self, scenario: Scenario | None = None) -> Plan:
        """With the scenario, it also refuses a time that has no single meaning in its zone."""
        if self.is_roster:
            raise InputError(["it is a roster; give a plan from solve or design"], self.source)
        plan, flaws = examine(self.data, Plan)
        self._require_none(audit_plan(plan, scenario) if plan and scenario else flaws)
        assert plan is not None
        return plan

    def roster(self, scenario: Scenario | None = None) -> Roster:
        if self.is_plan:
            raise InputError(["it is a plan; give a roster"], self.source)
        roster, flaws = examine(self.data, Roster)
        self._require_none(audit_plan(roster, scenario) if roster and scenario else flaws)
        assert roster is not None
        return roster

    def relabelled(self, text: str) -> str:
        return self._reading.relabelled(text) if self._reading else text

    def _require_none(self, flaws: Iterable[Flaw]) -> None:
        if self._reading is not None:
            self._reading.add_flaws(flaws)
            if self._reading.problems:
                raise InputError(self._reading.problems)
        elif problems := describe(flaws, self.data):
            raise InputError(problems, self.source)


def read_document(
    path: Path,
    kind: str | None,
    scenario: Scenario | None = None,
    *,
    plugins: Iterable[object] = (),
) -> Document:
    """`kind` is what is expected, if anything is. A plan's scenario helps to read its cells."""
    extension = extension_for(()) if kind == PLAN else extension_with(plugins, scenario)
    content = None if path.is_dir() or path.suffix.lower() in (".csv", ".tsv") else read_bytes(path)
    if content is not None and content.startswith(_OLD_OFFICE):
        problem = "it is an old .xls workbook, or has a password; save it as a plain .xlsx"
        raise InputError([problem], str(path))
    if content is None or content.startswith(_ZIP) or path.suffix.lower() == ".xlsx":
        return _from_tables(path, content, kind, scenario, extension)
    return Document(parse_json(content, str(path)), str(path), extension)


def _from_tables(
    path: Path,
    content: bytes | None,
    kind: str | None,
    scenario: Scenario | None,
    extension: Extension,
) -> Document:
    from cpshift.io.tables import books, plans, rosters, scenarios
    from cpshift.io.tables.reading import Reading

    source = str(path)
    names = scenarios.sheet_names(extension) if kind != PLAN else {}
    names = names | (plans.SHEETS | rosters.SHEETS if kind in (PLAN, None) else {})
    if content is not None:
        sheets = books.sheets_of_workbook(content, source, names)
    elif path.is_dir():
        sheets = books.sheets_of_folder(path, names)
    elif kind == VARIANT:
        role = books.role_of(path.stem, names)
        sheets = {role: books.sheet_of_file(path)} if role else {}
    elif kind == SCENARIO or (kind is None and books.role_of(path.stem, scenarios.SHEETS)):
        problem = (
            "a scenario has several CSV files; give the folder of tasks.csv and shift_types.csv"
        )
        raise InputError([problem], source)
    else:
        sheet = books.sheet_of_file(path)
        sheets = {"lines" if rosters.is_grid(sheet) else "plan": sheet}
    if kind == VARIANT and scenario is not None:
        if not sheets:
            raise InputError(["no sheet is called like a scenario's, such as shift_types"], source)
        reading = Reading(source, sheets.values())
        return Document(
            scenarios.variant_data(reading, sheets, extension, scenario), source, extension, reading
        )
    if "lines" in sheets and "shift_types" not in sheets:
        reading = Reading(source, sheets.values())
        return Document(rosters.roster_data(reading, sheets, scenario), source, extension, reading)
    work = next(
        (name for name in ("demand", "shifts_needed", "standards") if name in sheets), "tasks"
    )
    is_plan = kind == PLAN or (kind is None and "plan" in sheets and "shift_types" not in sheets)
    problems = [
        f"it has no file {name}.csv; add one"
        if content is None
        else f"it has no sheet called {name!r}; add one, or rename one"
        for name in (["plan"] if is_plan else [work, "shift_types"])
        if name not in sheets
    ]
    if problems:
        raise InputError(problems, source)
    reading = Reading(source, sheets.values())
    if is_plan:
        return Document(plans.plan_data(reading, sheets, scenario), source, extension, reading)
    return Document(scenarios.scenario_data(reading, sheets, extension), source, extension, reading)
