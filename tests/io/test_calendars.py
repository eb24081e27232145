"""Calendars, read by a parser that follows RFC 5545 and shares nothing with the writer."""

import re
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from support.build import LUNCH, shift_type
from support.rosters import lines, named, on

pytestmark = pytest.mark.filterwarnings("error::cpshift.InputWarning")
TEXT = re.compile(r"(?:[^\x00-\x08\x0a-\x1f\x7f\\;,]|\\[\\;,nN])*")  # 3.3.11
LOCAL, UTC = r"\d{8}T\d{6}", r"\d{8}T\d{6}Z"  # 3.3.5
REQUIRED = {  # 3.6, 3.6.1 and 3.6.5
    "VCALENDAR": {"PRODID", "VERSION"},
    "VEVENT": {"UID", "DTSTAMP", "DTSTART"},
    "VTIMEZONE": {"TZID"},
    "STANDARD": {"DTSTART", "TZOFFSETFROM", "TZOFFSETTO"},
}
VALUES = {
    "DTSTAMP": UTC,
    "DTSTART": f"{LOCAL}Z?",
    "DTEND": f"{LOCAL}Z?",
    "SEQUENCE": r"\d+",
    "VERSION": r"2\.0",
}


def components(file):
    """Each component's properties, with its kind under BEGIN. The calendar itself comes first."""
    content = file.read_bytes()
    assert content.endswith(b"\r\n")
    for line in content.split(b"\r\n"):
        assert len(line) <= 75  # 3.1, in octets
        line.decode()  # no fold lies within a character
    found, open_ones = [], []
    for line in re.sub(r"\r\n[ \t]", "", content.decode()).split("\r\n")[:-1]:
        name, value = re.fullmatch(r"([A-Z-]+):(.*)", line).groups()  # no TZID to be defined
        assert re.fullmatch(VALUES.get(name, TEXT), value), line
        if name == "BEGIN":
            found.append({})
            open_ones.append(found[-1])
        assert name not in open_ones[-1]
        open_ones[-1][name] = value
        if name == "END":
            closed = open_ones.pop()
            assert closed["BEGIN"] == value
            assert REQUIRED[value] <= closed.keys()
    assert (open_ones, found[0]["BEGIN"]) == ([], "VCALENDAR")
    assert len(found) > 1  # 3.6: at least one component
    return found


def events(file):
    return [one for one in components(file) if one["BEGIN"] == "VEVENT"]


def states(file):
    return [(one["SUMMARY"], int(one["SEQUENCE"]), one.get("STATUS")) for one in events(file)]


def publish(folder, rows, **more):
    days = len(next(iter(rows.values())).split())
    return cpshift.write_calendars(named(list(rows), days, **more), lines(*rows.values()), folder)


def test_times_are_real_and_names_are_safe(tmp_path):
    rows = {"A": "N -", "a": "- -", "../x": "- -", "con": "- -"}

    files = publish(tmp_path / "out", rows, first_day="2013-03-30", timezone="Europe/Berlin")

    assert sorted(files) == sorted((tmp_path / "out").iterdir())
    assert len({file.name.lower() for file in files} - {"con.ics"}) == 4
    (event,) = events(files[0])
    assert (event["DTSTART"], event["DTEND"]) == ("20130330T210000Z", "20130331T050000Z")


def test_without_a_zone_times_are_local(tmp_path):
    (file,) = publish(tmp_path, {"A": "E"}, first_day="2013-03-30")
    assert events(file)[0]["DTSTART"] == "20130330T060000"


def test_a_person_without_shifts_has_a_valid_calendar_without_events(tmp_path):
    (file,) = publish(tmp_path, {"A": "- -"})
    assert [one["BEGIN"] for one in components(file)] == ["VCALENDAR", "VTIMEZONE", "STANDARD"]


def test_a_name_is_escaped_and_on_one_line(tmp_path):
    scenario = named([{"id": "A", "name": "Ramp\r\nlead"}], 1, name="Gate; 1, 2\\3")
    (file,) = cpshift.write_calendars(scenario, lines("E"), tmp_path)
    assert components(file)[0]["X-WR-CALNAME"] == r"Gate\; 1\, 2\\3: Ramp lead"


ODD = st.text(
    st.sampled_from('aAN2C%\n\r\t\0\x85\u2028 ,;:\\"/.\u00df\u0131\U0001f6eb'), min_size=1
)


