"""What to do about the exceptions that rules raise most often."""

from __future__ import annotations

import re

_BY_PATTERN = {
    "the amount is": (
        "give an amount that is a number from 0 up; take it from whole datetimes or from `offset`"
        " and `length`, since hours on the clock start again at midnight"
    ),
    "offset-naive and offset-aware": (
        "with a `timezone`, a rule's datetimes carry their offset; derive other times from them,"
        " as with `shift.start.replace(hour=6)`"
    ),
    "must be in|out of range for month|out of range.* month": (
        "add a `timedelta` to move a time, in place of raising its hour, day or month"
    ),
    "KeyError": (
        "allow for a task without that attribute or a key that is new, as with"
        " `task.attributes.get(name, 0)`; or refuse such a scenario in the rule's `problems`"
    ),
    "IndexError|StopIteration|empty|not enough values": (
        "allow for a shift without tasks or breaks, for a plan without shifts and for a line"
        " without work"
    ),
    "ZeroDivisionError": "allow for a divisor of 0, which an empty shift or line often gives",
    "NoneType": "allow for None, which stands for a missing value, a day off or a shift's end",
}


def remedy_for_exception(message: str) -> str:
    for pattern, remedy in _BY_PATTERN.items():
        if re.search(pattern, message):
            return remedy
    return "make the rule allow for this example, or refuse such a scenario in its `problems`"
