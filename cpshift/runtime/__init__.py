"""What every solver runs on: budget, incumbent, gap test, annealing, workers, saving and signals.

Nothing here knows what a solver's result is made of.
"""
