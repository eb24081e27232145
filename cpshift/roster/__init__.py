"""Rosters: rotating patterns, and lines for named staff.

These names are what roster strategies build on; see docs/reference/rosters.md.
"""

from __future__ import annotations

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from cpshift.roster.rosterer import Rosterer

if TYPE_CHECKING:
    from cpshift.roster.steps import (
        RosterRun,
        anneal,
        bound_by_counting,
        construct,
        generate_columns,
        offer_roster,
        search_cycles,
        suits_columns,
    )

__all__ = [
    "RosterRun",
    "Rosterer",
    "anneal",
    "bound_by_counting",
    "construct",
    "generate_columns",
    "offer_roster",
    "search_cycles",
    "suits_columns",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The steps load on first use, so that loading plugins need not wait for the LP solver."""
        if name not in __all__:
            raise AttributeError(f"module 'cpshift.roster' has no attribute {name!r}")
        return getattr(_import_module("cpshift.roster.steps"), name)
