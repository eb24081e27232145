cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.evaluator cimport RuleEvaluator


cdef class OptionFilter(Propagator):
    cdef Board _board
    cdef RuleEvaluator _evaluator
    cdef Int[::1] _masks

    cpdef bint propagate(self, Int lead) except -1


cdef class TaskSpacing(Propagator):
    cdef Board _board
    cdef list _evaluators
    cdef CandidateTimetable _candidate
    cdef RuleEvaluator _refuser

    @cython.locals(evaluator=RuleEvaluator)
    cpdef bint propagate(self, Int shift) except -1
