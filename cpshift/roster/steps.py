"""The steps that a roster strategy is built from. `cpshift.roster` exports them."""

from __future__ import annotations

from functools import partial

from cpshift.roster import cyclic, named
from cpshift.roster.construction import construct
from cpshift.roster.learning.rounds import search_with_nogoods
from cpshift.roster.named import suits_columns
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


def anneal(run: RosterRun, budget: Budget, rolling: bool = False) -> None:
    """Simulated annealing from the best roster, if there is one. It keeps a cycle's length.

    With `rolling`, a part of the budget first goes to one week of named staff after the other.
    """
    began = run.steps
    if run.best is not None and not run.is_cyclic:
        search_with_nogoods(run, budget, partial(_anneal_to_the_end, rolling=rolling))
    named.anneal(run, budget.less(run.steps - began), rolling)


def _anneal_to_the_end(run: RosterRun, rolling: bool) -> None:
    named.anneal(run, run.left(), rolling)


def generate_columns(run: RosterRun) -> None:
    """Spends what is left of the run on column generation, which also raises its bound.

    It does nothing without a first roster, or for a cyclic one.
    """
    if run.best is not None and not run.is_cyclic:
        has_lawful_start = search_with_nogoods(run, run.left(), named.generate_columns)
        named.generate_columns(run, keeps_best=has_lawful_start)


def search_cycles(run: RosterRun) -> None:
    """Spends what is left of the run on a cyclic roster, as a network flow. Not for named staff."""
    if run.is_cyclic:
        search_with_nogoods(run, run.left(), cyclic.search)
        if not (run.conflict or run.is_close_enough()):
            cyclic.search(run)


def bound_by_counting(run: RosterRun, budget: Budget) -> None:
    """Raises the bound by an LP that counts shifts, whoever works them. Not for a cyclic roster."""
    if not run.is_cyclic:
        count_shifts(run, budget)
