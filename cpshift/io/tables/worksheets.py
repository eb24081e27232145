"""What openpyxl's fast reader does not tell of a worksheet: its formulas and its merged cells.

Elements go by their local names, since a writer may give the namespace any prefix.
"""

from __future__ import annotations

import io
import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

_FORMULA_OR_MERGE = re.compile(rb"[<:](?:f|mergeCell)[\s/>]")
_VALUE = re.compile(rb"[<:](?:v|t)(?:\s[^<>]*)?(?<!/)>\s*[^<\s]")


class Formula(NamedTuple):
    """`result` is the saved one as the file spells it. Columns count from 0, and rows from 1."""

    row: int
    column: int
    text: str
    result: str
    is_text: bool

    @property
    def has_no_result(self) -> bool:
        return not self.result and not self.is_text  # a text may well be empty

    @property
    def has_null_result(self) -> bool:
        """Whether it has what programs save in place of a result that they cannot work out."""
        return self.result in ("", "0", "0.0") and self.text not in ("0", '""')


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Markup:
    formulas: list[Formula] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)


def count_elements(xml: bytes, name: str) -> int:
    """Without parsing, so that a sheet that is too large is refused at once."""
    prefixes = {b""} | {
        found + b":" for found in re.findall(rb"xmlns:([\w.-]+)\s*=", xml[: 1 << 16])
    }
    return sum(xml.count(b"</" + prefix + name.encode() + b">") for prefix in prefixes)


def has_values(xml: bytes) -> bool:
    return bool(_VALUE.search(_as_utf8(xml)))


def read_markup(xml: bytes) -> Markup:
    markup, row = Markup(), 0
    if not _FORMULA_OR_MERGE.search(_as_utf8(xml)):
        return markup
    for _, element in iterparse(io.BytesIO(xml)):
        name = element.tag.rpartition("}")[2]
        if name == "row":
            row = int(float(element.get("r") or row + 1))
            markup.formulas += _formulas(element, row)
            element.clear()
        elif name == "mergeCell" and ":" in (area := element.get("ref", "")):
            first, last = area.split(":")
            markup.merges.append(Merge(*_position(first), *_position(last)))
    return markup


def awaits_calculation(workbook_xml: bytes) -> bool:
    """Whether the writer asks that all formulas be worked out when the workbook is opened."""
    for _, element in iterparse(io.BytesIO(workbook_xml)):
        if element.tag.rpartition("}")[2] == "calcPr":
            is_asked = element.get("fullCalcOnLoad") in ("1", "true")
            return is_asked or element.get("calcCompleted") in ("0", "false")
    return False


def _formulas(row: Element, number: int) -> list[Formula]:
    found, column = [], -1
    for cell in row:
        column = _position(place)[1] if (place := cell.get("r")) else column + 1
        parts = {part.tag.rpartition("}")[2]: (part.text or "").strip() for part in cell}
        if "f" in parts and "is" not in parts:
            is_text = cell.get("t") == "str" and "v" in parts
            found.append(Formula(number, column, parts["f"], parts.get("v", ""), is_text))
    return found


def _position(reference: str) -> tuple[int, int]:
    from openpyxl.utils.cell import coordinate_to_tuple

    row, column = coordinate_to_tuple(reference.replace("$", ""))
    return row, column - 1


def _as_utf8(xml: bytes) -> bytes:
    return xml.decode("utf-16").encode() if xml.startswith((b"\xff\xfe", b"\xfe\xff")) else xml
