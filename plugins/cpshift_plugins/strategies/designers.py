"""The strategies of shift design. Each begins with the construction, so there is always a plan."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from cpshift import InputError, hookimpl
from cpshift.demand import Designer, OutOfTime

if TYPE_CHECKING:
    from cpshift.demand import ColumnModel, DesignRun, ImplicitModel
    from cpshift.search import Budget

# The most variables for which a model is likely to be solved within a minute.
_LARGEST_IMPLICIT = 120_000
_LARGEST_DIRECT = 4_000
# A dive takes about ten times as long as its LP, which so must be solved in this share of the time.
_FOR_THE_LP = 0.1
_FOR_THE_RELAXATION = 0.75  # of the time, where no LP fits; annealing gains much on its design
_FOR_A_BETTER_BOUND = 0.5  # of the second worker's time, in that case


def _implicit(run: DesignRun, name: str) -> ImplicitModel:
    from cpshift.demand import ImplicitModel

    if not run.grid.is_plain:
        raise InputError([f"strategy: {name} knows neither tasks nor limited switching; use auto"])
    return ImplicitModel(run)


class Construction(Designer):
    """Layers of shifts by dynamic programming, and nothing more."""

    name = "construction"

    def search(self, run: DesignRun) -> None:
        from cpshift.demand import Annealer

        annealer = Annealer(run)
        annealer.construct()
        if run.budget.steps == 0 or not run.grid.variants or run.is_close_enough():
            return
        # No model knows plan rules, so annealing is left the time to meet them.
        share = 0.4 if run.draft.rules.has_plan_rules else 0.9
        with suppress(OutOfTime):  # while a model is built; the run keeps its best design
            self._use_model(run, run.budget.share(share))
        if type(self) is not Construction:
            annealer.improve(self._for_annealing(run))

    def _use_model(self, run: DesignRun, budget: Budget) -> None:
        """The step between the construction and the annealing, in which the strategies differ."""

    def _for_annealing(self, run: DesignRun) -> Budget:
        """A tiny design needs no more than a few thousand steps."""
        is_tiny = len(run.grid.variants) * len(run.best) < 200 and run.budget.steps is None
        return run.budget.within(3000) if is_tiny else run.budget


class AnnealedDesign(Construction):
    """The construction, improved a few shifts at a time. It copes with any size."""

    name = "anneal"


class Implicit(Construction):
    """One integer programme with implicit breaks, and with a yes or no for each shift type."""

    name = "implicit"

    def _use_model(self, run: DesignRun, budget: Budget) -> None:
        model = _implicit(run, self.name)
        model.bound(budget)
        if run.grid.counts_types:
            model.solve_directly(budget)
        else:
            model.make_whole(budget)


class Benders(Construction):
    """Chooses the shift types by the Benders-based heuristic."""

    name = "benders"

    def _use_model(self, run: DesignRun, budget: Budget) -> None:
        from cpshift.demand import benders

        model = _implicit(run, self.name)
        model.bound(budget)
        benders(model, budget)


class ColumnDesign(Construction):
    """Column generation and a dive, or the Lagrangian heuristic if the LP is too slow for that.

    If the shift types count, a local search chooses them.
    """

    name = "columns"

    def _use_model(self, run: DesignRun, budget: Budget) -> None:
        from cpshift.demand import Annealer, ColumnModel, relax_and_fix

        # A short annealing gives good first columns.
        Annealer(run).improve(budget.share(0.05).within(10 * len(run.best)))
        model = ColumnModel(run)
        if run.grid.counts_types:
            self._bound_and_solve(model, budget)
        # The second worker stays with the LP in any case, for the sake of its bound.
        elif model.bound(budget if run.worker == 1 else budget.share(_FOR_THE_LP)):
            model.make_whole(budget)
        elif not budget.is_spent():
            relax_and_fix(run, budget)

    def _bound_and_solve(self, model: ColumnModel | ImplicitModel, budget: Budget) -> None:
        from cpshift.demand import TypeSearch

        model.bound(budget.share(0.5))
        if model.grid.counts_types:
            TypeSearch(model).search(budget)
        else:
            model.make_whole(budget)


class Types(ColumnDesign):
    """Chooses the shift types by local search, on the implicit model."""

    name = "types"

    def _use_model(self, run: DesignRun, budget: Budget) -> None:
        self._bound_and_solve(_implicit(run, self.name), budget)


class AutoDesign(ColumnDesign):
    """The model that suits the scenario and its size, and then annealing."""

    name = "auto"

    def _use_model(self, run: DesignRun, budget: Budget) -> None:
        from cpshift.demand import ColumnModel, ImplicitModel, relax_and_fix

        grid, size = run.grid, ImplicitModel.size(run.grid)
        if not (size <= _LARGEST_IMPLICIT if grid.is_plain else ColumnModel.fits(grid)):
            if not run.worker:
                relax_and_fix(run, budget.share(_FOR_THE_RELAXATION))
            elif run.worker == 1:
                relax_and_fix(run, budget.share(_FOR_A_BETTER_BOUND), only_bound=True)
        elif not grid.is_plain:
            if run.worker <= 1 or grid.counts_types:
                super()._use_model(run, budget)
        elif not run.worker or grid.counts_types:  # another would only repeat the first's model
            model = ImplicitModel(run)
            # On a small model, the last worker goes on to prove its choice of types.
            proves = grid.counts_types and size <= _LARGEST_DIRECT and run.worker == run.workers - 1
            self._bound_and_solve(model, budget.share(0.3) if proves else budget)
            if proves and not run.is_close_enough():
                model.allow(range(len(grid.types)))
                model.solve_directly(budget)


@hookimpl
def cpshift_designers() -> list[type[Designer]]:
    return [AutoDesign, AnnealedDesign, Benders, ColumnDesign, Construction, Implicit, Types]
