"""Tasks and shifts on the kernel. These names are what constraint and strategy plugins build on."""

from cpshift.model.problem import Problem
from cpshift.planning.agenda import Agenda
from cpshift.planning.board import Board
from cpshift.planning.compatibility import Tally
from cpshift.planning.constraint import Constraint
from cpshift.planning.insertion import Insertion
from cpshift.planning.neighbourhood import Neighbourhood, Release
from cpshift.planning.objective import ObjectiveTerm
from cpshift.planning.order import Order
from cpshift.planning.route import Routes
from cpshift.planning.rules.blocks import Blocks
from cpshift.planning.screens import LongestPart, Screen, Screens
from cpshift.planning.timeline import Timeline
from cpshift.planning.timetable import Link, Stop, Timetable

__all__ = [
    "Agenda",
    "Blocks",
    "Board",
    "Constraint",
    "Insertion",
    "Link",
    "LongestPart",
    "Neighbourhood",
    "ObjectiveTerm",
    "Order",
    "Problem",
    "Release",
    "Routes",
    "Screen",
    "Screens",
    "Stop",
    "Tally",
    "Timeline",
    "Timetable",
]
