from collections.abc import Iterator
from typing import Literal, Self

from pydantic import BaseModel, Field, model_validator

from cpshift import Limit, Minutes, ShiftRule, ShiftView, SymbolicShift


class Step(BaseModel, extra="forbid", frozen=True):
    after: Minutes
    minutes: Minutes


# The German Working Hours Act (ArbZG), section 4. Its breaks may be taken in parts of 15 minutes.
_LAWS = {"de": [Step(after=6 * 60, minutes=30), Step(after=9 * 60, minutes=45)]}


class StatutoryBreaks(ShiftRule):
    """A shift has the break minutes that its working time (its length without breaks) calls for."""

    name = "statutory_breaks"
    monotone = True
    law: Literal["de"] | None = Field(default=None, examples=["de"])
    """A ready set. de: 30 minutes for over 6 hours, and 45 for over 9."""
    steps: list[Step] = Field(default=[])
    """Each {after, minutes}: working for more than `after` needs `minutes` of breaks."""
    shortest: Minutes = 15
    """Shorter breaks count as working time."""

    @model_validator(mode="after")
    def _has_steps(self) -> Self:
        if self.law is None and not self.steps:
            raise ValueError("give 'law', such as \"de\", or 'steps'")
        return self

    def lacking(self, shift: ShiftView) -> int:
        rested = sum(one.length for one in shift.breaks if one.length >= self.shortest)
        steps = self.steps + (_LAWS[self.law] if self.law else [])
        due = max((step.minutes for step in steps if shift.length - rested > step.after), default=0)
        return max(0, due - rested)

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        yield (shift.value(self.lacking) <= 0).saying("needs {amount} more minutes of breaks")
