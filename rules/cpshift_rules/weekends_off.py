from collections.abc import Iterator

from pydantic import Field

from cpshift import LineView, RosterDay, RosterRule, Violation


class WeekendsOff(RosterRule):
    """Of `every` weekends in a row, one has no shift that starts on Saturday or Sunday."""

    name = "weekends_off"
    every: int = Field(2, ge=1, le=52, examples=[2, 3])

    def check(self, line: LineView) -> Iterator[Violation]:
        weekends = line.weekends
        for at in range(0 if line.cyclic else self.every - 1, len(weekends)):
            if all(weekends[(at - back) % len(weekends)] for back in range(self.every)):
                message = f"none of {self.every} weekends in a row is off"
                yield self.violation(message, shift=weekends[at])

    def follow(
        self, memory: tuple[int, bool] | None, day: RosterDay
    ) -> tuple[tuple[int, bool], float]:
        run, is_worked = memory or (0, False)
        if day.weekday >= 5 and day.shift and not is_worked:
            return (min(run + 1, self.every - 1), day.weekday == 5), run + 1 >= self.every
        return (0 if day.weekday == 6 and not is_worked else run, False), 0
