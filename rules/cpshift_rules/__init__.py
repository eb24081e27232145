"""A library of labour rules, one to a file. They use only what a site's own rules can."""

from importlib import import_module
from pkgutil import iter_modules

from cpshift import PlanRule, RosterRule, ShiftRule, hookimpl


@hookimpl
def cpshift_rules() -> list[type[ShiftRule | PlanRule | RosterRule]]:
    modules = [import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__)]
    return [
        member
        for module in modules
        for member in vars(module).values()
        if isinstance(member, type)
        and issubclass(member, ShiftRule | PlanRule | RosterRule)
        and member.__module__ == module.__name__
    ]
