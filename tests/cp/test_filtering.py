"""What each algorithm deduces before any decision. A count would not notice weak filtering."""

from cpshift.cp import CustomConstraint, Model


class Look(CustomConstraint):
    """It runs after the built-in propagators, so its first call sees their fixpoint."""

    def propagate(self, domains):
        self.seen = [list(domain) for domain in domains]
        return False


def after_filtering(model, *variables):
    look = Look(variables)
    model.add(look)
    assert model.solve().nodes == 0
    return look.seen


def fails_at_once(model):
    result = model.solve()
    return (result.status, result.nodes) == ("infeasible", 0)


def test_a_bound_moves_past_holes():
    model = Model()
    x, y = model.int_var_of([0, 4, 9]), model.int_var(0, 6)
    model.add(2 * x + 3 * y >= 20)
    model.add(x + y <= 9)

    assert after_filtering(model, x, y) == [[4], [4, 5]]


def test_a_cycle_of_differences_fails_however_wide_the_domains():
    model = Model()
    x, y, z = (model.int_var(0, 10**17) for _ in range(3))
    for a, b in [(x, y), (y, z), (z, x)]:
        model.add(a < b)

    assert fails_at_once(model)


def test_hall_intervals():
    model = Model()
    a, b, above, below = (model.int_var(*r) for r in [(2, 3), (2, 3), (2, 5), (0, 3)])
    model.all_different([a, b, above, below])

    assert after_filtering(model, above, below) == [[4, 5], [0, 1]]


def test_more_pigeons_than_holes():
    model = Model()
    model.all_different(model.int_var(1, 29) for _ in range(30))

    assert fails_at_once(model)


def test_element_makes_holes_in_its_index():
    model = Model()
    index = model.int_var(0, 3)
    price = model.element([5, 9, 6, 2], index)
    model.add(price <= 6)
    model.add(price >= 3)

    assert after_filtering(model, index, price) == [[0, 2], [5, 6]]


def test_edge_finding():
    """Tasks b and c fill 6 of the minutes from 1 to 9, so a follows both, though neither alone."""
    model = Model()
    a, b, c = model.int_var(0, 9), model.int_var(1, 6), model.int_var(1, 6)
    model.no_overlap([a, b, c], [4, 3, 3])

    assert after_filtering(model, a) == [[7, 8, 9]]


def test_detectable_precedences():
    """Task c cannot end before a or b must start. No set of tasks is tight, so no edge is found."""
    model = Model()
    a, b, c = model.int_var(0, 14), model.int_var(1, 17), model.int_var(14, 23)
    model.no_overlap([a, b, c], [11, 10, 5])

    assert after_filtering(model, c) == [[21, 22, 23]]


def test_timetabling():
    """The first task is in progress from 2 to 5 whenever it starts."""
    model = Model()
    a, b, capacity = model.int_var(0, 2), model.int_var(1, 6), model.int_var(0, 3)
    model.cumulative([a, b], [5, 2], [2, 2], capacity)

    assert after_filtering(model, b, capacity) == [[5, 6], [2, 3]]


def test_the_objective_narrows_the_variables():
    """After a solution of 1, the ceiling of 0 fixes every variable, which fails at once."""
    model = Model()
    xs = [model.bool_var() for _ in range(30)]
    model.add(xs[0] + xs[1] >= 1)
    model.minimise(sum(xs))

    result = model.solve()

    assert (result.status, result.objective) == ("optimal", 1)
    assert result.nodes < 100
