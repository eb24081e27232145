"""The kernel's propagators: one relation a file.

docs/reference/modelling.md says what each one filters.
They trust their arguments. `cpshift.cp` checks indexes and the size of sums before it posts one.
"""
