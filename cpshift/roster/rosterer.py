"""The base class of roster strategies."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from cpshift.roster.run import RosterRun


class Rosterer:
    """A whole roster search, chosen by its `name`. Each worker makes one, and calls it once."""

    name: ClassVar[str]

    def search(self, run: RosterRun) -> None:
        """Offers rosters to the run, which keeps the best, and returns once `run.is_over()`."""
        raise NotImplementedError
