cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.roster.cover cimport RosterCover
from cpshift.roster.moves cimport Moves
from cpshift.roster.shares cimport FairShares
from cpshift.roster.line_model cimport Network, LineModel

cdef double _INFINITE


@cython.final
cdef class WorkingRoster:
    cdef readonly list line_models
    cdef readonly RosterCover cover
    cdef readonly FairShares shares
    cdef readonly Moves moves
    cdef readonly bint cyclic
    cdef readonly Int lines, cells
    cdef readonly Int[::1] first, line, move
    cdef readonly double[::1] breaches
    cdef readonly double own, breach
    cdef public double scale, breach_price
    cdef object _judge
    cdef Int _staged, _logged
    cdef double _unfair, _rise
    cdef Int[::1] _state, _first_slot, _value, _cell, _new, _old, _timing
    cdef Int[::1] _is_staged, _log
    cdef double[::1] _arc_cost, _rule_costs, _log_cost

    @cython.locals(line_model=LineModel, network=Network, day=Int, move=Int, cell=Int)
    cpdef void load(self, Int line, Int state, object path, object timings)
    cpdef tuple path(self, Int line)
    cpdef double cost(self) noexcept
    cpdef double objective(self) noexcept
    cpdef void stage(self, Int cell, Int move, Int timing) noexcept
    @cython.locals(line_model=LineModel, count=Int, at=Int)
    cpdef bint settle(self, double threshold, bint is_swap)
    @cython.locals(line_model=LineModel, day=Int, new=Int, change=Int)
    cdef void _apply(self, Int count, bint is_undo) noexcept
    @cython.locals(line_model=LineModel, price=double)
    cdef double _excess(self, Int count) noexcept
    cdef bint _is_first(self, Int at) noexcept
    @cython.locals(line=Int, monday=Int, other=Int)
    cdef bint _is_first_in_week(self, Int at) noexcept
    @cython.locals(is_lawful=bint)
    cdef bint _walk_all(self, Int count) noexcept
    @cython.locals(line_model=LineModel, day=Int, arc=Int)
    cdef bint _walk(self, Int cell) noexcept
    cdef void _log_state(self, Int cell) noexcept
    @cython.locals(rise=double, at=Int)
    cdef bint _settle_cover(self, Int count, double threshold, bint is_swap)
    @cython.locals(line=Int)
    cdef bint _settle_rules(self, Int count, double room)
    cdef void _adopt(self, Int line, object verdict)
