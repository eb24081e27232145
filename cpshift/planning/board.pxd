cimport cython

from cpshift.kernel.bag cimport Bag
from cpshift.kernel.engine cimport Engine, Event
from cpshift.kernel.randomness cimport Random
from cpshift.kernel.ranges cimport Ranges
from cpshift.kernel.sequences cimport Sequences
from cpshift.kernel.sets cimport Sets
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.agenda cimport Agenda
from cpshift.planning.catalogue cimport Catalogue
from cpshift.planning.objective cimport PlanObjective, ObjectiveTerm
from cpshift.planning.pieces cimport Pieces
from cpshift.planning.screens cimport Screens

cdef Int _UNPINNED


@cython.final
cdef class Board:
    cdef readonly object problem
    cdef readonly Engine engine
    cdef readonly Random random
    cdef readonly Catalogue catalogue
    cdef readonly Pieces pieces
    cdef readonly Int shifts, typical_cost, typical_minutes, minute_price, travel_price
    cdef readonly Int[::1] lead, members, day, previous_start, previous_break, divisible, missing
    cdef readonly Sequences leads, routes
    cdef readonly Sets options
    cdef readonly Ranges starts
    cdef readonly Event retimed
    cdef readonly Bag touched, empty, placed, waiting
    cdef readonly Agenda agenda
    cdef readonly Screens screens
    cdef readonly PlanObjective objective
    cdef readonly ObjectiveTerm wages, uncovered, travel, travel_cost, packing, absence
    cdef readonly Int[::1] minute_prices, urgency, hidden, home, person
    cdef Cells _day, _pins, _open, _missing, _person
    cdef bint _tells_people_apart

    cpdef Int open_shifts(self) noexcept
    cpdef Int cheapest(self, Int lead) noexcept
    cpdef Int spare(self, bint team) noexcept
    cpdef Int reserved(self, Int day) noexcept
    cpdef bint are_twins(self, Int shift, Int other) noexcept
    cpdef bint in_lockstep(self, Int lead) noexcept
    cpdef bint is_empty(self, Int lead) noexcept
    cpdef bint is_pinned(self, Int lead, Int number) noexcept
    cpdef Int pin(self, Int lead, Int number) noexcept
    cpdef void pin_break(self, Int lead, Int number, Int minute) noexcept
    cpdef void set_person(self, Int shift, Int person) noexcept
    cpdef void open(self, Int lead, Int day) noexcept
    cpdef void reopen(self, Int lead) noexcept
    cpdef bint place(self, Int piece, Int after, Int day) noexcept
    cpdef void lift(self, Int piece) noexcept
    cpdef void drop(self, Int seat) noexcept
    cpdef void set_missing(self, Int seat, Int minutes) noexcept
    @cython.locals(fixed=bint)
    cdef bint _moves_as_one(self, Int a, Int b) noexcept
    cdef Int _pool(self, bint team) noexcept
    cdef void _file_under(self, Int lead, Int sequence) noexcept
    cdef void _renew(self, Int lead, Int day) noexcept
    cdef void _free_start(self, Int piece) noexcept
    cpdef Int price_of_leaving(self, Int seat, Int minutes) noexcept
    cpdef void urge(self, Int amount) noexcept
    cdef Int _weight(self, Int seat, Int minutes) noexcept
