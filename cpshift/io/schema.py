"""JSON Schema for editors."""

from __future__ import annotations

from typing import Any

from pydantic.json_schema import models_json_schema

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import rule_offers
from cpshift.api.scenarios import extension_with
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario

_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def result_schema(model: type[Plan | Roster]) -> dict[str, Any]:
    return _DIALECT | model.model_json_schema()


def scenario_schema(plugins: Plugins) -> dict[str, Any]:
    """It knows the plugins' fields, and the parameters of every rule that they offer."""
    rules = {name: offer.provided for name, offer in rule_offers(plugins).items()}
    models: list[type[Any]] = [extension_with(plugins).model(Scenario), *rules.values()]
    references, shared = models_json_schema([(model, "validation") for model in models])
    definitions = shared["$defs"]

    def definition(model: type[Any]) -> Any:
        return definitions[references[model, "validation"]["$ref"].rpartition("/")[2]]

    for name, rule in rules.items():
        definition(rule)["properties"]["rule"] = {"const": name}
    if "TaskMatch" in definitions:
        definitions["TaskMatch"] = {"anyOf": [{"type": "string"}, definitions["TaskMatch"]]}
    definitions["RuleUse"]["properties"]["rule"]["examples"] = list(rules)
    definitions["RuleUse"]["allOf"] = [
        {"if": {"properties": {"rule": {"const": name}}}, "then": references[rule, "validation"]}
        for name, rule in rules.items()
    ]
    schema = definitions.pop("Scenario")
    schema["properties"]["$schema"] = {"type": "string"}
    return {**_DIALECT, **schema, "$defs": definitions}
