"""The fields that features add to the scenario itself.

A list of records is a sheet of its own. Any other field is a row of the settings.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from cpshift.io.tables.columns import NAMES, notes_of, page
from cpshift.io.tables.feature_columns import FeatureColumns, FieldColumns, free_name
from cpshift.io.tables.field_kinds import record_model
from cpshift.io.tables.later_keys import warn_of_unread
from cpshift.io.tables.reading import Origin, Read, Reading, Table
from cpshift.io.tables.settings import HOW_TO_READ, SettingsSheet
from cpshift.io.tables.sheets import Cell, Page, Sheet
from cpshift.model.scenario import Scenario

# The setting that lists the features whose fields a file has. Without it, reading the file
# without a plugin would pass over that plugin's sheets, and take its columns for attributes.
_FEATURES = "features"
_LONGEST_SHEET_NAME = 31  # Excel's


class FeatureTables:
    """`sheet_names` and `setting_names` are those that are taken."""

    def __init__(
        self, added: FeatureColumns, sheet_names: Collection[str], setting_names: Collection[str]
    ) -> None:
        self.added = added
        self._model = added.extension.model(Scenario)
        self._settings = added.of(Scenario, [*setting_names, _FEATURES])
        self._lists: dict[str, tuple[str, type[BaseModel]]] = {}  # key and model, by sheet
        for key in added.extension.owners(Scenario):
            if model := record_model(self._model.model_fields[key]):
                self._lists[free_name(key, sheet_names)[:_LONGEST_SHEET_NAME]] = key, model

    @property
    def sheet_names(self) -> list[str]:
        return list(self._lists)

    @property
    def setting_readers(self) -> dict[str, Read]:
        readers = {heading: kind.read for heading, kind in self._settings.columns.items()}
        return readers | {_FEATURES: NAMES.read}

    def read(
        self, reading: Reading, settings: SettingsSheet, sheets: Mapping[str, Sheet]
    ) -> dict[str, Any]:
        """The values of the fields, by key."""
        missing = [name for name in settings.get(_FEATURES) or [] if name not in self.added.shown]
        if missing:
            names = ", ".join(map(str, missing))
            text = f"the file has fields of {names}, which no plugin brings; give it with --plugin"
            reading.complain(settings.origin(_FEATURES), text)
        data = {}
        for key, heading in self._settings.headings.items():
            if settings.has(heading):
                origin, read = settings.origin(heading), self._settings.columns[heading].read
                reading.trace_all((key,), origin)
                if reading.is_readable(origin, read):
                    data[key] = reading.value(origin, read)
        for name, (key, model) in self._lists.items():
            if name not in sheets:
                continue
            if reading.is_first_release:
                warn_of_unread(sheets[name])
                continue
            fields = FieldColumns(model, model.model_fields)
            table = Table(reading, sheets[name], fields.columns)
            records = [fields.read(row) for row in table.items((key,))]
            if records:
                reading.trace_all((key,), Origin(sheets[name]))
            if records and key in data:
                reading.complain(Origin(sheets[name]), f"the settings give {key} too; keep one")
            if records or self._default(key) == []:
                data.setdefault(key, records)
        return data

    def setting_rows(self, scenario: Scenario) -> Iterator[list[Cell]]:
        """Each has a name, a value and a note."""
        shown = NAMES.write(self.added.shown) if self.added.shown else None
        yield [_FEATURES, shown, "The plugins' features that this file has fields of."]
        record, lists = self._settings.record(scenario), {key for key, _ in self._lists.values()}
        for key, heading in self._settings.headings.items():
            # A sheet without rows stands for the default, so it cannot say that there are none.
            if key in lists and (getattr(scenario, key) or heading not in record):
                continue
            write = self._settings.columns[heading].write
            value = write(record[heading]) if heading in record else None
            yield [heading, value, self._settings.notes.get(heading)]

    def pages(self, scenario: Scenario) -> Iterator[Page]:
        notes = notes_of(self._model)
        for name, (key, model) in self._lists.items():
            fields = FieldColumns(model, model.model_fields)
            records = [fields.record(item, True) for item in getattr(scenario, key) or []]
            made = page(name, fields.columns, records, notes.get(key, key), fields.notes)
            yield replace(made, is_optional=key not in self._settings.headings)

    def _default(self, key: str) -> object:
        return self._model.model_fields[key].get_default(call_default_factory=True)


def predates_features(settings: SettingsSheet) -> bool:
    """Whether release 0.1.0 saved the file. It wrote a row for each setting, but none for these."""
    is_complete = all(map(settings.has_row, ["format", "design.switching", *HOW_TO_READ]))
    return is_complete and not settings.has_row(_FEATURES)
