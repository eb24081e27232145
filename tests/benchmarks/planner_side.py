"""How long a planner waits for hub-week's workbook and report, and for help."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from measure import SCENARIOS, table

import cpshift

# Scrolls 40 pixels a frame, and gives the milliseconds between frames.
SCROLL = """async () => {
    const gaps = [];
    let last = await new Promise(requestAnimationFrame);
    for (let frame = 0; frame < 60; frame++) {
        gantt.scrollTop += 40;
        const now = await new Promise(requestAnimationFrame);
        gaps.push(now - last);
        last = now;
    }
    return gaps;
}"""
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def seconds(action):
    def once():
        began = time.monotonic()
        action()
        return time.monotonic() - began

    return f"{median(once() for _ in range(5)):.2f} s"


def python(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def in_the_browser(path):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        yield (
            "Opening its report",
            seconds(lambda: (page.goto(path.as_uri()), page.evaluate(PAINTED))),
        )
        for label, day in [("one day", "0"), ("all days", "all")]:
            page.select_option("#day", day)
            page.evaluate(f"gantt.scrollTop = 0; gantt.scrollIntoView(); {PAINTED}")
            gaps = page.evaluate(SCROLL)
            yield (
                f"A frame while scrolling {label}",
                f"{median(gaps):.0f} ms, at worst {max(gaps):.0f}",
            )


def planner_side(options):
    scenario = cpshift.load_scenario(SCENARIOS / "hub-week.json.gz")
    with tempfile.TemporaryDirectory() as folder:
        book, page = Path(folder, "hub.xlsx"), Path(folder, "hub.html")
        cpshift.save_scenario(scenario, book)
        cpshift.write_report(scenario, cpshift.solve(scenario, steps=0), page)
        read = python("-c", "import cpshift, sys; cpshift.load_scenario(sys.argv[1])", book)
        rows = [
            ("`cpshift --help`", seconds(python("-m", "cpshift", "--help"))),
            ("Reading hub-week from a workbook, start-up included", seconds(read)),
        ]
        table(["What", "Median"], [*rows, *in_the_browser(page)])
