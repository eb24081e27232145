"""The strategies of rostering. Their steps load on first use, so other commands start fast."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cpshift import InputError, hookimpl, roster
from cpshift.roster import Rosterer

if TYPE_CHECKING:
    from cpshift.roster import RosterRun


class AutoRoster(Rosterer):
    """A network flow for a cycle. For named staff, column generation, or annealing if too large."""

    name = "auto"

    def search(self, run: RosterRun) -> None:
        if run.is_cyclic:
            roster.search_cycles(run)
        elif not roster.construct(run):
            return
        elif roster.suits_columns(run):
            roster.generate_columns(run)
        else:
            if run.worker == 0:  # the others would only repeat it
                roster.bound_by_counting(run, run.left().share(0.4))
            roster.anneal(run, run.left(), rolling=True)


class AnnealedRoster(Rosterer):
    """For named staff, annealing alone. It proves no bound, but copes with any size."""

    name = "anneal"

    def search(self, run: RosterRun) -> None:
        if run.is_cyclic:
            raise InputError(["strategy: anneal is for named staff; use auto for a cyclic roster"])
        if roster.construct(run):
            roster.anneal(run, run.left())


@hookimpl
def cpshift_rosterers() -> list[type[Rosterer]]:
    return [AutoRoster, AnnealedRoster]
