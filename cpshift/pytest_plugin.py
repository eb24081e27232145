"""The pytest plugin, whose fixture `cpshift_check` makes a site's property test one line.

pytest loads this module in every run in an environment that has cpshift, whatever is being tested.
So it imports the rest of cpshift only once the fixture is used.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from cpshift.api.rules import Rule
    from cpshift.model.scenario import Scenario
    from cpshift.testing import Report

_REMARKS = "cpshift"  # names the property of a test's report, which also reaches us from xdist


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("cpshift", "property tests of cpshift rules")
    group.addoption(
        "--cpshift-examples", type=int, metavar="N", help="Scenarios for each cpshift_check."
    )
    group.addoption(
        "--cpshift-seed", type=int, default=0, metavar="N", help="Draws other scenarios."
    )


@pytest.fixture
def cpshift_check(request: pytest.FixtureRequest, tmp_path: Path) -> Callable[..., Report]:
    """Property-tests rules: `cpshift_check(*rules)` or `cpshift_check(scenario="site.xlsx")`."""
    from cpshift.testing.runner import EXAMPLES, unused_name
    from cpshift.testing.sites import check_site

    def check(
        *rules: Rule | type[Rule],
        scenario: Scenario | str | PathLike[str] | None = None,
        plugins: Iterable[object] = (),
        examples: int = EXAMPLES,
        allow_uncovered: bool = False,
    ) -> Report:
        __tracebackhide__ = True
        asked = request.config.getoption("--cpshift-examples")
        try:
            report = check_site(
                rules,
                scenario,
                plugins,
                examples=examples if asked is None else asked,
                seed=request.config.getoption("--cpshift-seed"),
                allow_uncovered=allow_uncovered,
                save_as=unused_name(tmp_path / "failing-scenario.json"),
            )
        except AssertionError as failure:
            raise failure.with_traceback(None) from None  # the kit's own frames tell a site nothing
        request.node.user_properties += [(_REMARKS, line) for line in report.remarks()]
        return report

    return check


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    """Shows what passed but deserves a look, such as a rule that no example broke."""
    for report in terminalreporter.stats.get("passed", []):
        properties = getattr(report, "user_properties", [])
        if remarks := [one[1] for one in properties if one[0] == _REMARKS]:
            terminalreporter.section(f"cpshift: {report.nodeid}", sep="-")
            terminalreporter.line("\n".join(remarks))
