import math
from decimal import Decimal

import numpy as np
import pytest

from refcalc.measures import FORMATS, number_format


def test_binary32_rounds_as_the_hardware_does():
    generator = np.random.default_rng(1)
    values = np.ldexp(generator.uniform(-1, 1, 20_000), generator.integers(-160, 135, 20_000))
    ties = np.ldexp(generator.integers(2**23, 2**24, 2000) + 0.5, generator.integers(-175, 105, 2000))
    values = np.concatenate([values, ties, [0, np.inf, 2.0**-150, 1.5 * 2.0**-149, 2.0**128 - 2.0**103]])
    with np.errstate(over="ignore"):
        assert np.array_equal(FORMATS["binary32"].round(values), values.astype(np.float32))


def test_dec_f_has_24_bits_and_no_subnormals():
    values = [2.0**-128, 2.0**-128 * (1 + 2.0**-23), 0.9 * 2.0**-128, 1 + 2.0**-25, 2.0**127, -1e-50]
    expected = [2.0**-128, 2.0**-128 * (1 + 2.0**-23), 0, 1, math.inf, 0]
    assert FORMATS["dec-f"].round(np.array(values)).tolist() == expected


def test_a_ten_digit_decimal_is_the_decimal_and_not_its_double():
    form = FORMATS["decimal10"]
    rounded = form.round(np.array([0.1, 2 / 3, 9.9999999996e99, 9e-100]))
    assert form.exact(rounded).tolist() == [Decimal("0.1"), Decimal("0.6666666667"), Decimal("inf"), 0]


def test_binary_spacing_is_numpys():
    values = np.array([0, 5e-324, 2.0**-1022, 1e-300, 0.5, 1, 1.5, -3, 1e308])
    gap, narrower = FORMATS["binary64"].spacing(values)
    assert np.array_equal(gap, np.spacing(np.abs(values)))
    assert values[narrower].tolist() == [0.5, 1]


def test_an_unknown_format_lists_the_known():
    with pytest.raises(ValueError, match="binary32"):
        number_format("half")
