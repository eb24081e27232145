"""Small scenarios in the image of a site's own.

Some are plain samples of its work. The others keep its vocabulary of ids, places, shift types,
qualifications and attributes, but move the work to other days and hours, fill it up, let tasks be
split and leave attributes out. So they show what the site's next scenario may hold.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, time
from itertools import count
from random import Random
from typing import Any

from cpshift.model.calendar import Calendar, Option, clock_lengths, clock_starts
from cpshift.model.fields import DAY
from cpshift.model.scenario import RuleUse, Scenario, ShiftType, Task
from cpshift.model.staff import Contract, Person, Rostering
from cpshift.testing.examples.occasions import clock, draw_occasion, draw_opening

_VARIED = "(varied for a test)"  # ends the name of a scenario that is no plain sample
_SHARE_OF_PLAIN_SAMPLES = 0.25
_MOST_TYPES = 8
_DROPPED = (
    *("rules", "shift_limits", "standards", "premiums"),
    *("absences", "wishes", "previous_shifts", "agreed_shifts"),
)


def is_varied(scenario: Scenario) -> bool:
    """Whether it has work or hours that the site's own scenario does not."""
    return scenario.name.endswith(_VARIED)


def names_in(rules: Iterable[RuleUse]) -> set[str]:
    """All text in the rules' parameters, some of which may name shift types."""

    def texts(value: object) -> set[str]:
        if isinstance(value, dict):
            value = list(value.values())
        if isinstance(value, list):
            return set().union(*map(texts, value))
        return {value} if isinstance(value, str) else set()

    return texts([use.model_dump() for use in rules])


