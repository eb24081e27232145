"""Columns with names of the user's own: a task's attributes, and a rule's parameters."""

from __future__ import annotations

import re
from collections.abc import Collection
from difflib import get_close_matches

from cpshift.io.tables.reading import Table
from cpshift.io.tables.sheets import key_of, squeezed
from cpshift.io.tables.totals import is_label
from cpshift.io.tables.values import read_text, write_text


def heading_for(name: str, prefix: str, taken: Collection[str], as_typed: bool = False) -> str:
    """With the prefix, if the name alone would be read as another, or as a slip or a total."""
    key = key_of(name)
    is_near = get_close_matches(key, taken, cutoff=0.75) or squeezed(name) in map(squeezed, taken)
    is_plain = key == name or (as_typed and re.fullmatch(r"\w[\w-]*", name))
    is_safe = is_plain and not is_near and not is_label(name)
    return name if name and is_safe else f"{prefix}{write_text(name)}"


def names_of(table: Table, prefix: str, as_typed: bool, wanted: Collection[str]) -> dict[int, str]:
    """By column. A heading that differs from a `wanted` name only in its style is that name."""
    names: dict[int, str] = {}
    prefixed = [heading for heading in table.extra.values() if heading.lower().startswith(prefix)]
    others = set(wanted) - {read_text(heading[len(prefix) :]) for heading in prefixed}
    spelt = {} if table.reading.match_case else {key_of(name): name for name in sorted(others)}
    for column, heading in table.extra.items():
        if heading.lower().startswith(prefix):
            name = read_text(heading[len(prefix) :])
        else:
            name = heading if as_typed and heading in wanted else spelt.get(key_of(heading), "")
            name = name or (heading if as_typed else key_of(heading))
            if key := table.lookalike(heading):
                table.warn(
                    f"the column {heading!r} is read as {prefix}{name}; did you mean {key!r}?"
                )
        if name in names.values():
            table.reading.complain(table.heading_origin(column), "it stands twice; keep one")
        names[column] = name
    return names
