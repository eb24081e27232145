"""This site's labour rules."""

from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, ShiftRule, SymbolicShift, hookimpl


class Stands(ShiftRule):
    """A worker serves at most `limit` different stands in a shift."""

    name = "example_site_stands"
    limit: int = Field(ge=1, examples=[1, 2])  # the property test draws from the examples

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        stands = shift.tasks().distinct(lambda task: task.location)
        yield (stands <= self.limit).saying("serves {value} stands")


@hookimpl
def cpshift_rules() -> list[type[ShiftRule]]:
    return [Stands]
