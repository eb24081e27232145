cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.screens cimport Screen, Screens

cdef double _REFUSED


@cython.final
cdef class Holdings:
    cdef readonly dict number
    cdef readonly list names
    cdef Board _board
    cdef Int[::1] needs_at, needs, held, _seen_in
    cdef Int count, _gathering

    cdef void gather(self, Int shift) noexcept
    cdef void add(self, Int piece) noexcept
    cdef bint needs_any(self, Int piece) noexcept
    cdef bint holds(self, Int qualification) noexcept


@cython.final
cdef class Groups:
    cdef Holdings _holdings
    cdef Int[::1] _at, _members

    cdef Int first_held(self) noexcept


cdef class Qualified(Propagator):
    cdef Board _board
    cdef Holdings _holdings
    cdef Groups _incompatible, _preferences
    cdef Int _cap
    cdef Int[::1] _dislike, _allowed
    cdef ObjectiveTerm _mix

    cpdef bint propagate(self, Int shift) except -1
    cdef bint is_legal(self) noexcept
    cdef bint can_take(self, Int shift, Int qualification) noexcept
    cdef Int _mask(self, Int day, Int qualification) noexcept


cdef class Holders(Propagator):
    cdef Board _board
    cdef Holdings _holdings
    cdef Int[::1] _qualification, _max, _at, _of_day
    cdef Int _width, _penalty
    cdef Cells _counted_in
    cdef ObjectiveTerm _cost, _count

    cpdef bint propagate(self, Int shift) except -1
    @cython.locals(full=bint)
    cdef double price_of_one_more(self, Int day, Int qualification) noexcept
    cdef Int _limit(self, Int day, Int slot) noexcept
    cdef void _add(self, Int limit, Int change) noexcept


cdef class QualificationScreen(Screen):
    cdef Holdings _holdings
    cdef Qualified _qualified
    cdef Holders _holders

    cpdef bint begin(self, Int piece, Screens screens) except -1
    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1
