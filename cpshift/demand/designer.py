"""The base class of design strategies."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from cpshift.demand.run import DesignRun


class Designer:
    """A whole design search. It offers designs to the run, which keeps the best."""

    name: ClassVar[str]

    def search(self, run: DesignRun) -> None:
        raise NotImplementedError
