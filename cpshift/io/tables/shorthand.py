"""Lists and mappings in one cell, in a short form such as `early=10 | night=4`, or else in JSON."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from cpshift.io.tables import values
from cpshift.io.tables.columns import ColumnKind
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.sheets import BadCell, Cell


def short_or_json(
    read: Callable[[str, Conventions], Any], write: Callable[[Any], str]
) -> ColumnKind:
    """A short form, and JSON for the values that it cannot hold."""

    def reader(cell: Cell, conventions: Conventions) -> Any:
        if isinstance(cell, str) and cell.startswith(("[", "{")):
            return values.read_parameter(cell, conventions)
        return read(values.read_text(cell), conventions)

    def writer(value: Any) -> Cell:
        text = write(value)
        try:
            is_kept = values.write_text(text) == text and reader(text, Conventions([])) == value
        except BadCell:
            is_kept = False
        return text if is_kept else values.write_parameter(value)

    return ColumnKind(reader, writer)


def read_pairs(text: str, example: str) -> dict[str, str]:
    found = [item.rpartition("=") for item in re.split(r"[|;\n]|,(?!\d)", text) if item.strip()]
    pairs = {name.strip(): value.strip() for name, _, value in found}
    if "" in pairs or len(pairs) < len(found):
        raise BadCell(f"give each name once, like {example}")
    return pairs


def mapping_of(read: Callable[[Cell, Conventions], Any], example: str) -> ColumnKind:
    """Names with values. `read` reads one value, and `example` is shown in errors."""

    def read_mapping(text: str, conventions: Conventions) -> dict[str, Any]:
        return {name: read(value, conventions) for name, value in read_pairs(text, example).items()}

    def write_mapping(mapping: dict[str, Any]) -> str:
        return " | ".join(f"{name}={value}" for name, value in mapping.items())

    return short_or_json(read_mapping, write_mapping)


def _read_numbers(text: str, conventions: Conventions) -> list[float]:
    """A comma parts two numbers only before a space, since it may begin the decimals."""
    parts = re.split(r"[|;]|,?\s+(?=-?\d)", text)
    return [values.read_number(part.strip(), conventions) for part in parts if part.strip()]


def _write_numbers(numbers: list[float]) -> str:
    return " | ".join(str(values.write_number(number)) for number in numbers)


NUMBERS = short_or_json(_read_numbers, _write_numbers)
