"""Scenarios with the fields that plugins bring. See `cpshift.model.extension` for the means."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from functools import lru_cache

from cpshift.api.features import Feature
from cpshift.api.manager import Plugins
from cpshift.model import parsing
from cpshift.model.extension import Extension, extension_of
from cpshift.model.scenario import Scenario


def parse_scenario(
    data: object, source: str | None = None, *, plugins: Iterable[object] = ()
) -> Scenario:
    """Raises `InputError` with all that is wrong. `source` names the data in its message.

    The result has the fields of the installed plugins and of the given ones. If `data` is a
    scenario already, it keeps the fields that it has.
    """
    return parsing.parse_scenario(data, source, extension_with(plugins, data))


def with_fields(scenario: Scenario, plugins: Iterable[object] = ()) -> Scenario:
    """The scenario with the plugins' fields. Unlike `parse_scenario`, it audits nothing."""
    extension = extension_with(plugins, scenario)
    data = extension.ready(scenario)
    return scenario if data is scenario else parsing.well_formed_scenario(data, extension)


def extension_with(plugins: Iterable[object], data: object = None) -> Extension:
    """For the installed plugins, the given ones, and those that `data` was read with."""
    if not isinstance(plugins, Plugins) and not (plugins := list(plugins)):
        return extension_of(data, _installed_features(tuple(sys.path)))
    return extension_of(data, Plugins.of(plugins).features)


@lru_cache(maxsize=1)
def _installed_features(search_path: tuple[str, ...]) -> list[type[Feature]]:
    """Finding them takes longer than reading a small scenario, so it is done once for a path."""
    return Plugins().features
