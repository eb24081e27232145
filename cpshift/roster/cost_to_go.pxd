cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.roster.choices cimport Choices
from cpshift.roster.line_model cimport LineModel, Network

cdef double _INFINITE
cdef Int _ENDLESS, _MOST_ENTRIES, _WIDEST, _WORK_BETWEEN_LOOKS


@cython.final
cdef class CostToGo:
    cdef readonly bint is_flat
    cdef Choices _choices
    cdef LineModel _line_model
    cdef Network _network
    cdef object _must_stop
    cdef Int grain, _work, _stamp
    cdef double constant
    cdef Int[::1] low, high, offset, gain, _nodes, _first_node, _stamps
    cdef double[::1] table, charge

    @cython.locals(day=Int, days=Int)
    cpdef bint lay_out(self, bint is_hasty)
    @cython.locals(multiplier=double, day=Int, days=Int, side=Int, at=Int)
    cpdef bint fill(self, object multipliers)
    cdef double bound(self, Int node, Int value) noexcept
    cpdef double least(self) noexcept
    cdef bint closes(self, Int day) noexcept
    cdef double closing_price(self, Int day, Int value) noexcept
    @cython.locals(totals=Int[::1], node=Int, value=Int, least=double, best=Int, cost=double, after=Int, head=Int, arc=Int, choice=Int, watched=Int)
    cpdef list totals(self)
    cdef bint is_told_to_stop(self, Int work)
    @cython.locals(nodes=Int)
    cdef Int _arcs_of(self, Int day) noexcept
    @cython.locals(price=double)
    cdef double _cost(self, Int choice, Int arc) noexcept
    @cython.locals(grain=Int, amount=Int)
    cdef void _measure_gains(self) noexcept
    @cython.locals(size=Int, head=Int, low=Int, high=Int, at=Int, choice=Int)
    cdef void _reach(self, Int day) noexcept
    @cython.locals(least=Int, most=Int, head=Int, low=Int, high=Int, at=Int, choice=Int)
    cdef void _narrow(self, Int day) noexcept
    @cython.locals(size=Int, count=Int)
    cdef void _allocate(self, Int most_entries)
    @cython.locals(table=double[::1], work=Int, at=Int, choice=Int, arc=Int, head=Int, entry=Int, value=Int, first=Int, last=Int, shift=Int, cost=double, total=double, low=Int, high=Int, own=Int)
    cdef Int _fill_day(self, Int day) noexcept
