"""What the tests of site rules import. See docs/how-to/test-rules.md."""

from cpshift.testing.builders import (
    assert_passes,
    assert_violates,
    line,
    pause,
    shift,
    task,
    violations,
)
from cpshift.testing.results import Report, RuleCheckError
from cpshift.testing.runner import check_rules
from cpshift.testing.strategies import rule_sets, scenarios, shifts

__all__ = [
    "Report",
    "RuleCheckError",
    "assert_passes",
    "assert_violates",
    "check_rules",
    "line",
    "pause",
    "rule_sets",
    "scenarios",
    "shift",
    "shifts",
    "task",
    "violations",
]
