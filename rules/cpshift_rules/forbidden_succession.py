from collections.abc import Iterator
from itertools import pairwise

from pydantic import Field

from cpshift import ShiftRule, ShiftView, TaskMatch, Violation
from cpshift.planning import Blocks


class ForbiddenSuccession(ShiftRule):
    """A `then` task is never the next task after a `first` task, even after a break."""

    name = "forbidden_succession"
    first: TaskMatch = Field(examples=[{"qualification": "fuel"}, {"location": "A*"}])
    then: TaskMatch = Field(examples=[{"qualification": "water"}, {"location": "B1"}])

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        for first, then in pairwise(shift.tasks):
            if self.first(first) and self.then(then):
                yield self.violation(f"must not follow {first.id}", task=then)

    def post(self, blocks: Blocks) -> bool:
        return blocks.forbid_succession(self.first, self.then)
