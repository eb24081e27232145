"""Finds and replaces the names in plain data, which may be malformed, by dotted paths.

In a path, `*` stands for each item of a list or value of an object, and `@` for each key.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from cpshift.model.flaws import Place


def names_at(data: object, paths: Iterable[str]) -> Iterator[tuple[Place, str]]:
    """Each text that one of the paths leads to, with its place."""
    for path in paths:
        found: list[tuple[Place, object]] = [((), data)]
        for step in path.split("."):
            found = [
                ((*place, key), key if step == "@" else child)
                for place, value in found
                for key, child in _children(value, step)
            ]
        yield from ((place, value) for place, value in found if isinstance(value, str))


def renamed(data: Any, paths: Iterable[str], rename: Callable[[str], str]) -> Any:
    """The data with other names at these paths. What changes is copied, and `data` is kept."""
    for path in paths:
        data = _renamed(data, path.split("."), rename)
    return data


def _renamed(value: Any, steps: Sequence[str], rename: Callable[[str], str]) -> Any:
    if not steps:
        return rename(value) if isinstance(value, str) else value
    if steps[0] == "@" and isinstance(value, dict):
        again = {_renamed(key, (), rename): item for key, item in value.items()}
        return again if len(again) == len(value) else value  # or else one entry would be lost
    copy = None
    for key, child in _children(value, steps[0]):
        if (new := _renamed(child, steps[1:], rename)) is not child:
            if copy is None:
                copy = dict(value) if isinstance(value, dict) else list(value)
            copy[key] = new
    return value if copy is None else copy


def _children(value: object, step: str) -> Iterable[tuple[Any, Any]]:
    if isinstance(value, dict):
        if step in ("*", "@"):
            return value.items()
        return [(step, value[step])] if step in value else []
    return enumerate(value) if step == "*" and isinstance(value, list | tuple) else []
