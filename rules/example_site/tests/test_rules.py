from cpshift.testing import assert_passes, assert_violates, shift, task
from example_site import Stands, cpshift_rules


def test_a_stand_counts_once_however_often_it_is_served():
    work = shift("08:00-16:00", task("09:00", 30, "A1"), task("10:00", 30, "A1"))

    assert_passes(Stands(limit=1), work)


def test_each_stand_too_many_counts():
    work = shift("08:00-16:00", task("09:00", 30, "A1"), task("10:00", 30, "B1"))

    assert_violates(Stands(limit=1), work, amount=1)


def test_all_rules_work_together(cpshift_check):
    # To test a real scenario's rules on variations of its work, give scenario="its file".
    cpshift_check(*cpshift_rules())
