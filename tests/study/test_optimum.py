from hypothesis import given, settings
from hypothesis import strategies as st

from konsai.study.family import Family
from konsai.study.limits import StudyBudget
from konsai.study.optimum import cheapest


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.sets(st.frozensets(st.integers(1, 6)), min_size=1, max_size=20),
    st.lists(st.integers(-2, 2), min_size=12, max_size=12),
)
def test_exactly_the_cheapest_sets_are_kept_where_prices_depend_on_the_past(sets, prices):
    def price(variable, odd):
        return prices[2 * (variable - 1) + odd], not odd

    costs = {s: sum(price(v, i % 2)[0] for i, v in enumerate(sorted(s))) for s in sets}
    cost, kept = cheapest(Family.of(sets), price, False, StudyBudget())
    assert cost == min(costs.values())
    assert kept == Family.of(s for s in sets if costs[s] == cost)


def test_the_work_follows_the_diagram_and_not_the_number_of_sets():
    family, budget = Family.one([]), StudyBudget()
    for variable in range(1, 200, 2):
        family = family.join(Family.of([[variable], [variable + 1]]))
    cost, kept = cheapest(family, lambda variable, _: (variable % 2, None), None, budget)
    assert (family.count(), budget.spent) == (2**100, 200)
    assert (cost, list(kept)) == (0, [tuple(range(2, 201, 2))])
