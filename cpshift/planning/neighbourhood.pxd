cimport cython

from cpshift.kernel.bag cimport Bag
from cpshift.kernel.trail cimport Int
from cpshift.planning.order cimport Order
from cpshift.planning.board cimport Board
from cpshift.planning.route cimport Routes

cdef double _SEED_FROM_WAITING, _REVIEW_EMPTY_SHIFT
cdef Int _WAITING_LOOKS


@cython.final
cdef class Neighbourhood:
    cdef readonly Board board
    cdef readonly Routes routes
    cdef readonly Bag pieces
    cdef readonly Int seed, moment
    cdef readonly Int[::1] nearby
    cdef Bag _loose

    cpdef void clear(self) noexcept
    cpdef bint pick_seed(self) noexcept
    cpdef void start_from(self, Int seed) noexcept
    cpdef void add(self, Int piece) noexcept
    cpdef void add_shift(self, Int shift) noexcept
    cpdef void loosen(self, Int shift) noexcept
    cpdef Int find_nearby(self, Int reach) noexcept
    cpdef Int distance(self, Int piece) noexcept
    cpdef void add_waiting(self) noexcept
    cpdef void add_empty_shift(self) noexcept
    cpdef void release(self, Order order)
    @cython.locals(near=bint)
    cdef bint _works_near(self, Int shift, Int reach) noexcept


cdef class Release:
    cdef readonly Board board

    cpdef void choose(self, Neighbourhood neighbourhood, Int size)
