"""The declarative form of rules: a rule states limits, and everything else is derived from them.

A limit compares sums of *statistics*. A statistic is a *measure*, such as minutes, of a
*selection*, such as the outdoor tasks, taken once or *over* an axis, such as every two hours:

    shift.tasks(outdoors).minutes.in_any(120) <= 100

These modules hold that expression tree and its plain evaluation, which the checker uses. The
solvers compile the same tree into propagators, automata and rows, and share no other code with it.
"""
