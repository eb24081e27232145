"""How many planted faults the kit finds by default, and whether it blames a rule of the library.

Usage: python tests/benchmarks/kit.py [--seeds N] [--faults-only]
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from cpshift.testing import RuleCheckError
from cpshift.testing.runner import EXAMPLES
from cpshift.testing.sites import check_site
from cpshift_rules import cpshift_rules

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.planted_faults import PLANTED, QUIET_MONDAY


def failure_of(rule, scenario, seed):
    with tempfile.TemporaryDirectory() as folder:
        options = {"seed": seed, "allow_uncovered": False, "save_as": Path(folder, "s.json")}
        try:
            check_site([rule], scenario, [], examples=EXAMPLES, **options)
        except RuleCheckError as failure:
            return failure
    return None


def count_found(scenario, seed):
    began, missed = time.process_time(), []
    for rule, kind in PLANTED:
        failure = failure_of(rule, scenario, seed)
        if failure is None or failure.kind != kind:
            missed.append(rule.name + (f" (fails as {failure.kind})" if failure else ""))
    work = "a site's scenario" if scenario else "invented work"
    found = f"found {len(PLANTED) - len(missed)} of {len(PLANTED)}"
    print(f"seed {seed}, {work}: {found} in {time.process_time() - began:.0f} s", *missed, sep="; ")


def count_false_alarms(seed):
    alarms = list(filter(None, (failure_of(kind, None, seed) for kind in cpshift_rules())))
    print(f"seed {seed}: {len(alarms)} alarms on {len(cpshift_rules())} rules", *alarms, sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--faults-only", action="store_true")
    arguments = parser.parse_args()
    for seed in range(arguments.seeds):
        count_found(None, seed)
        count_found(QUIET_MONDAY, seed)
        if not arguments.faults_only:
            count_false_alarms(seed)
