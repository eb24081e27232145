cimport cython

from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.option_prices cimport OptionPrices
from cpshift.planning.route cimport Routes

cdef double _LAST_RESORT
cdef Int _FORBIDDEN, _DROP, _CROWD, _ENOUGH


cdef class Insertion(Brancher):
    cdef readonly Board board
    cdef readonly Routes routes
    cdef readonly Int piece, earliest, latest, length, leave, back, busy
    cdef Int _cursor
    cdef OptionPrices _prices
    cdef bint _is_prepared

    cpdef bint handles(self, Int seat) except -1
    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int after, Int day, Int c, Int d) except -1
    cpdef Int adopt(self, Int seat, Int after, Int day, Int start, Int length)
    cpdef void offer_to_leave(self, Choices choices, Int minutes, Int decision) noexcept
    cpdef void scan(self, Choices choices, Int piece, Int earliest, Int latest, Int length)
    cpdef void offer(self, Choices choices, Int shift, Int day, Int after)
    cpdef Int cheapest(self, Int shift, Int day) noexcept
    cpdef Int wage_rise(self, Int shift, Int option) noexcept
    cpdef double premium_rise(self, Int shift, Int day, Int cheapest) noexcept
    cpdef double guidance(self, Int shift, Int after, Int length) noexcept
    cpdef bint overlooked(self) noexcept
    @cython.final
    cdef void _scan_leads(self, Choices choices, Int sequence, Int day)
    @cython.final
    cdef void _sample_leads(self, Choices choices, Int day)
    @cython.final
    cdef void _scan_team(self, Choices choices, Int lead, Int day)
    @cython.final
    cdef void _scan_route(self, Choices choices, Int shift, Int day)
    @cython.final
    cdef bint _measure(self, Int shift, Int after, Int following) noexcept
