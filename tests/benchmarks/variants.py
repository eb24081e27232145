"""Strategies that leave one thing out, and the thesis's plain method."""

from cpshift import hookimpl
from cpshift.search import Lns, Strategy
from cpshift_plugins.strategies.auto import Auto

RELEASES = ["related", "shift", "string"]


def annealing(name, **options):
    def search(self, run):
        Lns(run, **options).anneal(run.budget)

    return type(name, (Strategy,), {"name": name, "search": search})


class Thesis(Strategy):
    """Descent with its two releases, and up to 8 discrepancies in every step."""

    name = "thesis"

    def search(self, run):
        Lns(run, releases=["related", "shift"], discrepancies=8).polish(run.budget)


class NoRecombining(Auto):
    name = "auto-without-recombining"

    def _recombine(self, run):
        pass


VARIANTS = [
    *(annealing(f"without-{x}", releases=[y for y in RELEASES if y != x]) for x in RELEASES),
    annealing("without-lds", discrepancies=0),
    annealing("always-lds-1", discrepancies=1),
    Thesis,
    NoRecombining,
]


@hookimpl
def cpshift_strategies():
    return VARIANTS
