from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift


class MealDeadline(ShiftRule):
    """A shift of `over` so many minutes has a meal break that starts `within` its first minutes."""

    name = "meal_deadline"
    monotone = True
    within: Minutes = Field(examples=[180, 300])
    over: Minutes | None = Field(default=None, examples=[None, 420])
    """By default, the same as `within`."""
    shortest: Minutes = Field(default=30, examples=[15, 30])
    """Shorter breaks are no meal."""

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        in_time = shift.breaks(self.shortest).first_start <= self.within
        is_long = shift.length > (self.within if self.over is None else self.over)
        yield in_time.when(is_long).saying("goes {value} minutes without a meal, above {bound}")
