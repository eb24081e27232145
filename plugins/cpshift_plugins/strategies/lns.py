"""The strategy `lns`."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.search import Lns, Run, Strategy


class PlainLns(Strategy):
    """Large neighbourhood search on the constraint kernel, and nothing else."""

    name = "lns"

    def search(self, run: Run) -> None:
        Lns(run).anneal(run.budget)


@hookimpl
def cpshift_strategies() -> list[type[Strategy]]:
    return [PlainLns]
