cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.roster.moves cimport Moves
from cpshift.roster.line_model cimport Network, LineModel

cdef double _INFINITE
cdef Int _ROOM, _MASK, _ARCS_BETWEEN_LOOKS


@cython.final
cdef class Labels:
    cdef readonly Int count
    cdef Moves _moves
    cdef LineModel _line_model
    cdef Int _watched, _stamp, _side, _base, _room, _arcs_seen
    cdef object _must_stop
    cdef double _below
    cdef Int[::1] _stamps, _found, _choices, _first_choice, _state, _parent, _move
    cdef Int[::1] _values, _counter, _grain, _new, _fewest, _most
    cdef double[::1] _cost, _to_go, _prices

    cpdef bint search(self, LineModel line_model, double[::1] prices, double below, Int room)
    cpdef double value(self) noexcept
    @cython.locals(at=Int)
    cpdef list path(self)
    cdef bint _is_told_to_stop(self, Int arcs)
    cdef Int _choice_count(self, Int day) noexcept
    cdef Int _amount(self, Int watched, Int move) noexcept
    @cython.locals(size=Int, key=Int)
    cdef void _choose(self) noexcept
    cdef bint _are_alike(self, Int move, Int other) noexcept
    @cython.locals(best=double, cost=double, day=Int, days=Int)
    cdef bint _look_back(self)
    @cython.locals(at=Int, fewest=Int, most=Int)
    cdef void _reach(self, Int watched, Int day) noexcept
    cdef bint _ends_slot(self, Int watched, Int day) noexcept
    @cython.locals(cost=double, arc=Int)
    cdef bint _advance(self, Int day)
    @cython.locals(price=double, at=Int, value=Int)
    cdef double _count_up(self, Int label, Int day, Int move) noexcept
    @cython.locals(key=Int)
    cdef void _offer(self, Int state, double cost, Int parent, Int move) noexcept
    cdef Int _bucket(self, Int watched, Int value) noexcept
    @cython.locals(at=Int)
    cdef bint _is_same(self, Int label, Int state) noexcept
