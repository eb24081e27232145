cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.roster.choices cimport Choices
from cpshift.roster.cost_to_go cimport CostToGo
from cpshift.roster.line_model cimport Network, LineModel

cdef double _INFINITE


@cython.final
cdef class Labels:
    cdef readonly Int count
    cdef readonly double cut
    cdef Choices _choices
    cdef CostToGo _to_go
    cdef LineModel _line_model
    cdef Network _network
    cdef Int _watched, _stamp, _mask, _side, _base, _room, _width
    cdef double _below, _limit
    cdef Int[::1] _stamps, _found, _state, _parent, _move, _values, _new
    cdef double[::1] _cost, _score, _bound, _sorted

    cpdef bint search(self, double below, Int width)
    cpdef double value(self) noexcept
    @cython.locals(at=Int)
    cpdef list path(self)
    cdef void _make_room(self)
    @cython.locals(work=Int)
    cdef bint _advance(self, Int day)
    @cython.locals(lead=Int, choice=Int, move=Int, value=Int, step=double, score=double, price=double, cost=double)
    cdef void _extend(self, Int day, Int label, Int parent) noexcept
    @cython.locals(price=double, at=Int, value=Int, watched=Int)
    cdef double _count_up(self, Int label, Int day, Int move) noexcept
    @cython.locals(at=Int)
    cdef void _offer(self, Int state, double cost, double score, double ahead, Int parent, Int move) noexcept
    cdef Int _value(self, Int label, Int watched) noexcept
    @cython.locals(key=Int)
    cdef Int _place(self, Int state, Int label) noexcept
    cdef bint _is_same(self, Int known, Int state, Int label) noexcept
    @cython.locals(ties=Int)
    cdef void _drop_half(self) noexcept
    @cython.locals(old=Int, new=Int)
    cdef void _keep(self, Int label) noexcept
    @cython.locals(bounds=double[::1], first=Int, last=Int, left=Int, right=Int, pivot=double)
    cdef double _median(self) noexcept
