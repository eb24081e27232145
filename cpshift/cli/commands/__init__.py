"""A file for each command, with a function of the same name whose docstring is its help.

`cpshift --help` imports them all. So that it comes at once, each imports the solver, the data
model and the file readers inside its functions.
"""
