cimport cython

from cpshift.kernel.bag cimport Bag
from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.engine cimport Event, Propagator
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.option_prices cimport OptionPrices
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.fingerprint cimport Fingerprint
from cpshift.planning.rules.evaluator cimport RuleEvaluator, breach_of, price_of
from cpshift.planning.rules.route_evaluators cimport RouteEvaluator
from cpshift.planning.rules.timetable_search cimport TimetableSearch
from cpshift.planning.rules.support cimport Support
from cpshift.planning.screens cimport Screen

cdef Int _READ_OPTION, _READ_TASK_TIMES, _EFFORT, _EFFORT_IN_ALL, _CARE, _HASTY_EFFORT
cdef double _NEVER, _GLANCE


cdef class RouteRules(Propagator):
    cdef readonly ObjectiveTerm price, breach
    cdef Board _board
    cdef list _evaluators
    cdef Cells _size, _firm_breach
    cdef CandidateTimetable _candidate
    cdef RouteEvaluator _refuser

    @cython.locals(evaluator=RouteEvaluator, price=Int, breach=Int, firm_breach=Int, grew=bint, binds=bint)
    cpdef bint propagate(self, Int shift) except -1


cdef class TimetableRules(Propagator):
    cdef readonly Support support
    cdef readonly ObjectiveTerm price, breach
    cdef readonly Bag outbid
    cdef readonly Event stamped, supported
    cdef public bint is_watched, is_hasty
    cdef readonly Int[::1] chosen, stamp
    cdef Board _board
    cdef ObjectiveTerm _upgrade, _premiums
    cdef OptionPrices _prices
    cdef TimetableSearch _search
    cdef Cells _chosen, _stamps, _seen
    cdef Fingerprint _print
    cdef Int _price, _breach, _aspects, _care

    @cython.locals(flawed=bint)
    cpdef bint propagate(self, Int lead) except -1
    cpdef list changed_since(self, Int[::1] stamps)
    @cython.locals(price=Int, breach=Int, fixed=bint, last_chance=bint, wanted=bint, skip_breakless=bint)
    cdef bint _choose(self, Int lead) except -1
    cdef double _score_team(self, Int lead, Int option, bint lockstep) except? -1
    cdef Int _allowed(self, Int effort, Int care) noexcept
    cdef void _record(self, Int lead, Int option, Int price, Int breach) noexcept
    cdef Int _fingerprint(self, Int lead) noexcept


cdef class OptionChoice(Brancher):
    cdef Board _board
    cdef TimetableRules _propagator

    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int lead, Int b, Int c, Int d) except -1


cdef class CureScreen(Screen):
    cdef Board _board
    cdef ObjectiveTerm _price, _breach
    cdef bint _by_lead

    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1
