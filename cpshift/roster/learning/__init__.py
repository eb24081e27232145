"""Learns what an opaque roster rule forbids by asking its `check`: constraint acquisition.

A line that breaks the rule is shrunk to a core, and the core is generalised to a *nogood*: a limit
on a sum or a rest (`bounds`), or else a pattern of days (`patterns`). Nogoods are guesses. They
steer a search (`rounds`), but no bound or proof rests on them, and `check` judges every result.
"""