class Variations:
    """Draws small scenarios from a site's own, without its rules and its shift limits."""

    def __init__(self, like: Scenario) -> None:
        self._named = names_in(like.rules) | set(like.roster.night_types or [])
        emptied: dict[str, Any] = {key: [] for key in _DROPPED}
        self._like = like.model_copy(update=emptied | {"demand": None} | _without_terms(like))
        self._calendar = Calendar(like)
        self._options = self._calendar.all_options()
        self._starts = {task.id: self._calendar.minute(task.start) for task in like.tasks}

    def draw(self, random: Random, size: int) -> Scenario:
        """One with at most `size` tasks, from a stretch as long as a shift."""
        like, starts = self._like, self._starts
        first = starts[random.choice(like.tasks).id] if like.tasks else None
        on_duty = [one for one in self._options if first is None or one.start <= first < one.end]
        last = max((option.end for option in on_duty), default=first)
        near = []
        if first is not None and last is not None:
            near = [task for task in like.tasks if first <= starts[task.id] <= last]
        tasks = [near[at] for at in sorted(random.sample(range(len(near)), min(size, len(near))))]
        offered = list(dict.fromkeys(option.shift_type.id for option in on_duty or self._options))
        chosen = random.sample(offered, min(len(offered), _MOST_TYPES))
        types = [one for one in like.shift_types if one.id in {*chosen, *self._named}]
        sample = like.model_copy(update={"tasks": tasks, "shift_types": types or like.shift_types})
        anchors = [option for option in on_duty if option.shift_type.id in chosen]
        if not anchors or random.random() < _SHARE_OF_PLAIN_SAMPLES:
            return sample
        anchor = random.choice(anchors)
        filled = self._filled(random, tasks, size, anchor)
        return self._moved(random, sample, _roughened(random, filled), anchor)

    def _filled(self, random: Random, tasks: list[Task], size: int, anchor: Option) -> list[Task]:
        """Adds the site's other tasks, or else copies of them, at times within the anchor."""
        tasks, taken = list(tasks), {task.id for task in tasks}
        while tasks and len(tasks) < size:
            model = random.choice(self._like.tasks)
            name = (
                model.id if model.id not in taken else _like_id(model.id, {*taken, *self._starts})
            )
            taken.add(name)
            room = max(1, anchor.end - anchor.start - model.length)
            start = anchor.start + random.randrange(0, room, 5)
            update = {
                "id": name,
                "start": self._calendar.instant(start),
                "latest_start": self._calendar.instant(start + random.choice([0, 0, 30])),
                "crew": None,
            }
            tasks.append(model.model_copy(update=update))
        return tasks

    def _moved(
        self, random: Random, sample: Scenario, tasks: Sequence[Task], anchor: Option
    ) -> Scenario:
        """Moves the work and the shift types alike, so that the anchor starts on a special day."""
        eve, timezone = draw_occasion(random, sample.first_day, sample.timezone)
        usual = _minute_of_day(self._calendar.instant(anchor.start).time())
        opening = draw_opening(random, usual)
        types = [_moved_type(one, opening - usual) for one in sample.shift_types]
        if random.random() < 0.6:
            types = [_round_the_clock(one, random.choice([240, 300, 420])) for one in types]
        name = f"{sample.name} {_VARIED}".strip()
        moved = sample.model_copy(
            update={"name": name, "first_day": eve, "timezone": timezone, "shift_types": types}
        )
        calendar = Calendar(moved)
        lag = calendar.minute(datetime.combine(eve, clock(opening))) - anchor.start
        busy_days = random.choice([1, 1, 1, 3])
        placed, last_start = [], 0
        for task in tasks:
            own_lag = lag if task.crew else lag + DAY * random.randrange(busy_days)
            start, latest = (
                self._calendar.minute(instant) + own_lag
                for instant in (task.start, task.last_start)
            )
            last_start = max(last_start, start)
            window = {"start": calendar.instant(start), "latest_start": calendar.instant(latest)}
            placed.append(task.model_copy(update=window))
        return moved.model_copy(update={"tasks": placed, "days": last_start // DAY + 2})


def _without_terms(like: Scenario) -> dict[str, Any]:
    """The people and contracts by name alone, since their terms may name any shift type."""
    roster = Rostering(
        weekend=like.roster.weekend,
        night_types=like.roster.night_types,
        contracts=[Contract(id=one.id) for one in like.roster.contracts],
    )
    staff = [Person(id=one.id, contract=one.contract) for one in like.staff]
    return {"roster": roster, "staff": staff}


def _like_id(name: str, taken: Collection[str]) -> str:
    """A free id with the same prefix and suffix: `UA1-load` gives `UA2-load`."""
    place = re.search(r"\d+", name) or re.search(r"(?=[-_ ])|$", name)
    assert place is not None
    before, after = name[: place.start()], name[place.end() :]
    return next(new for number in count(2) if (new := f"{before}{number}{after}") not in taken)


def _roughened(random: Random, tasks: Sequence[Task]) -> list[Task]:
    """Lets some tasks be split, and takes attributes and qualifications from some."""
    splitting, forgetfulness = random.choice([0, 0.3]), random.choice([0, 0.3])
    roughened = []
    for task in tasks:
        kept = {key: x for key, x in task.attributes.items() if random.random() >= forgetfulness}
        update: dict[str, Any] = {"attributes": kept}
        if random.random() < forgetfulness:
            update["qualifications"] = []
        if random.random() < splitting and not task.crew:
            update["min_split"] = task.min_split or max(1, task.length // 3)
        roughened.append(task.model_copy(update=update))
    return roughened


def _moved_type(shift_type: ShiftType, minutes: int) -> ShiftType:
    """It is offered on every day. A family's starts stop at midnight."""
    update: dict[str, Any] = {"days": None}
    for key in ("start", "end", "latest_start", "latest_end"):
        if (value := getattr(shift_type, key)) is not None:
            update[key] = clock(_minute_of_day(value) + minutes)
    if update.get("latest_start", update["start"]) < update["start"]:
        update["latest_start"] = clock(DAY - 1)
    return shift_type.model_copy(update=update)


def _round_the_clock(shift_type: ShiftType, step: int) -> ShiftType:
    """A type that is no family becomes one, so that the shifts of different days overlap."""
    if shift_type.is_family:
        return shift_type
    starts = range(clock_starts(shift_type)[0] % step, DAY, step)
    hours = {"start": clock(starts[0]), "latest_start": clock(starts[-1]), "step": step}
    lengths = {"length": clock_lengths(shift_type)[0], "end": None, "latest_end": None}
    return shift_type.model_copy(update=hours | lengths)


def _minute_of_day(moment: time) -> int:
    return 60 * moment.hour + moment.minute
