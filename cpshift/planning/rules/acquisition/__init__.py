"""Constraint acquisition: guesses the declared limits that a rule's `check` amounts to.

The check is asked about made-up shifts and plans, as in active learning with membership queries
(Bessiere and others, "Constraint acquisition", 2017). Limits that agree with all its answers are a
*guess*. A guess only proposes: the check still judges every plan that the search keeps, and a guess
that it contradicts too often is dropped. No bound and no explanation rests on one.
"""
