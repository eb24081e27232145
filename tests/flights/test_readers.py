"""The hook `cpshift_readers`, and what any reader does with a damaged file."""

import random
from datetime import date, datetime

import pytest

import cpshift
from cpshift.api.manager import Plugins
from support.command import cpshift as run
from support.schedules import in_short, leg, load, record, ssim, station


def plugin(rows, disabled=()):
    class Mine(cpshift.ScheduleReader):
        name = "mine"

        @classmethod
        def recognises(cls, name, start):
            return start.startswith(b"MINE")

        def rows(self, content):
            return rows(self)

    class Site:
        @cpshift.hookimpl
        def cpshift_readers(self):
            return [Mine]

        @cpshift.hookimpl
        def cpshift_disabled(self):
            return disabled

    return [Site()]


def test_a_reader_s_rows_are_read_as_a_table_s_are(tmp_path):
    def rows(reader):
        reader.doubts.append(f"asked for {sorted(reader.stations)}")
        ends = {"from": "OPO", "to": "HAM", "reg": "D-A"}
        yield {"flight": "XY2", "STA (UTC)": datetime(2027, 3, 15, 7), **ends}
        yield {"flight": "XY3", "STD": "2027-03-15 09:00", "from": "HAM", "reg": "D-A", "crew": 5}

    flights, said = load(tmp_path, "MINE", station="HAM", plugins=plugin(rows))

    assert in_short(flights) == "XY2 A 15 08:00 >XY3, XY3 D 15 10:00"
    assert ("asked for ['EDDH', 'HAM']" in said, "'crew'" in said) == (True, True)


def refuse(_):
    raise cpshift.InputError(["line 3 is odd; mend it"])


@pytest.mark.parametrize(
    ("rows", "error", "text"),
    [
        (lambda _: 1 / 0, cpshift.PluginError, "plugin Site: reader mine failed on .*ZeroDivision"),
        (lambda _: ["XY1"], cpshift.PluginError, "give a dict for each row"),
        (refuse, cpshift.InputError, "f.csv: line 3 is odd"),
        (lambda _: [{"line": 7, "flight": "XY1", "STD": "soon"}], cpshift.InputError, "row 7"),
    ],
)
def test_a_fault_is_blamed_on_the_reader_or_on_the_file(tmp_path, rows, error, text):
    with pytest.raises(error, match=text):
        load(tmp_path, "MINE", plugins=plugin(rows))


def test_the_built_in_reader_can_be_disabled(tmp_path):
    with pytest.raises(cpshift.InputError, match="found no header"):
        load(tmp_path, ssim(leg()), station="HAM", plugins=plugin(None, ["readers:ssim"]))


def test_the_command_says_how_it_understood_the_file(tmp_path):
    cpshift.save_scenario(station(), tmp_path / "s.json")
    (tmp_path / "f.csv").write_text(
        "Flt,Date,STD (UTC),Status,Zoll\nXY1,2027-03-15,0530,CNL,x\nXY1,2027-03-16,0530,,"
    )

    result = run("tasks", "f.csv", "s.json", "--to", "2027-03-15", "-o", "o.json", cwd=tmp_path)

    assert result.stdout.splitlines()[:5] == [
        "Read f.csv: a row for each flight at the station",
        "  Columns: Flt = flight, Date, STD (UTC) = departure in UTC, Status",
        "  0 arrivals and 1 departure, with 0 turnarounds.",
        "  Left out: flights after 2027-03-15.",
        "  Passed over: the column 'Zoll'",
    ]
    assert "even for 1 cancelled flight; give --delayed" in result.stderr


SAMPLES = {
    "ssim": ssim(
        leg(7, "15MAR2722MAR27", start="OPO 1930 +0000", end="HAM 2330 +0100", c173="C12Y150"),
        leg(7, "15MAR2722MAR27", start="HAM 0030 +0100", sequence=2, c193="11", c36="2"),
        leg(9, "15MAR2700XXX00", airline="QQ", c138="XY    71", c149="L"),
        record(c1="4 QQ    90101J", c29="AB050HAMOPOXY    7"),
        mode="U",
    ),
    "legs": "Airline,Number,Date,Route,STD,STA,ATD,Arr delay,Reg,Diverted\n"
    "XY,101,2027-03-15,HAM-OPO,630,905,0640,5,D-A,0\nXY,102,2027-03-15,OPO-HAM,2200,0150+1,,,D-A,1",
    "movements": "Date;A/D;Flight;Time (UTC);Est;Status;Operated as;Config;Linked\n"
    "28.03.2027;A;XY2;0110;0130;Delayed;;C12Y150;XY3\n28.03.2027;D;XY3;02:55;;CNL;QQ1;180;",
    "series": "From,To,Days,Frequency rate,Arr flight,STA,Dep flight,STD,Night stop,Pax\n"
    "15MAR27,29MAR27,1.3.5..,2,XY8,22:40,XY1,06:30,1,90\n2027-03-15,,Mo-Fr,,XY2,0810Z,XY3,955,,",
}
SPLINTERS = [
    *'0123456789+-:.,;/ \n"ZAX',
    "\u0663",
    "²",
    "9" * 30,
    "00XXX00",
    "2999-12-31",
    "1900-01-01",
]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_schedule_is_read_or_refused(tmp_path, name, examples):
    draw, outcomes = random.Random(name), set()
    flags = {"station": "HAM", "last_day": date(2027, 3, 31), "plugins": Plugins()}
    for _ in range(2 * examples):
        text = SAMPLES[name]
        for _ in range(draw.randint(1, 3)):
            at = draw.choice([at for at, letter in enumerate(text) if letter not in " 0"])
            splinter = draw.choice(SPLINTERS)
            text = text[:at] + splinter + text[at + draw.choice([0, 1, 1, len(splinter), 5]) :]
        try:
            flights, _ = load(tmp_path, text, **flags)
            cpshift.make_tasks(flights, station(), delayed=True, plugins=flags["plugins"])
            outcomes.add("read")
        except cpshift.InputError as error:
            outcomes.add("refused" if error.problems else "refused without a word")

    assert outcomes == {"read", "refused"}
