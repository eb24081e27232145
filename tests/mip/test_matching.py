import random
from itertools import permutations

import pytest

from cpshift.mip.matching import best_matching


@pytest.mark.parametrize("seed", range(20))
def test_no_other_matching_gains_more(seed):
    draw = random.Random(seed)
    gains = {(draw.randrange(4), draw.randrange(5)): draw.randint(1, 9) for _ in range(seed)}

    found = best_matching(gains)

    every = (enumerate(rights) for rights in permutations(range(5), 4))
    assert len(set(found.values())) == len(found)
    assert sum(gains[pair] for pair in found.items()) == max(
        sum(gains.get(pair, 0) for pair in pairs) for pairs in every
    )
