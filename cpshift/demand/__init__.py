"""Planning from curves. These names are what design strategies build on."""

from __future__ import annotations

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from cpshift.runtime.budget import OutOfTime

if TYPE_CHECKING:
    from cpshift.demand.annealing import Annealer
    from cpshift.demand.benders_heuristic import benders
    from cpshift.demand.designer import Designer
    from cpshift.demand.generation import ColumnModel
    from cpshift.demand.implicit import ImplicitModel
    from cpshift.demand.lagrangian_heuristic import relax_and_fix
    from cpshift.demand.run import DesignRun
    from cpshift.demand.type_search import TypeSearch

# Modules load on first use, so that loading the plugins need not wait for the LP solver.
_HOMES = {
    "Annealer": "annealing",
    "ColumnModel": "generation",
    "DesignRun": "run",
    "Designer": "designer",
    "ImplicitModel": "implicit",
    "TypeSearch": "type_search",
    "benders": "benders_heuristic",
    "relax_and_fix": "lagrangian_heuristic",
}
__all__ = [
    "Annealer",
    "ColumnModel",
    "DesignRun",
    "Designer",
    "ImplicitModel",
    "OutOfTime",
    "TypeSearch",
    "benders",
    "relax_and_fix",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'cpshift.demand' has no attribute {name!r}")
        return getattr(_import_module(f"cpshift.demand.{_HOMES[name]}"), name)