@settings(max_examples=30)
@given(st.lists(ODD, min_size=2, max_size=3, unique=True), ODD, st.integers(1, 20))
def test_any_names_give_valid_files_that_a_second_run_leaves_as_they_are(
    tmp_path_factory, people, text, repeats
):
    folder, text = tmp_path_factory.mktemp("odd"), text * repeats
    scenario = named(
        people, 1, [shift_type(text, breaks=[LUNCH])], {"shifts_needed": {text: [0] * 7}}, name=text
    )
    roster = cpshift.Roster(lines=[[text]] * len(people))

    files = cpshift.write_calendars(scenario, roster, folder)
    before = [file.read_bytes() for file in files]

    assert len({file.name.casefold() for file in files}) == len(people)
    assert len({events(file)[0]["UID"] for file in files}) == len(people)
    assert cpshift.write_calendars(scenario, roster, folder) == files
    assert [file.read_bytes() for file in files] == before
    cpshift.write_calendars(scenario, lines(*"-" * len(people)), folder)
    assert {events(file)[0]["STATUS"] for file in files} == {"CANCELLED"}


def test_the_sequence_rises_only_when_an_event_changes(tmp_path):
    (file,) = publish(tmp_path, {"A": "E E E -"})
    uids = [event["UID"] for event in events(file)]
    for _ in range(2):
        publish(tmp_path, {"A": "E L - N"})
        cancelled = "Cancelled: E", 1, "CANCELLED"
        assert states(file) == [("E", 0, None), ("L", 1, None), cancelled, ("N", 0, None)]
    publish(tmp_path, {"A": "E L E N"})
    assert states(file)[2] == ("E", 2, None)
    assert [event["UID"] for event in events(file)][:3] == uids


def test_all_is_cancelled_for_one_without_shifts_and_for_one_who_has_left(tmp_path):
    files = publish(tmp_path, {"A": "E", "B": "E"})
    with pytest.warns(cpshift.InputWarning, match="B.ics: its person is not on the staff"):
        assert publish(tmp_path, {"A": "-"}) == files
    assert [states(file) for file in files] == [[("Cancelled: E", 1, "CANCELLED")]] * 2
    assert publish(tmp_path, {"A": "-"}) == files[:1]


def test_the_next_period_leaves_earlier_events(tmp_path):
    files = publish(tmp_path, {"A": "E E", "B": "E -"})
    publish(tmp_path, {"A": "L L"}, first_day=on(1))
    assert states(files[0]) == [("E", 0, None), ("L", 1, None), ("L", 0, None)]
    assert states(files[1]) == [("E", 0, None)]


def test_a_file_stays_with_its_person(tmp_path):
    upper, lower = publish(tmp_path, {"A": "-", "a": "L"})
    assert publish(tmp_path, {"a": "L", "A": "-"}) == [lower, upper]
    with warnings.catch_warnings(action="ignore"):
        (lookalike, _) = publish(tmp_path, {lower.stem: "N"})
    assert lookalike not in (lower, upper)


def test_a_file_without_owner_and_sequence_is_updated(tmp_path):
    """Release 0.1.0 wrote neither."""
    (file,) = publish(tmp_path, {"A": "E E"})
    file.write_bytes(re.sub(rb"(SEQUENCE|X-CPSHIFT-PERSON):.*\n", b"", file.read_bytes()))
    assert publish(tmp_path, {"A": "E -"}) == [file]
    assert states(file) == [("E", 0, None), ("Cancelled: E", 1, "CANCELLED")]


def test_a_foreign_file_is_left_alone(tmp_path):
    (tmp_path / "A.ics").write_text("birthdays")
    (file,) = publish(tmp_path, {"A": "E"})
    assert (states(file), (tmp_path / "A.ics").read_text()) == ([("E", 0, None)], "birthdays")


def test_a_damaged_file_is_named_and_nothing_is_written(tmp_path):
    first, second = publish(tmp_path, {"A": "E", "B": "E"})
    second.write_bytes(second.read_bytes()[:-40])
    with pytest.raises(cpshift.InputError, match=r"B\.ics: it is damaged"):
        publish(tmp_path, {"A": "L", "B": "L"})
    assert states(first) == [("E", 0, None)]


def test_no_calendar_is_written_of_an_illegal_roster(tmp_path):
    with pytest.raises(cpshift.InputError, match="not valid"):
        publish(tmp_path, {"A": "L E - - - - -"}, roster={"min_rest": 600})

    assert list(tmp_path.iterdir()) == []
