import random
from fractions import Fraction

import mpmath
import pytest


@pytest.fixture
def draw():
    """Seeded decimal text. One decimal place makes ties."""
    generator = random.Random(5)

    def sample(size, places=3, low=0.5, high=9):
        return [f"{generator.uniform(low, high):.{places}f}" for _ in range(size)]

    return sample


@pytest.fixture
def mp():
    with mpmath.workdps(80):
        yield mpmath


@pytest.fixture
def agrees(mp):
    """Whether a result matches an 80-digit mpmath number to 50 digits."""

    def check(result, expected):
        if isinstance(result, Fraction):
            got = mp.mpf(result.numerator) / result.denominator
        else:
            got = mp.mpf(result.text(55))
        return abs(got - expected) <= abs(expected) * mp.mpf("1e-50")

    return check
