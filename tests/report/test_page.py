"""The report in a real browser."""

import pytest

import cpshift
from support.build import LUNCH, ROOT, do, plan, rest, scenario, shift, shift_type, task, travel
from support.rosters import lines, named
from support.station import STAFF, STAFFED, STATION, UNSTAFFED, staffed, station

CASE = scenario(
    [
        task("load", "09:00", 60, location="A", attributes={"flight": "XY1"}),
        task("desk", "13:00", 120, min_split=30),
        task("night", "22:00", 30),
        task("next", "2013-07-09T09:00", 30),
    ],
    [shift_type(breaks=[LUNCH])],
    days=2,
    travel=travel([[0, 6], [6, 0]]),
    shift_limits=[{"id": "few", "max": 2}],
)
PLAN = plan(
    shift("S1", do("load", "09:00", 60), rest("12:00"), do("desk", "13:00", 60)),
    shift("S2", rest("12:00"), do("desk", "14:00", 60)),
    shift("S3", do("next", "2013-07-09T09:30", 30), rest("2013-07-09T12:00"), day="2013-07-09"),
)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report offline. It may neither fetch anything, nor log an error."""
    page, trouble = browser.new_page(offline=True, viewport={"width": 1400, "height": 900}), []
    page.on("pageerror", trouble.append)
    page.on("console", trouble.append)
    page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request))

    def show(case=CASE, shown=PLAN, **options):
        cpshift.write_report(case, shown, tmp_path / "page.html", **options)
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield show
    page.close()
    assert trouble == []


def names(page):
    return [text.split("day")[0] for text in page.locator(".rows .name").all_text_contents()]


def tip_of(page, selector):
    page.locator(selector).first.hover()
    return page.locator("#tip").inner_text()


def test_the_figures_are_the_checker_s(show):
    page = show()

    assert page.inner_text("#total") == f"{cpshift.check_plan(CASE, PLAN).cost.total:,.0f}"
    assert page.inner_text("#status") == "! The plan has 1 violation"
    assert page.inner_text("#gap") == "unknown"
    for expected in [
        "outside its window",
        "no shift could ever do this",
        "allows 2 shifts",
        "! over",
    ]:
        assert expected in page.inner_text("main")


def test_bars_lie_where_their_minutes_are(show):
    page = show()
    duty, trip, load, pause = (
        page.locator(f".rows .{kind}").first.bounding_box()
        for kind in ("duty", "travel", "task", "break")
    )

    def minutes(box):
        scale = 480 / duty["width"]
        return round((box["x"] - duty["x"]) * scale), round(box["width"] * scale)

    assert [minutes(box) for box in (trip, load, pause)] == [(54, 6), (60, 60), (240, 30)]


def test_hovering_gives_details_and_finds_the_other_parts(show):
    page = show()

    assert "09:00 to 10:00 (60 min)\nPlace A\nflight XY1" in tip_of(page, ".rows .task")
    assert "Part 1 of 2" in tip_of(page, ".rows .part")
    assert page.locator(".kin").count() == 2
    assert "120 on tasks, 12 travelling, 318 idle" in tip_of(page, ".rows .name:has(small)")
    assert "no shift could ever" in tip_of(page, ".rows .missed")
    assert "Workload 0\nStaff on duty 2" in tip_of(page, ".curve .lane")


def test_the_day_picker_search_and_zoom(show):
    page = show()
    assert names(page) == ["! Uncovered", "S1", "S2"]

    page.select_option("#day", "all")
    assert names(page) == ["! Uncovered", "S1", "S2", "! S3"]

    page.select_option("#day", index=1)
    page.fill("#search", "xy1")
    assert (names(page), page.inner_text("#found")) == (["S1"], "1 found")

    before = page.locator(".hit").bounding_box()["width"]
    page.fill("#zoom", "2")
    assert page.locator(".hit").bounding_box()["width"] == pytest.approx(4 * before, abs=1)


def test_a_team_s_shifts_stand_together_under_its_name(show):
    case = cpshift.load_scenario(ROOT / "scenarios" / "cabin-day.json.gz")
    solved = cpshift.solve(case, steps=0)

    page = show(
        case, solved.model_copy(update={"shifts": solved.shifts[::2] + solved.shifts[1::2]})
    )

    labels = page.evaluate(
        "[...document.querySelectorAll('.team')].map(r => !!r.querySelector('b'))"
    )
    assert labels == [True, False, False, False] * (len(solved.shifts) // 4)


def test_the_hours_follow_a_clock_change(show):
    night = [shift_type(start="00:00", length=240)]
    case = scenario(types=night, first_day="2013-10-27", timezone="Europe/Berlin")

    page = show(case, plan(shift("S1", day="2013-10-27")))

    assert page.locator(".hours i").all_text_contents() == ["00:00", "01:00", "02:00", "02:00"]


def test_all_text_stays_text(show):
    text = "</script><img src=x onerror=alert(1)><!--{{7*7}}&amp;'\"\u2028"
    case = scenario(
        [task(text, "09:00", 60, qualifications=[text], attributes={text: text}, workers=2)],
        [shift_type(text)],
        name=text,
        shift_limits=[{"id": text, "max": 0}],
    )

    page = show(case, plan(shift(text, do(text, "09:00", 60), type=text, team=text)))

    assert page.text_content("h1") == text
    assert text.strip() in tip_of(page, ".rows .task")
    assert page.locator("img").count() == 0


def test_a_bound_is_shown_only_for_the_scenario_that_it_was_proven_for(show):
    case = scenario([task("a", "09:00", 30)])
    solved = cpshift.solve(case)

    assert show(case, solved).inner_text("#gap") == "none"
    assert show(case, solved).locator(".chart .cost").count() == 1
    assert (
        show(scenario(case.tasks, [shift_type(), shift_type("k", cost=1)]), solved).inner_text(
            "#gap"
        )
        == "unknown"
    )


def test_printing_shows_every_row_within_the_page(show):
    page = show()
    page.fill("#zoom", "3")

    page.emulate_media(media="print")

    assert page.evaluate(
        "gantt.scrollWidth <= gantt.clientWidth + 1 && gantt.clientWidth <= innerWidth"
    )
    assert not page.is_visible("#search")


def test_an_empty_plan(show):
    assert show(scenario(), plan()).inner_text("#gantt") == "The plan has no shifts."


def test_a_design_shows_each_curve_and_who_serves_it(show):
    curves = {"desk": [0] * 8 + [1] * 4 + [0] * 12, "gate": [0] * 12 + [1] * 4 + [0] * 7 + [2]}
    case = scenario(demand={"step": 60, "curves": curves}, design={"under": 100})

    page = show(case, cpshift.design(case, steps=10))

    assert page.locator(".curve strong").all_text_contents() == ["desk", "gate"]
    assert page.locator(".rows .serve").all_text_contents() == ["desk", "gate"]
    assert "No shift can reach gate for 60 minutes from 2013-07-08 23:00" in page.inner_text("main")


def test_a_roster_is_a_calendar_with_its_coverage(browser, tmp_path):
    evil = "<img src=x onerror=alert(1)>"
    terms = {"shifts_needed": {"E": [2, 1, 0, 0, 0, 0, 0]}, "min_rest": 600}
    away = [{"person": "B", "first_day": "2013-07-14"}]
    case = named([{"id": "A", "name": evil}, "B"], roster=terms, absences=away)
    cpshift.write_roster_report(case, lines("E - - - - - -", "L E N - - - -"), tmp_path / "r.html")

    page = browser.new_page(offline=True)
    page.goto((tmp_path / "r.html").as_uri())

    assert page.locator("#lines th").all_inner_texts() == [evil, "B"]
    assert page.locator("#coverage .short").all_inner_texts() == ["1/2"]
    assert "rests 8 h, not 10" in page.locator("#lines .broken").get_attribute("title")
    assert [page.locator(f"#lines .{kind}").count() for kind in ("night", "absent")] == [1, 1]
    assert (page.locator("#met").inner_text(), page.locator("img").count()) == ("66.6%", 0)
    page.close()


def test_a_fragile_hand_over_is_marked_where_it_lies(show):
    starts = {"a": "09:00", "b": "09:30"}
    case = scenario([task(id, at, 30, attributes={"flight": id}) for id, at in starts.items()])
    tight = plan(shift("S1", *(do(id, at, 30) for id, at in starts.items())))
    late = [cpshift.Flight(flight="a", departure="2013-07-08T09:30", delay=12)]

    page = show(case, tight, simulation=cpshift.simulate(case, tight, late))

    mark, bar = (page.locator(f".rows .{kind}").last.bounding_box() for kind in ("fragile", "task"))
    assert mark["x"] + mark["width"] / 2 == pytest.approx(bar["x"], abs=2)
    assert "12 min late after a" in tip_of(page, ".rows .task >> nth=1")
    assert "Knock-on minutes\n12" in page.inner_text("#delays")


def test_only_a_valid_plan_that_covers_the_work_is_green(show):
    a, night = task("a", "09:00", 30), task("night", "23:00", 10)

    def headline(case):
        page = show(case, cpshift.solve(case))
        figures = page.locator(".headline dt + dd").all_inner_texts()[:3]
        return page.get_attribute("#status", "class"), figures, "optimal" in page.inner_text("dl")

    assert headline(scenario([a])) == ("good", ["none", "80", "none"], True)
    assert headline(scenario([a, night])) == (
        "bad",
        ["10 minutes in 1 seat", "80", "20,000"],
        False,
    )


def test_a_roster_of_a_plan_with_gaps_is_not_green(browser, tmp_path):
    case = named("A", 1, [shift_type()], tasks=[task("a", "09:00", 30), task("b", "23:00", 10)])
    planned = plan(shift("S1", do("a", "09:00", 30)))
    cpshift.write_roster_report(case, lines("day"), tmp_path / "r.html", plan=planned)

    page = browser.new_page(offline=True)
    page.goto((tmp_path / "r.html").as_uri())

    assert page.inner_text("#status") == "! The roster leaves work uncovered"
    assert page.locator(".good").count() == 0
    assert "task b, seat 1: 10 minutes are uncovered" in page.inner_text("main")
    page.close()


def rows_of(page, table):
    return [" ".join(text.split()) for text in page.locator(f".{table} tbody tr").all_inner_texts()]


def test_a_task_has_the_colour_of_its_kind_in_the_legend(show):
    page = show(STATION, STAFFED)
    paint = "all => all.map(one => getComputedStyle(one).background)"

    legend = page.locator(".legend .kind i").evaluate_all(paint)
    load, push, sweep = legend

    assert page.locator(".legend .kind").all_inner_texts() == ["load", "push", "sweep"]
    assert len({load, push, sweep}) == 3
    assert page.locator(".rows .task").evaluate_all(paint) == [load, push, load]


def test_the_view_by_flight_says_who_does_what_and_what_is_uncovered(show):
    page = show(STATION, cpshift.Plan(shifts=STAFFED.shifts[:2]))

    page.click("text=By flight")
    page.select_option("#day", "all")

    assert rows_of(page, "flights") == [
        "XY1 A load 09:00\u201309:40 Ada, Bo push 09:45\u201309:55 Ada",
        "! XY2 B load 10:00\u201310:40 ! 1 seat uncovered, 40 min",
    ]
    assert "no particular flight (1)" in page.inner_text("#lists")
    page.fill("#search", "bo")
    assert [row[:3] for row in rows_of(page, "flights")] == ["XY1"]


def test_a_flight_number_without_a_date_is_a_flight_on_each_day(show):
    starts = {"a": "09:00", "b": "10:00", "c": "2013-07-09T09:00"}
    tasks = [task(id, at, 10, attributes={"flight": "XY1"}) for id, at in starts.items()]
    page = show(scenario(tasks, days=2), plan())

    page.click("text=By flight")
    page.select_option("#day", "all")

    assert [row.count("uncovered") for row in rows_of(page, "flights")] == [2, 1]


def test_the_view_by_person_has_hours_against_contract_and_opens_to_the_tasks(show):
    page = show(STATION, staffed("P1", None, "P1"))

    page.click("text=By person")

    day = "08:00\u201316:00"
    assert rows_of(page, "people") == [
        "! Open shifts 1",
        f"Ada P1 {day} {day} 15 h · 5 h spare up to 20 h a week",
        "! Bo P2 away 0 h · 4 h under 4 to 10 h in all",
        "P3 0 h",
    ]
    page.click(".people >> text=Ada")
    assert "10:00\u201310:40 B\nXY2 load" in page.inner_text(".duties")


def test_only_views_with_something_to_show_are_offered(show):
    assert show(STATION, UNSTAFFED).locator(".views button").all_inner_texts() == [
        "By shift",
        "By flight",
    ]
    assert show(scenario([task("a", "09:00", 30)]), plan()).locator(".views").count() == 0


def test_names_and_flights_stay_text_in_every_view(show):
    text = "</script><img src=x onerror=alert(1)>"
    work = [task("a", "09:00", 30, attributes={"flight": text, "kind": text})]
    case = station([{"id": "P1", "name": text}, *STAFF[1:]], work)
    page = show(case, plan(shift("S1", do("a", "09:00", 30), rest("12:00"), person="P1")))
    page.fill("#search", "img")

    for view, times in (("By flight", 3), ("By person", 3)):
        page.click(f"text={view}")
        assert page.inner_text("#lists").count(text) == times
    assert page.locator("img").count() == 0


def test_no_view_is_wider_than_a_phone(show):
    page = show(STATION, STAFFED)
    page.set_viewport_size({"width": 360, "height": 700})

    for view in ("By shift", "By flight", "By person"):
        page.click(f"text={view}")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_roster_of_a_plan_shows_the_plan_s_flights_with_its_own_people(browser, tmp_path):
    roster = lines("- day", "day -", "- -")
    cpshift.write_roster_report(STATION, roster, tmp_path / "r.html", plan=STAFFED)
    page = browser.new_page(offline=True)
    page.goto((tmp_path / "r.html").as_uri())

    page.click("text=By flight")

    assert "Bo, S2 (open)" in rows_of(page, "flights")[0]
    assert (
        page.locator("#lines .contract").all_inner_texts()[0] == "12.5 h spare\nup to 20 h a week"
    )
    page.close()
