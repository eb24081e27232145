from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Scenario, ShiftRule, SymbolicShift


class MaxTotal(ShiftRule):
    """The sum of a task attribute over a shift is at most `limit`. A task without it counts 0."""

    name = "max_total"
    monotone = True
    attribute: str = Field(examples=["load"])
    limit: float = Field(ge=0, examples=[25, 60])

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        yield (shift.tasks().total(self.attribute) <= self.limit).saying(
            "its {attribute} adds up to {value:g}, above {bound:g}", attribute=self.attribute
        )

    def problems(self, scenario: Scenario) -> Iterator[str]:
        for task in scenario.tasks:
            value = task.attributes.get(self.attribute, 0)
            if isinstance(value, str) or value < 0:
                yield f"task {task.id} has {self.attribute} {value!r}; give a number, 0 or more"
