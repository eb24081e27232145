"""The moves that a person may not make, whatever the other days of the line hold.

In go the day options and an owner. Out comes each requirement that bars single moves, with the
label by which a conflict names it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cpshift.model.calendar import Option
from cpshift.model.period import Owner
from cpshift.roster.day_options import DayOptions

ABSENCES = "the absences"
Marks = NDArray[np.bool_]  # by move


def barred_moves(day_options: DayOptions, owner: Owner) -> Iterator[tuple[str, Marks]]:
    is_shift, start, end = day_options.type >= 0, day_options.start, day_options.end
    for name, most in (owner.terms.max_shifts or {}).items():
        if not most and "max_shifts" not in (owner.terms.soft or ()):
            yield f"max_shifts of {name} 0", day_options.type == day_options.type_names.index(name)
    if owner.leave:
        overlaps = np.zeros_like(is_shift)
        for first, last in owner.leave:
            overlaps |= (start < last) & (first < end)
        yield ABSENCES, is_shift & overlaps
    if owner.windows is not None:
        fits = np.zeros_like(is_shift)
        for window in owner.windows:
            fits |= (window.start <= start) & (start < window.starts_before) & (end <= window.end)
        yield "the availability", is_shift & ~fits
    for day, options in owner.agreed.items():
        what = options[0].shift_type.id if options else "day off"
        label = f"the agreed {what} on {day_options.period.dates[day]}"
        yield label, _other_than(day_options, day, options)


def _other_than(day_options: DayOptions, day: int, options: Sequence[Option]) -> Marks:
    """The day's moves that are none of these shifts. No shifts stand for a day off."""
    marks = np.zeros(len(day_options.duties), bool)
    times = {(one.shift_type.id, one.start, one.end) for one in options}
    for move in day_options.moves(day):
        if (duty := day_options.duties[move]) is None:
            marks[move] = bool(options)
        else:
            one = duty.option
            marks[move] = (one.shift_type.id, one.start, one.end) not in times
    return marks
