cimport cython

from cpshift.kernel.bag cimport Bag
from cpshift.kernel.engine cimport Event
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.rules.fingerprint cimport Fingerprint
from cpshift.roster.line_model cimport LineModel, Network
from cpshift.roster.moves cimport Moves

cdef double _INFINITE, _DEAREST
cdef Int _FREE, _EFFORT_OF_A_PATH, _CACHE_SIZE


@cython.final
cdef class Lines:
    cdef readonly Int people, days
    cdef public Int effort
    cdef readonly object completion
    cdef readonly Event changed
    cdef readonly Bag unfilled, fillers
    cdef readonly ObjectiveTerm premiums
    cdef readonly Int[::1] shift, move, cell
    cdef ObjectiveTerm _prepaid
    cdef Cells _shift, _move, _cell, _stamp
    cdef Board _board
    cdef list _models
    cdef Moves _moves
    cdef double _scale, _dearest
    cdef double[::1] _floor
    cdef Int[::1] _rest, _day_of, _may_need_work, _may_gain, _fixed
    cdef bint _has_checks, _is_complete
    cdef Fingerprint _print
    cdef dict _known

    cpdef Int holder(self, Int shift) noexcept
    cdef Int stamp(self) noexcept
    cdef void _toggle(self, Int cell, Int move) noexcept
    cpdef Int day_of(self, Int move) noexcept
    cpdef Int work_on(self, Int person, Int day) noexcept
    @cython.locals(needs_work=bint)
    cdef Int most_saving(self, Int person) noexcept
    @cython.locals(line_model=LineModel, day=Int, monday=Int, value=Int, other=Int)
    cdef bint _exceeds_a_week(self, Int person, Int move, Int freed) noexcept
    cdef bint _has_fillers(self, Int person) noexcept
    @cython.locals(line_model=LineModel, rise=double)
    cdef double least_rise(self, Int person, Int move) noexcept
    cpdef double rise(self, Int person, Int move, Int freed) except? -1
    cpdef void give(self, Int shift, Int person, Int move)
    cpdef void take_back(self, Int shift)
    cpdef void give_filler(self, Int shift, Int person, Int move, Int cost) noexcept
    @cython.locals(line_model=LineModel)
    cdef bint _has_least(self, Int person) noexcept
    cdef void _put(self, Int cell, Int shift, Int move) noexcept
    cdef void _clear(self, Int shift) noexcept
    cdef void _dismiss_fillers(self, Int person) noexcept
    cdef void _reprice(self, Int person)
    cdef Int _units(self, double premium) noexcept
    @cython.locals(is_fixed=bint)
    cdef void _load(self, Int person) noexcept
    @cython.locals(plain=double, premium=double, day=Int, move=Int, key=Int)
    cdef double _premium(self, Int person) except? -1
    cdef object _completed(self, Int person, double plain)
    cdef Int _key(self, Int person) noexcept
    cdef Int _move_on(self, Int person, Int day) noexcept
    @cython.locals(line_model=LineModel, network=Network, state=Int, premium=double, arc=Int)
    cdef double _walk(self, Int person) noexcept
    @cython.locals(line_model=LineModel, price=double, value=Int, slot=Int, following=Int)
    cdef double _excess(self, Int person, Int counter, bint needs_least) noexcept
    @cython.locals(line_model=LineModel)
    cdef bint _might_be_mended(self, Int person) noexcept
    @cython.locals(line_model=LineModel, state=Int, day=Int, move=Int)
    cdef bint _can_run(self, Int person, Int first) noexcept
