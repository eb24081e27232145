"""Who serves which demand curve, and what missing it costs, for designs and rosters alike.

`problem` states the curves and prices. `staffing` prices whole workers incrementally, for local
search, and `rows` prices fractions of them in a linear programme. `variants` says which steps
a shift can serve, by where its breaks go.
"""
