cimport cython

from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm

cdef double _ROUNDING
cdef Int _RETYPE, _FILL, _PAY

@cython.locals(whole=Int)
cdef Int _ceiling(double value) noexcept


@cython.final
cdef class Kinds:
    cdef readonly Int count
    cdef readonly Int[::1] of_option, day, first_of_day, cost, mask, at, limit, counted


cdef class Counts(Propagator):
    cdef ObjectiveTerm lacking, excess, forbidden, pressure, _cost
    cdef Board _board
    cdef Kinds _kinds
    cdef Int _penalty, _hard_pressure, _broken
    cdef Int[::1] _min, _max, _is_hard, _inside_cost, _outside_cost
    cdef double[::1] _min_share, _max_share
    cdef Cells _likely, _certain, _count, _pool, _certain_count, _accepted

    cpdef bint propagate(self, Int lead) except -1
    cdef bint is_lawful(self) noexcept
    cdef bint is_undecided(self, Int lead) noexcept
    cdef bint is_accepted(self) noexcept
    cpdef void accept(self, bint accepted) noexcept
    cdef Int paid(self) noexcept
    cdef Int unpaid(self) noexcept
    cdef Int relief(self, Int lead, Int kind) noexcept
    @cython.locals(dilutes=bint)
    cdef bint would_help(self, Int kind) noexcept
    cdef void _count_certain(self, Int kind, Int change) noexcept
    cdef void _count_likely(self, Int kind, Int change) noexcept
    @cython.locals(cap=Int)
    cdef Int _above_share(self, Int limit) noexcept
    cdef void _reprice_all(self) noexcept
    cdef void _reprice(self, Int limit) noexcept


cdef class Balancing(Brancher):
    cdef Board _board
    cdef Kinds _kinds
    cdef Counts _counts

    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int action, Int kind, Int lead, Int d) except -1
    @cython.locals(best_gain=Int)
    cdef Int _best_to_retype(self) noexcept
    cdef void _offer_kinds(self, Choices choices, Int lead) noexcept
    cdef Int _wage_rise(self, Int lead, Int kind) noexcept
