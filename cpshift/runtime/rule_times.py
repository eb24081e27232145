"""How much of a search's time each site rule takes, over all workers."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Mapping

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import take_rule_seconds
from cpshift.model.plan import RuleTime


class RuleTimes:
    """`plugins` are this process's. What their rules took before now is no part of this search."""

    def __init__(self, plugins: Plugins) -> None:
        self._plugins = plugins
        self._began = time.monotonic()
        self._seconds: dict[str, float] = defaultdict(float)  # by a rule's label
        self._workers = {0}
        take_rule_seconds(plugins)

    def add(self, worker: int, seconds: Mapping[str, float]) -> None:
        self._workers.add(worker)
        for label, more in seconds.items():
            self._seconds[label] += more

    def so_far(self) -> list[RuleTime]:
        """In the order of the labels, which does not depend on the times."""
        self.add(0, take_rule_seconds(self._plugins))
        spent = (time.monotonic() - self._began) * len(self._workers)
        declared = {
            one.label for one in self._plugins.bound_rules.values() if one.limits is not None
        }
        return [
            RuleTime(
                rule=label,
                seconds=round(seconds, 3),
                share=round(seconds / max(spent, seconds), 3),
                declared=label in declared,
            )
            for label, seconds in sorted(self._seconds.items())
        ]
