"""The `rules` commands."""

from __future__ import annotations

import inspect
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from cpshift.api.manager import Offer, Plugins, blame
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rulebook import bind_all_rules, rule_offers
from cpshift.api.rules import Rule, ShiftRule
from cpshift.cli.inputs import read_inputs
from cpshift.cli.summary import plural
from cpshift.model.errors import InputError, suggestion

_FASTER = ("post", "follow", "most_weekly_hours")
_TYPES = {
    "integer": "whole number",
    "string": "text",
    "boolean": "true or false",
    "object": "mapping",
}


def _scope(offer: Offer) -> str:
    if issubclass(offer.provided, RosterRule):
        return "roster"
    return "shift" if issubclass(offer.provided, ShiftRule) else "plan"


def rule_list(plugins: Sequence[Path]) -> str:
    offers = sorted(rule_offers(Plugins.of(plugins)).values(), key=lambda offer: offer.name)
    width = max((len(offer.name) for offer in offers), default=0) + 2
    return "\n".join(f"{one.name:<{width}}{_scope(one):<8}{one.summary}" for one in offers)


def rule_page(name: str, plugins: Sequence[Path]) -> str:
    offers = rule_offers(Plugins.of(plugins))
    if name not in offers:
        raise InputError([f"rule {name!r} is unknown; {suggestion(name, offers)}"])
    offer = offers[name]
    with blame(f"plugin {offer.plugin}: rule {name} has no schema"):
        schema = offer.provided.model_json_schema()
    traits = [f"{_scope(offer)} rule", f"from plugin {offer.plugin}"]
    traits += ["monotone"] if offer.provided.monotone else []
    forms = (
        getattr(offer.provided, key, None) is not getattr(RosterRule, key)
        for key in _FASTER
        if hasattr(offer.provided, key)
    )
    traits += ["has a faster form"] if any(forms) else []
    lines = [f"{name} ({', '.join(traits)})", "", inspect.cleandoc(offer.provided.__doc__ or "")]
    own = [key for key in schema["properties"] if key not in Rule.model_fields]
    lines += ["", "Parameters:", *(list(_fields(schema, own)) or ["  none"])]
    for title, part in schema.get("$defs", {}).items():
        if "properties" in part:
            lines += ["", f"{title}:", *_fields(part, list(part["properties"]))]
    return "\n".join([*lines, "", "Every rule takes:", *_fields(schema, list(Rule.model_fields))])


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


def test(
    file: Path, plugins: Sequence[Path], examples: int, seed: int, output: Path | None, allow: bool
) -> bool:
    from cpshift.testing import RuleCheckError, check_rules, scenarios

    scenario = read_inputs(file, [], plugins, output).scenario
    rules = bind_all_rules(scenario, Plugins.of(plugins))
    if not rules:
        raise InputError(["rules: there are none to test; add some"], str(file))
    try:
        report = check_rules(
            [bound.rule for bound in rules],
            scenarios(like=scenario, max_tasks=16),
            examples=examples,
            seed=seed,
            allow_uncovered=allow,
            save_as=output,
        )
    except RuleCheckError as failure:
        print(f"Failed. {failure}")
        return False
    print(f"Passed on {plural(report.examples, 'scenario')}.")
    for rule in rules:
        count = report.violated[rule.label]
        note = f"a random plan broke it in {count}" if count else "never broken, so hardly tested"
        print(f"  {rule.label}: {note}")
    for reason, count in report.blocked.most_common():
        print(f"Work was uncovered in {plural(count, 'scenario')}: {reason}")
    return True
