"""A variant of a scenario, from a file that holds only what differs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from cpshift.io.documents import VARIANT, read_document
from cpshift.model.errors import InputError, suggestion
from cpshift.model.extension import Extension, models_in
from cpshift.model.scenario import Scenario

_LISTS = dict.fromkeys(["tasks", "shift_types", "shift_limits", "premiums"], "id")
_LISTS["rules"] = "rule"


def load_variant(
    path: str | PathLike[str], scenario: Scenario, *, plugins: Iterable[object] = ()
) -> Scenario:
    """The scenario with the file's changes. Unless that gives it a name, it has the file's."""
    document = read_document(file := Path(path), VARIANT, scenario, plugins=plugins)
    if not isinstance(changes := document.data, dict) or document.is_plan or document.is_roster:
        raise InputError(["it is no variant; give those keys of a scenario that differ"], str(file))
    edits = {verb: changes.pop(verb, {}) for verb in ("remove", "add")}
    data = scenario.model_dump(mode="json", exclude_defaults=True)
    name = changes.get("name") or file.name.partition(".")[0] or file.name
    data = _merged(data, changes | {"name": name})
    labels = _LISTS | dict.fromkeys(_lists_with_ids(document.extension), "id")
    if problems := [text for verb in edits for text in _edit(data, verb, edits[verb], labels)]:
        raise InputError(problems, str(file))
    document.data = data
    return document.scenario(scenario)


def _lists_with_ids(extension: Extension) -> Iterator[str]:
    """The keys of the features' lists of records that have an id."""
    fields = extension.model(Scenario).model_fields
    for key in extension.owners(Scenario):
        if any("id" in model.model_fields for model in models_in(fields[key].annotation)):
            yield key


def _merged(old: Any, new: Any) -> Any:
    """Objects are merged, null removes a key, and all else is replaced (RFC 7386)."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    kept = (key for key in old | new if new.get(key, old) is not None)
    return {key: _merged(old.get(key), new[key]) if key in new else old[key] for key in kept}


def _edit(
    data: dict[str, Any], verb: str, lists: object, labels: Mapping[str, str]
) -> Iterator[str]:
    """Adds or removes items, and yields what is wrong. `labels` has the key that names an item."""
    if not isinstance(lists, dict):
        yield f'{verb}: give an object, like {{"shift_types": [...]}}'
        return
    for key, items in lists.items():
        present = data.get(key, [])
        if key not in labels:
            yield f"{verb}.{key}: unknown key; {suggestion(key, labels)}"
        elif not (isinstance(items, list) and isinstance(present, list)):
            yield f"{verb}.{key}: give a list, in square brackets"
        elif verb == "add":
            data[key] = present + items
        else:
            names = [str(one.get(labels[key])) if isinstance(one, dict) else "" for one in present]
            gone = list(map(str, items))
            for name in (name for name in gone if name not in names):
                yield f"remove.{key}: there is no {name!r}; {suggestion(name, names)}"
            data[key] = [one for one, name in zip(present, names, strict=True) if name not in gone]
