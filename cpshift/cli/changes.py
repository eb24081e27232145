"""The assignments that differ between two plans, as a table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from cpshift.cli.text import aligned
from cpshift.questions.compare import Change, Spot


def change_table(changes: Iterable[Change], most: int | None = None) -> Iterator[str]:
    """Those between shifts come before those in time."""
    ordered = sorted(changes, key=lambda change: (not change.moved, change.task))[:most]
    rows = [[_verb(one), one.task, _spot(one.before), "->", _spot(one.after)] for one in ordered]
    return aligned(rows, "  ")


def _verb(change: Change) -> str:
    if not change.before:
        return "placed"
    if not change.after:
        return "removed"
    return "moved" if change.moved else "retimed"


def _spot(spot: Spot | None) -> str:
    return f"{spot.shift} at {spot.start:%a %H:%M} for {spot.length}" if spot else "none"
