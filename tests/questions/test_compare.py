from cpshift.questions.compare import changes
from support.build import do, plan, shift

A, B, C, D = (do(name, f"{9 + n:02}:00", 30) for n, name in enumerate("abcd"))


def found(first, second):
    return [
        (one.task, one.before and one.before.shift, one.after and one.after.shift, one.moved)
        for one in changes(first, second)
    ]


def test_renumbered_shifts_and_swapped_seats_are_no_change():
    first = plan(shift("1", A, B), shift("2", A | {"seat": 2}, C))
    second = plan(shift("1", A, C), shift("2", A | {"seat": 2}, B))

    assert found(first, second) == []


def test_moved_retimed_and_dropped_work():
    first = plan(shift("1", A, B, C), shift("2", D))
    second = plan(shift("x", C), shift("y", A, do("b", "10:10", 30)))

    assert found(first, second) == [
        ("b", "1", "y", False),
        ("c", "1", "x", True),
        ("d", "2", None, True),
    ]
