from collections.abc import Iterator

from pydantic import Field

from cpshift import Scenario, ShiftRule, ShiftView, TaskView, Violation
from cpshift.planning import Blocks


class MaxTotal(ShiftRule):
    """The sum of a task attribute over a shift is at most `limit`. A task without it counts 0."""

    name = "max_total"
    monotone = True
    attribute: str = Field(examples=["load"])
    limit: float = Field(ge=0, examples=[25, 60])

    def value(self, task: TaskView) -> float:
        return float(task.attributes.get(self.attribute, 0))

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        total = sum(map(self.value, shift.tasks))
        if total - self.limit > 1e-9:
            message = f"its {self.attribute} adds up to {total:g}, above {self.limit:g}"
            yield self.violation(message, total - self.limit)

    def post(self, blocks: Blocks) -> bool:
        return blocks.sum(self.value, at_most=self.limit)

    def problems(self, scenario: Scenario) -> Iterator[str]:
        for task in scenario.tasks:
            value = task.attributes.get(self.attribute, 0)
            if isinstance(value, str) or value < 0:
                yield f"task {task.id} has {self.attribute} {value!r}; give a number, 0 or more"
