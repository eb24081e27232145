"""Fits one person's days on a sheet of paper, in the largest type that gets them on one page.

A browser could break the pages, but it would neither choose the type nor repeat the person's name.
The measures here go with the print rules of duty_sheets.css, and hold for A4 and for Letter.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from cpshift.io.agendas import AgendaItem, AgendaShift


class SheetDay(NamedTuple):
    day: date
    shifts: list[AgendaShift]
    leave: str


class Layout(NamedTuple):
    name: str  # its class in the style sheet
    columns: int
    lines: int  # of a column
    characters: int  # that fit on a line beside the times


Column = list[SheetDay]
_LARGE = Layout("large", columns=1, lines=39, characters=60)
_MEDIUM = Layout("medium", columns=2, lines=52, characters=32)
_SMALL = Layout("small", columns=3, lines=63, characters=24)
_GAP = 0.8  # lines that a day takes beyond its text


def paged(days: Sequence[SheetDay]) -> tuple[Layout, list[list[Column]]]:
    """The layout, and each page's columns. What needs several pages anyway gets medium type."""
    for layout in (_LARGE, _MEDIUM, _SMALL):
        columns = _columns(days, layout)
        if len(columns) <= layout.columns and all(_lines(d, layout) <= layout.lines for d in days):
            return layout, [columns]
    columns, width = _columns(days, _MEDIUM), _MEDIUM.columns
    return _MEDIUM, [columns[at : at + width] for at in range(0, len(columns), width)]


def _columns(days: Sequence[SheetDay], layout: Layout) -> list[Column]:
    """A day is never divided between two columns."""
    columns: list[Column] = []
    room = 0.0
    for day in days:
        if (lines := _lines(day, layout)) > room:
            columns.append([])
            room = layout.lines
        columns[-1].append(day)
        room -= lines
    return columns


def _lines(day: SheetDay, layout: Layout) -> float:
    lines = _GAP + (1 if not day.shifts else bool(day.leave))
    for shift in day.shifts:
        lines += 2 + sum(_item_lines(item, layout) for item in shift.items)  # 2 for its heading
    return lines


def _item_lines(item: AgendaItem, layout: Layout) -> int:
    text = f"{item.label.title} {'(part)' if item.is_part else ''} {item.place}"
    return math.ceil(len(text) / layout.characters)
