cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.roster.moves cimport Moves
from cpshift.roster.line_model cimport LineModel

cdef double _INFINITE


@cython.final
cdef class Choices:
    cdef readonly Moves moves
    cdef readonly double spread
    cdef LineModel line_model
    cdef Int watched, _mask, _stamp
    cdef Int[::1] move, first, alike, counter, fewest, most
    cdef Int[::1] _open, _first_open, _today, _spare, _stamps, _found
    cdef double[::1] prices

    cpdef void load(self, LineModel line_model, double[::1] prices, object counters)
    cdef Int amount(self, Int watched, Int move) noexcept
    cdef bint ends_slot(self, Int watched, Int day) noexcept
    @cython.locals(size=Int, low=double, high=double, move=Int)
    cdef void _find_open(self) noexcept
    @cython.locals(fewest=Int, most=Int, low=Int, high=Int, at=Int, day=Int)
    cdef void _reach(self, Int watched) noexcept
    @cython.locals(size=Int, at=Int)
    cdef void _classify(self, Int day) noexcept
    @cython.locals(more=Int)
    cdef bint _fits(self, Int day, Int move) noexcept
    @cython.locals(key=Int)
    cdef Int _place(self, Int move) noexcept
    cdef bint _are_alike(self, Int move, Int other) noexcept
