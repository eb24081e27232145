from collections.abc import Iterator

from pydantic import Field

from cpshift import Minutes, ShiftRule, ShiftView, Violation
from cpshift.planning import Blocks


class Briefing(ShiftRule):
    """A shift begins and ends with time at the depot that is free of tasks, trips and breaks."""

    name = "briefing"
    briefing: Minutes = Field(default=0, examples=[10, 40])
    debriefing: Minutes = Field(default=0, examples=[0, 30])

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        first, last = shift.gaps[0], shift.gaps[-1]
        for name, gap, needed in (
            ("briefing", first, self.briefing),
            ("debriefing", last, self.debriefing),
        ):
            if shift.activities and gap.idle < needed:
                message = f"has {gap.idle} minutes for a {name} of {needed}"
                yield self.violation(message, needed - gap.idle)

    def post(self, blocks: Blocks) -> bool:
        return blocks.margins(self.briefing, self.debriefing)
