"""A generic constraint kernel: a trail, domains, propagators, and limited discrepancy search.

Variables come in blocks and are named by their index in the block. Every method that narrows a
domain returns False if that would leave it empty; the caller then undoes to a mark on the trail.

To read it, start with `trail` (undoing), `engine` (the fixpoint) and `search` (the tree). The
variables are in `ranges`, `domains`, `sets` and `sequences`, the propagators in `constraints`, and
the general branching schemes in `branchers`. To model with objects, use `cpshift.cp`.
"""

from cpshift.kernel import trail as _trail
from cpshift.kernel.arrays import floats, floats_of, ints, ints_of, packed
from cpshift.kernel.bag import Bag
from cpshift.kernel.branching import Brancher, Choices, Objective
from cpshift.kernel.constraints.difference import DifferenceChain
from cpshift.kernel.constraints.taken_values import TakenValues
from cpshift.kernel.engine import Engine, Event, Propagator
from cpshift.kernel.randomness import Random
from cpshift.kernel.ranges import Ranges
from cpshift.kernel.search import Search
from cpshift.kernel.sequences import Sequences
from cpshift.kernel.sets import Masks, Sets
from cpshift.kernel.trail import Cells, Trail

COMPILED = not _trail.__file__.endswith(".py")

__all__ = [
    "COMPILED",
    "Bag",
    "Brancher",
    "Cells",
    "Choices",
    "DifferenceChain",
    "Engine",
    "Event",
    "Masks",
    "Objective",
    "Propagator",
    "Random",
    "Ranges",
    "Search",
    "Sequences",
    "Sets",
    "TakenValues",
    "Trail",
    "floats",
    "floats_of",
    "ints",
    "ints_of",
    "packed",
]
