"""The keyword arguments that the solving functions share. See docs/reference/python.md."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from cpshift.api.manager import Plugins
from cpshift.model.errors import InputError, suggestion
from cpshift.runtime.progress import Progress

DEFAULT_TIME_LIMIT = 30.0
_MOST_WORKERS = 256
_LONGEST_RUN = 10**8  # seconds
_LARGEST_NUMBER = 10**15  # of steps, and as a seed


class BasicOptions(TypedDict, total=False):
    time_limit: float | None
    steps: int | None
    seed: int
    workers: int | None
    cluster: str | None
    plugins: Iterable[object]
    on_progress: Callable[[Progress], object] | None
    stop: Callable[[], bool] | None


class ResultOptions(BasicOptions, total=False):
    gap: float
    on_result: Callable[[Any], object] | None


class StrategyOptions(ResultOptions, total=False):
    strategy: str


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of one search, checked. Times are on the monotonic clock."""

    began: float
    deadline: float
    plugins: Plugins
    steps: int | None = None
    seed: int = 0
    workers: int | None = None  # one, or else all that the cluster has
    cluster: str | None = None
    strategy: str = "auto"
    gap: float = 0
    verify: bool = False
    on_progress: Callable[[Progress], object] | None = None
    on_result: Callable[[Any], object] | None = None
    stop: Callable[[], bool] = bool


def settings_of(options: Mapping[str, Any], kind: type[Any]) -> Settings:
    """`kind` is the dictionary type that lists the options which are taken."""
    began = time.monotonic()
    for name in options.keys() - kind.__annotations__:
        raise TypeError(f"{name!r} is not an option; {suggestion(name, kind.__annotations__)}")
    given = {name: value for name, value in options.items() if value is not None}
    require_sane(given)
    seconds = given.pop("time_limit", math.inf if "steps" in given else DEFAULT_TIME_LIMIT)
    plugins = Plugins.of(given.pop("plugins", ()))
    return Settings(began=began, deadline=began + seconds, plugins=plugins, **given)


def require_sane(options: Mapping[str, Any]) -> None:
    ranges = {
        "time_limit": (0, _LONGEST_RUN, "a number of seconds, from 0 to 1e8"),
        "steps": (0, _LARGEST_NUMBER, "from 0 to 1e15"),
        "seed": (-_LARGEST_NUMBER, _LARGEST_NUMBER, "at most 15 digits"),
        "workers": (1, _MOST_WORKERS, f"from 1 to {_MOST_WORKERS}"),
        "gap": (0, math.nextafter(1, 0), "a share below 1, such as 0.01 for 1%"),
    }
    problems = [
        f"{name.replace('_', ' ')}: is {value}; give {remedy}"
        for name, (least, most, remedy) in ranges.items()
        if (value := options.get(name)) is not None and not least <= value <= most
    ]
    if problems:
        raise InputError(problems)
