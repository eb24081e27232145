from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, RosterRule, SymbolicLine


class DaysOffAfterNights(RosterRule):
    """The last night shift of a run is followed by at least `days_off`."""

    name = "days_off_after_nights"
    days_off: int = Field(2, ge=1, le=28, examples=[1, 2])

    def limits(self, line: SymbolicLine) -> Iterator[Limit]:
        message = "days off after nights: {value}, below {bound}"
        to_day_work = line.rests(lambda shift: shift.is_night, lambda shift: not shift.is_night)
        yield (to_day_work.days.each >= self.days_off).saying(message)
        off = line.rests(lambda shift: shift.is_night, lambda shift: shift.is_night).days.each
        yield (off >= self.days_off).when(off > 0).saying(message)
