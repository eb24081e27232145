"""Tells a row or a column of totals from an item, by its label and by its sums."""

from __future__ import annotations

import json
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import time, timedelta
from typing import NamedTuple

from cpshift.io.tables.sheets import Broken, Cell, trimmed

_WORD = (
    r"(?:(?:grand|sub|sous|overall)[ -]?)?(?:totals?|totaal|totale|totalt|totaux)|sum|summa|suma"
    r"|soma|(?:gesamt|zwischen)?summe|(?:ins)?gesamt|(?:gesamt)?ergebnis|somme|razem|celkem|toplam"
    r"|yhteensä|i alt|итого|всего|合计|合計|总计|σ|∑|average|count"  # noqa: RUF001
)
_COUNTED = r"hours|minutes|staff|people|tasks|shifts|flights|movements|costs?|week|day|général"
_PLAIN_LABEL = re.compile(rf"\W*(?:{_WORD})(?: (?:of )?(?:{_COUNTED}))?(?:\W+\d+(?: \w+)?)?\W*")
_LONGER_LABEL = re.compile(rf"(?:{_WORD}):? .*|.* (?:{_WORD}):?")  # as in "Ramp total"
_NUMBER = re.compile(r"(?:[$€£¥]|[A-Z]{3} )? ?(-?\d[\d.,'\s]*?) ?(?:[$€£¥%]|h| [^\W\d]+\.?)?")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::00)?")
_MINUTES_A_DAY = 24 * 60
_LONGEST_LABEL = 80
_FEWEST_SUMMANDS = 3  # without a label. Two values often add up to a third by chance.


class Totals(NamedTuple):
    """A row that may be one of totals. `label` is None if it has only numbers."""

    number: int
    label: str | None
    adds_up: bool


