"""What limits are evaluated on: stretches of time, and the slices into which an axis cuts them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class Span:
    """A task, a break, a wait or a shift, with its minutes on its subject's clock.

    Its start is looked up only when it is asked for. A view notes that, and a search that knows
    that a verdict did not depend on the times need not try others.
    """

    __slots__ = ("_locate", "item", "length", "named", "shift")

    def __init__(
        self, item: Any, shift: Any, length: int, locate: Callable[[], int], named: Any = None
    ) -> None:
        self.item = item  # the view that a rule's own functions are given
        self.shift = shift  # the view of the shift that it is on
        self.length = length  # negative for the gap between two tasks that overlap
        self.named = item if named is None else named  # if a task, a violation names it
        self._locate = locate

    @property
    def start(self) -> int:
        return self._locate()

    @property
    def end(self) -> int:
        return self._locate() + self.length

    def within(self, start: int, end: int) -> Span | None:
        """Its part between these minutes, if it has one."""
        start, end = max(start, self.start), min(end, self.end)
        if start >= end:
            return None
        return Span(self.item, self.shift, end - start, lambda: start, self.named)


class Slice(NamedTuple):
    """One point of an axis, such as one window, with the spans that each statistic has there."""

    spans: Sequence[Sequence[Span]]
    where: Callable[[], str] = str  # such as " in the 120 minutes from 09:30"
    weight: float = 1  # what an excess here is multiplied by: the minutes for which it lasts
    culprit: Span | None = None  # what a violation names, for the planner and for the search
