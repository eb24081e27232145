"""The steps that a roster strategy is built from. `cpshift.roster` exports them."""

from __future__ import annotations

from cpshift.roster.construction import construct
from cpshift.roster.cyclic import search as search_by_flow
from cpshift.roster.named import anneal, generate_columns, suits_columns
from cpshift.roster.offering import offer_roster
from cpshift.roster.relaxation import count_shifts
from cpshift.roster.run import RosterRun
from cpshift.runtime.budget import Budget

__all__ = [
    "RosterRun",
    "anneal",
    "bound_by_counting",
    "construct",
    "generate_columns",
    "offer_roster",
    "search_cycles",
    "suits_columns",
]


def search_cycles(run: RosterRun) -> None:
    """Spends what is left of the run on a cyclic roster, as a network flow. Not for named staff."""
    if run.is_cyclic:
        search_by_flow(run)


def bound_by_counting(run: RosterRun, budget: Budget) -> None:
    """Raises the bound by an LP that counts shifts, whoever works them. Not for a cyclic roster."""
    if not run.is_cyclic:
        count_shifts(run, budget)
