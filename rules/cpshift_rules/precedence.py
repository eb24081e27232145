from collections.abc import Hashable, Iterator

from pydantic import Field

from cpshift import Minutes, PlanRule, PlanView, ShiftView, TaskMatch, TaskView, Violation
from cpshift.planning import Blocks


class Precedence(PlanRule):
    """`first` tasks end before `then` tasks start, on any shifts. Uncovered ones bind nobody."""

    name = "precedence"
    monotone = True
    first: TaskMatch = Field(examples=[{"qualification": "fuel"}, "t0"])
    then: TaskMatch = Field(examples=[{"qualification": "water"}, "t*"])
    same: str | None = Field(default=None, examples=[None, "flight"])
    """An attribute, such as a flight: only tasks that agree in it are bound."""
    minutes: Minutes = Field(default=0, examples=[0, 20])
    """The least time between them."""

    def group(self, task: TaskView) -> Hashable:
        if not (self.first(task) or self.then(task)):
            return None
        return "all" if self.same is None else task.attributes.get(self.same)

    def groups(self, shift: ShiftView) -> list[Hashable]:
        return [group for group in map(self.group, shift.tasks) if group is not None]

    def check(self, plan: PlanView) -> Iterator[Violation]:
        tasks = [
            (s, task) for s in plan.shifts for task in s.tasks if self.group(task) == plan.group
        ]
        firsts = [task for _, task in tasks if self.first(task)]
        for shift, then in tasks:
            for first in firsts if self.then(then) else ():
                early = self.minutes - (then.start - first.end).total_seconds() / 60
                if early > 0 and first.id != then.id:
                    message = f"starts {early:g} minutes too early for {first.id} to be done"
                    yield self.violation(message, early, task=then, shift=shift)

    def post(self, blocks: Blocks) -> bool:
        return blocks.precede(self.first, self.then, self.group, self.minutes)
