"""Describes rules and their parameters, from their docstrings and their JSON Schema."""

from __future__ import annotations

import inspect
import json
from collections.abc import Iterator, Sequence
from typing import Any

from cpshift.api.manager import Offer, blame
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rules import Rule, ShiftRule

# A rule that overrides one of these methods helps the search more than by its `check` alone.
_FASTER_FORMS = ("post", "follow", "most_weekly_hours")
_TYPES = {
    "integer": "whole number",
    "string": "text",
    "boolean": "true or false",
    "object": "mapping",
}


def scope(offer: Offer) -> str:
    """What the rule judges."""
    if issubclass(offer.provided, RosterRule):
        return "roster"
    return "shift" if issubclass(offer.provided, ShiftRule) else "plan"


def rule_page(offer: Offer) -> Iterator[str]:
    with blame(f"plugin {offer.plugin}: rule {offer.name} has no schema"):
        schema = offer.provided.model_json_schema()
    yield f"{offer.name} ({', '.join(_traits(offer))})\n"
    yield inspect.cleandoc(offer.provided.__doc__ or "")
    own = [key for key in schema["properties"] if key not in Rule.model_fields]
    yield "\nParameters:"
    yield from list(_fields(schema, own)) or ["  none"]
    for title, part in schema.get("$defs", {}).items():
        if "properties" in part:
            yield f"\n{title}:"
            yield from _fields(part, list(part["properties"]))
    yield "\nEvery rule takes:"
    yield from _fields(schema, list(Rule.model_fields))


def _traits(offer: Offer) -> Iterator[str]:
    rule = offer.provided
    yield f"{scope(offer)} rule"
    yield f"from plugin {offer.plugin}"
    if rule.monotone:
        yield "monotone"
    methods = [name for name in _FASTER_FORMS if hasattr(rule, name)]
    if any(getattr(rule, name) is not getattr(RosterRule, name) for name in methods):
        yield "has a faster form"


def _fields(schema: dict[str, Any], keys: Sequence[str]) -> Iterator[str]:
    for key in keys:
        field = schema["properties"][key]
        facts = [_type_of(field)]
        if key in schema.get("required", ()):
            facts.append("required")
        elif field.get("default") not in (None, [], {}) and "$ref" not in field:
            facts.append(f"default {json.dumps(field['default'])}")
        yield f"  {key}: {', '.join(facts)}"
        if "description" in field:
            yield f"      {field['description']}"


def _type_of(field: dict[str, Any]) -> str:
    if "$ref" in field:
        return str(field["$ref"]).rpartition("/")[2]
    if "anyOf" in field:
        return " or ".join(_type_of(one) for one in field["anyOf"] if one.get("type") != "null")
    if "enum" in field or "const" in field:
        return " or ".join(map(json.dumps, field.get("enum") or [field["const"]]))
    if field.get("type") == "array":
        return f"list of {_type_of(field.get('items', {}))}"
    kind = field.get("format") or field.get("type", "anything")
    least = f" from {field['minimum']}" if "minimum" in field else ""
    return f"{_TYPES.get(kind, kind)}{least}"
