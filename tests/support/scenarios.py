"""Random scenarios with every feature. Time runs in ticks, so that tiny ones can be enumerated."""

from datetime import datetime, timedelta

from hypothesis import assume
from hypothesis import strategies as st

import cpshift

QUALIFICATIONS = ["a", "b", "c"]
names = st.lists(st.sampled_from(QUALIFICATIONS), unique=True, max_size=2)


@st.composite
def scenarios(draw, tiny=False):
    """A tiny one has at most five seats, and a day of about twenty minutes."""
    tick = 1 if tiny else draw(st.sampled_from([1, 7, 30]))
    origin = datetime(2013, 7, 8, 8)
    data = {"first_day": "2013-07-08", "days": 1}
    if not tiny and draw(st.booleans()):
        origin = datetime(2013, 7, 8, 23, 50)
        data["days"] = 2
        if draw(st.booleans()):  # the clocks go forward at 01:00 UTC
            origin = datetime.fromisoformat("2013-03-30T23:50+00:00")
            data |= {"first_day": "2013-03-30", "timezone": "Europe/London"}
    maker = _Maker(draw, tick, origin, tiny)
    places = draw(st.integers(1, 3))
    if places > 1:
        locations = [f"p{n}" for n in range(places)]
        minutes = [[maker.ticks(0, 4 if a != b else 0) for b in locations] for a in locations]
        data["travel"] = {"depot": "p0", "locations": locations, "minutes": minutes}
    data["team_size"] = draw(st.sampled_from([1, 1, 2] if tiny else [1, 1, 2, 3]))
    data["tasks"] = maker.tasks(places)
    data["shift_types"] = [maker.shift_type(n) for n in range(draw(st.integers(1, 3)))]
    data["qualifications"] = maker.qualifications()
    ids = [kind["id"] for kind in data["shift_types"]]
    data["shift_limits"] = [maker.limit(n, ids) for n in range(draw(st.sampled_from([0, 0, 1, 2])))]
    data["penalties"] = maker.some(
        unassigned_minute=st.sampled_from([1, 3, 20]),
        shift_limit=st.sampled_from([2, 30]),
        qualification_limit=st.sampled_from([2, 30]),
    )
    try:
        return cpshift.parse_scenario(data)
    except cpshift.InputError as error:
        assume(not all("cannot be met" in problem for problem in error.problems))
        raise


@st.composite
def with_later_keys(draw, tiny=False):
    """Adds equipment, priorities, tasks that end elsewhere, hard maximums and a price of travel."""
    data = draw(scenarios(tiny)).model_dump(exclude_defaults=True)
    places = data["travel"]["locations"] if "travel" in data else []
    kinds = ["tug", "belt"][: draw(st.integers(0, 2))]
    data["equipment"] = [{"id": name, "count": draw(st.integers(1, 2))} for name in kinds]
    for task in data["tasks"]:
        task["priority"] = draw(st.sampled_from([1, 1, 2, 5]))
        task["equipment"] = {name: draw(st.sampled_from([1, 1, 0, 2])) for name in kinds}
        if places and "min_split" not in task:
            task["end_location"] = draw(st.sampled_from([None, *places]))
    if places:
        data["travel"]["cost_per_minute"] = draw(st.sampled_from([0, 1, 2]))
    limits = data.get("shift_limits", [])
    if not any("min" in limit for limit in limits):  # or else there may be no plan at all
        for limit in limits:
            limit["hard"] = bool(limit.keys() & {"max", "max_share"})
    return cpshift.parse_scenario(data)


class _Maker:
    def __init__(self, draw, tick, origin, tiny):
        self.draw, self.tick, self.origin, self.tiny = draw, tick, origin, tiny

    def ticks(self, low, high):
        return self.tick * self.draw(st.integers(low, high))

    def moment(self, minutes):
        return self.origin + timedelta(minutes=minutes)

    def some(self, **optional):
        return {k: self.draw(v) for k, v in optional.items() if self.draw(st.integers(0, 2)) == 2}

    def tasks(self, places):
        tasks, seats = [], 5 if self.tiny else 30
        for n in range(self.draw(st.integers(2, 4 if self.tiny else 12))):
            start = self.ticks(1, 14)
            task = {
                "id": f"t{n}",
                "start": self.moment(start),
                "latest_start": self.moment(start + self.ticks(0, 3)),
                "length": self.ticks(1, 6),
                "location": f"p{self.draw(st.integers(0, places - 1))}",
                **self.some(
                    workers=st.integers(1, max(1, min(seats, 4))),
                    qualifications=names,
                    max_overlap=st.integers(1, 2 * self.tick),
                    subcrew=st.sampled_from("xy"),
                ),
            }
            task |= self.some(crew=st.sampled_from("uv"))
            if "crew" not in task:
                task |= self.some(min_split=st.integers(2 * self.tick, 3 * self.tick))
            seats -= task.get("workers", 1)
            tasks += [task] if seats >= 0 else []
        return tasks

    def shift_type(self, n):
        start, length = self.moment(self.ticks(0, 6)), self.ticks(8, 22)
        kind = {"id": f"k{n}", "start": f"{start:%H:%M}", "length": length, "breaks": []}
        kind["cost"] = self.draw(st.integers(1 if self.tiny else 0, 12))
        free = self.ticks(0, 3)
        for _ in range(self.draw(st.integers(0, 2 if self.tiny else 3))):
            rule = {"earliest": free, "length": self.ticks(1, 2), "gap_before": self.ticks(0, 2)}
            rule["latest"] = free + rule["gap_before"] + self.ticks(0, 3)
            free += rule["gap_before"] + rule["length"] + self.ticks(0, 2)
            kind["breaks"] += [rule] if free <= length else []
        kind |= self.some(qualifications=names)
        if self.draw(st.integers(0, 4)) == 4:
            step = self.ticks(1, 3)
            last = start + timedelta(minutes=step)
            kind |= {"step": step, "max_length": length + step, "cost_per_hour": 60}
            kind |= {"latest_start": f"{last:%H:%M}"} if last.day == start.day else {}
        if not self.tiny:
            kind |= self.some(days=st.sampled_from([["mon", "sat"], ["tue", "sun", "mon"]]))
        return kind

    def qualifications(self):
        name = st.sampled_from(QUALIFICATIONS)
        limit = st.fixed_dictionaries({"qualification": name, "max": st.integers(0, 2)})
        return self.some(
            max_per_shift=st.integers(1, 2),
            incompatible=st.just([["a", "b"]]),
            limits=st.lists(limit, max_size=2),
            preferences=st.just([{"qualifications": ["a", "c"], "preference": 0.25}]),
        )

    def limit(self, n, ids):
        return {
            "id": f"limit{n}",
            "shift_types": self.draw(st.lists(st.sampled_from(ids), min_size=1, unique=True)),
            **self.some(
                min=st.just(1),
                max=st.integers(1, 2),
                min_share=st.sampled_from([0.3, 0.5]),
                max_share=st.sampled_from([0.5, 0.7]),
            ),
        }
