from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift


class Briefing(ShiftRule):
    """A shift begins and ends with time at the depot that is free of tasks, trips and breaks."""

    name = "briefing"
    briefing: Minutes = Field(default=0, examples=[10, 40])
    debriefing: Minutes = Field(default=0, examples=[0, 30])

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        opening = shift.waits("start").minutes.each >= self.briefing
        closing = shift.waits("end").minutes.each >= self.debriefing
        yield opening.saying("has {value} minutes for a briefing of {bound}")
        yield closing.saying("has {value} minutes for a debriefing of {bound}")
