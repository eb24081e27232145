"""Names of release 0.1.0 that have changed since. They keep working."""

from cpshift.planning.objective import ObjectiveTerm

Tally = ObjectiveTerm
