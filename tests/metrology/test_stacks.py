from collections import Counter
from decimal import Decimal
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from metrology.stacks import USUAL_SETS, suggest

small_sets = st.lists(st.integers(1, 16).map(lambda n: Decimal(n) / 2), min_size=1, max_size=7)


def fewest_by_brute_force(held, length, count):
    placings = product(range(count + 1), repeat=len(held))
    fitting = (
        p
        for p in placings
        if all(
            sum(s for s, at in zip(held, p, strict=True) if at == n) == length
            for n in range(1, count + 1)
        )
    )
    return min((sum(map(bool, placing)) for placing in fitting), default=None)


@given(small_sets, st.integers(1, 30), st.sampled_from([1, 2]))
def test_the_search_against_brute_force(held, halves, count):
    length = Decimal(halves) / 2
    found = suggest(held, length, count)
    assert (found and sum(map(len, found))) == fewest_by_brute_force(held, length, count)
    if found:
        assert [sum(stack) for stack in found] == [length] * count
        assert not Counter(size for stack in found for size in stack) - Counter(held)


def test_the_usual_sets():
    assert [len(set(sizes)) for sizes in USUAL_SETS.values()] == [83, 46, 38, 8]
    set_83 = next(iter(USUAL_SETS.values()))
    assert len(suggest(set_83, Decimal("36.745"))[0]) == 4
    assert suggest(set_83, Decimal("36.741")) is None
    assert suggest(set_83, Decimal("11.005"), 2) is None
