"""Makes set variables, and posts relations between sets on the 0-1 variables of their members."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from cpshift.cp.combinatorial import element_of
from cpshift.cp.declarations import Declarations
from cpshift.cp.errors import listed, whole, within_64_bits
from cpshift.cp.expressions import IntVar, Operand
from cpshift.cp.linear import add_comparison
from cpshift.cp.variables import SetVar


def new_set_var(model: Declarations, universe: Iterable[int], name: str | None) -> SetVar:
    name = name or f"set{len(model.lo)}"
    values = {whole(value, f"a member of {name}") for value in listed(universe, "the universe")}
    within_64_bits(max(values, key=abs, default=0), f"a member of {name}")
    members = {value: model.new_var(0, 1, f"{value} in {name}") for value in sorted(values)}
    model.decisions += [flag._number for flag in members.values()]
    return SetVar(model, members, name)


def add_member(model: Declarations, value: Operand, of: SetVar) -> None:
    model.require(of, SetVar, "the set")
    member = model.expression(value, "the member")
    if not of.universe:
        add_comparison(model, False)
        return
    at = model.new_var(0, len(of.universe) - 1)
    add_comparison(model, element_of(model, of.universe, at) == member)
    add_comparison(model, element_of(model, of._members.values(), at) == 1)


def add_subset(model: Declarations, part: SetVar, of: SetVar) -> None:
    model.require(part, SetVar, "the subset")
    model.require(of, SetVar, "the superset")
    for value in part.universe:
        add_comparison(model, part.contains(value) <= of.contains(value))


def add_disjoint(model: Declarations, sets: Iterable[SetVar]) -> None:
    holders: defaultdict[int, list[IntVar]] = defaultdict(list)
    for at, one in enumerate(listed(sets, "the sets")):
        model.require(one, SetVar, f"sets[{at}]")
        for value, flag in one._members.items():
            holders[value].append(flag)
    for flags in holders.values():
        add_comparison(model, sum(flags) <= 1)
