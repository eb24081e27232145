"""Invented flight schedules, and what is read from them in short."""

import warnings

import cpshift

STANDARDS = [
    {"id": "in", "kind": "arrival", "start": 0, "length": 10},
    {"id": "out", "start": 0, "length": 10},
]


def station(timezone="Europe/Berlin", standards=STANDARDS):
    shifts = [{"id": "day", "start": "05:00", "length": 480, "cost": 80}]
    return cpshift.parse_scenario(
        {"timezone": timezone, "shift_types": shifts, "standards": standards}
    )


def load(folder, text, name="f.csv", timezone="Europe/Berlin", **flags):
    """The flights, and the text of the warnings. In `text`, ` / ` divides the lines too."""
    if text is not None:
        (folder / name).write_text(text.replace(" / ", "\n"), encoding="utf-8")
    with warnings.catch_warnings(record=True, action="always") as caught:
        flights = cpshift.load_flights(folder / name, station(timezone), **flags)
    return flights, "\n".join(str(one.message) for one in caught)


def in_short(flights):
    """Like `XY102 A 15 08:10 >XY103, XY103 D 15 08:55`, with the day of the month."""
    parts = []
    for one in sorted(flights, key=lambda one: one.time.replace(tzinfo=None)):
        sides = ("A", one.arrival), ("D", one.departure)
        times = [f"{mark} {time:%d %H:%M}" for mark, time in sides if time]
        onward = [f">{one.onward.flight}"] if one.onward else []
        parts.append(" ".join([one.flight, *times, *onward]))
    return ", ".join(parts)


def record(**texts):
    """An SSIM record, with each text from its column on, as in `c37="HAM"`."""
    line = [" "] * 200
    for column, text in texts.items():
        at = int(column[1:]) - 1
        line[at : at + len(text)] = text
    return "".join(line)


def leg(
    number=101,
    period="15MAR2715MAR27",
    days="1234567",
    start="HAM 0630 +0100",
    end="OPO 0905 +0000",
    airline="XY",
    sequence=1,
    **more,
):
    """`start` and `end` are each an airport, a time and a UTC variation."""
    (origin, leaves, ahead), (destination, lands, there) = start.split(), end.split()
    fields = {
        "c1": f"3 {airline:<3}{number:>4}01{sequence:02}J{period}{days}",
        "c37": f"{origin}{leaves}{leaves}{ahead}  {destination}{lands}{lands}{there}  320",
    }
    return record(**fields | more)


def ssim(*legs, mode="L", validity="01MAR2731MAR27"):
    head = [record(c1="1AIRLINE STANDARD SCHEDULE DATA SET"), "0" * 200]
    return "\n".join([*head, record(c1=f"2{mode}XY", c15=validity), *legs, record(c1="5 XY"), ""])