def is_label(cell: Cell) -> bool:
    """Whether the cell speaks of a total, alone or among other words. In quotes it is a name."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_LABEL or cell.startswith('"'):
        return False
    text = cell.casefold()
    return bool(_PLAIN_LABEL.fullmatch(text) or _LONGER_LABEL.fullmatch(text))


def is_plain_label(cell: Cell) -> bool:
    """Whether it is a word for a total, and hardly more."""
    return is_label(cell) and bool(_PLAIN_LABEL.fullmatch(str(cell).casefold()))


def totals_among(rows: dict[int, list[Cell]], left: int, clocks: Collection[int]) -> list[Totals]:
    """`left` is the column that names the items, and `clocks` are those of times of day.

    Such a row has a label and then only amounts. If the label is more than a word for a total, or
    if there is none, an amount must also be the sum of those above it.
    """
    last = max(rows, default=0)
    suspects = {
        number
        for number, cells in rows.items()
        if _has_label_and_amounts(cells, left, clocks) or (number == last and _is_bare(cells, left))
    }
    if not suspects:
        return []
    found = []
    whole: dict[int, float] = defaultdict(float)
    section: dict[int, float] = defaultdict(float)  # since the last subtotal
    for number, cells in rows.items():
        if number in suspects and (totals := _judged(number, cells, left, [whole, section])):
            found.append(totals)
            section.clear()
            continue
        for column, amount in _amounts(cells):
            whole[column] += amount
            section[column] += amount
    return found


def _judged(
    number: int, cells: list[Cell], left: int, sums: Sequence[dict[int, float]]
) -> Totals | None:
    fits = [
        any(amount and _is_same(amount, one.get(column, 0)) for one in sums)
        for column, amount in _amounts(cells)
        if amount
    ]
    adds_up = any(fits) or any(map(_is_sum_formula, cells))
    if (label := _label(cells, left)) is None:
        return Totals(number, None, True) if adds_up and all(fits) else None
    return Totals(number, label, adds_up) if adds_up or is_plain_label(label) else None


def _label(cells: Sequence[Cell], left: int) -> str | None:
    """It stands first in its row, or where an item has its name."""
    first = next((cell for cell in cells if cell is not None), None)
    return next((str(cell) for cell in (first, *cells[left : left + 1]) if is_label(cell)), None)


def _has_label_and_amounts(cells: Sequence[Cell], left: int, clocks: Collection[int] = ()) -> bool:
    return _label(cells, left) is not None and all(
        cell is None or (is_amount(cell) and not (column in clocks and _is_time_of_day(cell)))
        for column, cell in enumerate(cells)
    )


def _is_bare(cells: list[Cell], left: int) -> bool:
    """Whether the row has only amounts, and nothing where an item has its name."""
    is_nameless = left >= len(cells) or cells[left] is None
    return is_nameless and all(cell is None or is_amount(cell) for cell in cells)


def is_amount(cell: Cell) -> bool:
    """Whether the cell is one that a row of totals may have beside its label."""
    is_filler = str(cell).lower() in ("-", "\u2013", "n/a", "all") or is_label(cell)
    return is_filler or isinstance(cell, Broken) or _amount(cell) is not None


def _is_time_of_day(cell: Cell) -> bool:
    is_clock = isinstance(cell, time) or (isinstance(cell, str) and ":" in cell)
    return is_clock and (_amount(cell) or 0) < _MINUTES_A_DAY


def _is_sum_formula(cell: Cell) -> bool:
    return isinstance(cell, Broken) and cell.shown.upper().startswith(("=SUM(", "=SUBTOTAL("))


def _amounts(cells: Sequence[Cell]) -> Iterator[tuple[int, float]]:
    """Each with its column."""
    for column, cell in enumerate(cells):
        if (amount := _amount(cell)) is not None:
            yield column, amount


def _amount(cell: Cell) -> float | None:
    """A number, or a duration in minutes. It serves only to compare sums, so it may guess."""
    if isinstance(cell, timedelta):
        return cell.total_seconds() / 60
    if isinstance(cell, time):
        return 60 * cell.hour + cell.minute
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell) if abs(cell) < 1e300 else None
    if not isinstance(cell, str) or len(cell) > 40:
        return None
    if clock := _CLOCK.fullmatch(cell):
        return 60 * int(clock[1]) + int(clock[2])
    if not (match := _NUMBER.fullmatch(cell)):
        return None
    digits = re.sub(r"['\s]|[.,](?=\d{3}(?!\d))", "", match[1]).replace(",", ".")
    return float(digits) if re.fullmatch(r"-?\d+(\.\d+)?", digits) else None


def _is_same(total: float, sum_of_parts: float) -> bool:
    return math.isclose(total, sum_of_parts, abs_tol=0.011)  # a total is rounded to cents


def ends_with_sums(rows: Sequence[list[Cell]], left: int) -> bool:
    """Whether the last row has a name in the column `left`, and otherwise only sums of the rest."""
    if len(rows) <= _FEWEST_SUMMANDS:
        return False
    *items, last = rows
    others = [cell for column, cell in enumerate(last) if cell is not None and column != left]
    sums = {column: amount for column, amount in _amounts(last) if column != left}
    if not sums or len(sums) < len(others):
        return False
    parts = [dict(_amounts(cells)) for cells in items]
    columns = {column: [part[column] for part in parts if part.get(column)] for column in sums}
    return all(
        len(amounts) >= _FEWEST_SUMMANDS and _is_same(sums[column], sum(amounts))
        for column, amounts in columns.items()
    )


def is_sum_of_columns(rows: Iterable[list[Cell]], column: int, others: Collection[int]) -> bool:
    """Whether each row has the sum of the other columns in this one, or a formula for it."""
    for cells in rows:
        amounts = dict(_amounts(cells))
        parts = sum(amounts.get(other, 0) for other in others)
        is_formula = column < len(cells) and _is_sum_formula(cells[column])
        if not is_formula and not _is_same(amounts.get(column, 0), parts):
            return False
    return bool(others)


def guarded(cells: list[Cell]) -> list[Cell]:
    """A row to be written, with its name in quotes if it could be taken for totals or a remark."""
    filled = [column for column, cell in enumerate(cells) if cell is not None]
    is_remark = filled == [0] and not trimmed(cells[:1])
    is_totals = bool(filled) and (
        is_plain_label(cells[filled[0]]) or _has_label_and_amounts(cells, 0)
    )
    if is_remark or is_totals:
        cells[filled[0]] = json.dumps(cells[filled[0]], ensure_ascii=False)
    return cells
