"""The command `plugins`."""

from __future__ import annotations

from itertools import groupby

from cpshift.cli.options import PluginFiles


def plugins(plugin: PluginFiles = None) -> None:
    """List the rules, constraints and strategies that plugins provide."""
    from cpshift.search.solver import list_plugins

    offers = list_plugins(plugin or [])
    width = max((len(offer.name) for offer in offers), default=0) + 2
    sections = []
    for kind, group in groupby(offers, lambda offer: offer.kind):
        rows = [f"{offer.name:<{width}}{offer.summary}  [{offer.plugin}]" for offer in group]
        sections.append("\n  ".join([f"{kind.replace('_', ' ').capitalize()}:", *rows]))
    print(*sections, sep="\n\n")
