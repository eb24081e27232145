import pytest

from cpshift.model.task_labels import task_labels
from support.build import scenario, task


@pytest.mark.parametrize(
    ("name", "more", "flight", "kind", "title"),
    [
        ("UA12-0708-load", {}, "UA12", "load", "UA12 load"),
        ("UA12-0708-load-2", {"qualifications": ["ramp"]}, "UA12", "load", "UA12 load-2"),
        ("U2 8412 push back", {}, "U2 8412", "push back", "U2 8412 push back"),
        ("DLH400_fuel", {}, "DLH400", "fuel", "DLH400 fuel"),
        ("7", {"attributes": {"flight": "XY1", "Task Type": "tow"}}, "XY1", "tow", "XY1 tow (7)"),
        (
            "UA12-0708-0900-load",
            {"attributes": {"flight": "UA12-0708-0900", "standard": "load"}},
            "UA12",
            "load",
            "UA12 load",
        ),
        (
            "0708-check-in-3-0900",
            {"attributes": {"standard": "check-in"}},
            "",
            "check-in",
            "check-in 3",
        ),
        ("DL-desk2-0708-0900", {"qualifications": ["DL"]}, "", "DL", "DL-desk2"),
        ("bag-hall-2013-07-08", {}, "", "bag-hall", "bag-hall"),
        ("sweep-17", {}, "", "sweep", "sweep-17"),
        ("T17", {}, "", "", "T17"),
        ("T17-2", {}, "", "", "T17-2"),
    ],
)
def test_the_flight_and_the_kind_come_from_what_the_task_has(name, more, flight, kind, title):
    label = task_labels(scenario([task(name, "09:00", 10, **more)]))[name]

    assert (label.flight, label.kind, label.title) == (flight, kind, title)
