"""What a file holds, in whatever form, on its way to becoming a scenario or a plan."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from cpshift.api.scenarios import extension_with
from cpshift.io.disk import read_bytes
from cpshift.io.json_files import parse_json
from cpshift.model.audit import audit_plan
from cpshift.model.capacity import oversized
from cpshift.model.complaints import describe
from cpshift.model.doubts import blank_skills, doubts_of
from cpshift.model.errors import InputError, InputWarning
from cpshift.model.extension import Extension, extension_for
from cpshift.model.flaws import Flaw
from cpshift.model.letter_case import (
    differences_of_case,
    with_references_matched,
    with_result_matched,
    with_spellings_merged,
)
from cpshift.model.parsing import Result, examine, examine_scenario
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario

if TYPE_CHECKING:  # the readers of tables are imported only when needed, since that takes time
    from cpshift.io.tables.reading import Reading
    from cpshift.io.tables.sheets import Sheet

SCENARIO, VARIANT, PLAN = "scenario", "variant", "plan"  # a roster is read as a plan is
_INSTEAD_OF_TASKS = ("demand", "shifts_needed", "standards")  # sheets that give the work
_MOST_DOUBTS_SHOWN = 3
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

    def scenario(self, base: Scenario | None = None) -> Scenario:
        """Warns of what is doubtful, unless it was so in the `base` that this is a variant of."""
        if self.is_plan or self.is_roster:
            what = "plan" if self.is_plan else "roster"
            raise InputError([f"it is a {what}; give the scenario first"], self.source)
        data, doubts = self._spelt_alike(base)
        scenario, flaws = examine_scenario(data, self.extension)
        self._require_none(flaws)
        assert scenario is not None
        known = set(self._doubts(base)) if base else set()
        self._warn([*doubts, *(one for one in self._doubts(scenario) if one not in known)])
        return scenario

    def plan(self, scenario: Scenario | None = None) -> Plan:
        """With the scenario, it also refuses a time that has no single meaning in its zone."""
        if self.is_roster:
            raise InputError(["it is a roster; give a plan from solve or design"], self.source)
        return self._result(Plan, scenario)

    def roster(self, scenario: Scenario | None = None) -> Roster:
        if self.is_plan:
            raise InputError(["it is a plan; give a roster"], self.source)
        return self._result(Roster, scenario)

    def relabelled(self, text: str) -> str:
        """A message with rows of sheets in place of items of JSON lists, if the file has sheets."""
        return self._reading.relabelled(text) if self._reading else text

    def _spelt_alike(self, base: Scenario | None) -> tuple[object, list[Flaw]]:
        """The data with one spelling for each skill and place, where the file allows that."""
        reading = self._reading
        if oversized(self.data) or (reading and reading.match_case):
            return self.data, []
        if base and differences_of_case(base.model_dump(exclude_defaults=True)):
            return self.data, []
        if reading and reading.ignores_case:
            return with_spellings_merged(self.data)
        return self.data, differences_of_case(with_references_matched(self.data))

    def _doubts(self, scenario: Scenario) -> Iterator[Flaw]:
        yield from doubts_of(scenario)
        if self._reading is not None:  # in JSON, nobody leaves a key out by overlooking a cell
            yield from blank_skills(scenario)

    def _warn(self, doubts: Iterable[Flaw]) -> None:
        """Of the doubts about one key, the first few are shown, and the others are counted."""
        by_key: dict[tuple[str, ...], list[Flaw]] = defaultdict(list)
        for doubt in doubts:
            by_key[tuple(step for step in doubt.place if isinstance(step, str))].append(doubt)
        for alike in by_key.values():
            lines = [self._described(doubt) for doubt in alike[:_MOST_DOUBTS_SHOWN]]
            if more := len(alike) - len(lines):
                lines[-1] += f" (and {more} more like it)"
            for line in lines:
                warnings.warn(line, InputWarning, stacklevel=1)

    def _described(self, doubt: Flaw) -> str:
        if self._reading and (origin := self._reading.origin(doubt.place)):
            return f"{origin}: {doubt.text}"
        return f"{self.source}: {describe([doubt], self.data)[0]}"

    def _result(self, model: type[Result], scenario: Scenario | None) -> Result:
        data = self.data
        if self._reading is not None and scenario is not None:
            data = with_result_matched(data, scenario)
        result, flaws = examine(data, model)
        self._require_none(audit_plan(result, scenario) if result and scenario else flaws)
        assert result is not None
        return result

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
    """`content` is a workbook's. The sheets that are found decide what the file holds."""
    from cpshift.io.tables import books, plans, rosters, scenarios
    from cpshift.io.tables.reading import Reading

    source = str(path)
    sheets = _sheets(path, content, kind, extension)
    reading = Reading(source, sheets.values())
    used = set(scenarios.sheet_names(extension))
    if kind == VARIANT and scenario is not None:
        if not sheets:
            raise InputError(["no sheet is called like a scenario's, such as shift_types"], source)
        data = scenarios.variant_data(reading, sheets, extension, scenario)
    elif "lines" in sheets and "shift_types" not in sheets:
        data = rosters.roster_data(reading, sheets, scenario)
        used = (plans.SHEETS | rosters.SHEETS).keys() - {"plan"}
    elif kind == PLAN or (kind is None and "plan" in sheets and "shift_types" not in sheets):
        _require_sheets(["plan"], sheets, source, content is not None)
        data = plans.plan_data(reading, sheets, scenario)
        used = set(plans.SHEETS)
    else:
        work = next((name for name in _INSTEAD_OF_TASKS if name in sheets), "tasks")
        _require_sheets([work, "shift_types"], sheets, source, content is not None)
        data = scenarios.scenario_data(reading, sheets, extension)
    books.name_unread(sheet for role, sheet in sheets.items() if role not in used)
    return Document(data, source, extension, reading)


def _sheets(
    path: Path, content: bytes | None, kind: str | None, extension: Extension
) -> dict[str, Sheet]:
    """Those of a workbook, a folder or one CSV file that this kind of file may have."""
    from cpshift.io.tables import books, plans, rosters, scenarios

    names: dict[str, list[str]] = {}
    if kind != PLAN:
        names |= scenarios.sheet_names(extension)
    if kind in (PLAN, None):
        names |= plans.SHEETS | rosters.SHEETS
    if content is not None:
        return books.sheets_of_workbook(content, str(path), names)
    if path.is_dir():
        return books.sheets_of_folder(path, names)
    if kind == VARIANT:
        role = books.role_of(path.stem, names)
        return {role: books.sheet_of_file(path)} if role else {}
    if kind == SCENARIO or (kind is None and books.role_of(path.stem, scenarios.SHEETS)):
        problem = (
            "a scenario has several CSV files; give the folder of tasks.csv and shift_types.csv"
        )
        raise InputError([problem], str(path))
    sheet = books.sheet_of_file(path)
    return {"lines" if rosters.is_grid(sheet) else "plan": sheet}


def _require_sheets(
    names: Iterable[str], found: Container[str], source: str, is_workbook: bool
) -> None:
    problem = "it has no file {}.csv; add one"
    if is_workbook:
        problem = "it has no sheet called {!r}; add one, or rename one"
    if problems := [problem.format(name) for name in names if name not in found]:
        raise InputError(problems, source)
