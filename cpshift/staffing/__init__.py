"""Plans tasks, shifts and people together. See docs/background/people.md.

It puts the line models of `cpshift.roster` on the board of `cpshift.planning`, as one constraint.
"""
