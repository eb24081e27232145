"""Lays out text for the terminal: tables, lists and errors."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence

_MOST_LISTED = 20


def print_lines(lines: Iterable[str]) -> None:
    for line in lines:
        print(line)


def print_error(error: Exception) -> None:
    for line in str(error).splitlines():
        print(f"error: {line}", file=sys.stderr)


def labelled(figures: Iterable[tuple[str, str]]) -> list[str]:
    """A line for each label and its value, with the values in one column."""
    return [f"{label:<23} {value}" for label, value in figures]


def aligned(
    rows: Sequence[Sequence[str]], indent: str = "", numbers: bool = False
) -> Iterator[str]:
    """A table. With `numbers`, all columns but the first are flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        pairs = zip(others, widths[1:], strict=True)
        cells = [cell.rjust(width) if numbers else cell.ljust(width) for cell, width in pairs]
        yield (indent + "  ".join([first.ljust(widths[0]), *cells])).rstrip()


def section(title: str, items: Iterable[object], is_brief: bool = False) -> list[str]:
    """A titled list after an empty line, or nothing if it has no items."""
    lines = [f"  {item}" for item in items]
    if is_brief and len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"  and {len(lines) - _MOST_LISTED} more"]
    return ["", f"{title}:", *lines] if lines else []
