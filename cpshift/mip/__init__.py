"""Linear and integer programming, for task plans, designs and rosters. It knows nothing of them.

`lp` is the model, and turns duals into a bound. `generation` is the column generation loop,
`diving` rounds an LP's solution, and `limits` writes shift limits as rows. Only `highs` imports
HiGHS, and only `matching` OR-Tools.
"""
