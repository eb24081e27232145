"""This site's labour rules."""

from collections.abc import Iterator

from pydantic import Field

from cpshift import ShiftRule, ShiftView, Violation, hookimpl


class Stands(ShiftRule):
    """A worker serves at most `limit` different stands in a shift."""

    name = "example_site_stands"
    monotone = True  # more tasks can never cure a violation, so the search may prune early
    limit: int = Field(ge=1, examples=[1, 2])

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        stands = {task.location for task in shift.tasks}
        if len(stands) > self.limit:
            yield self.violation(f"serves {len(stands)} stands", amount=len(stands) - self.limit)


@hookimpl
def cpshift_rules() -> list[type[ShiftRule]]:
    return [Stands]
