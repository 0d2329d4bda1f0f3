import pytest

from legacy import hp55


@pytest.fixture
def after():
    """A calculator just switched on, after these keys."""

    def press(keys, program=None, arithmetic="hp55", **settings):
        calculator = hp55.Calculator(arithmetic, **settings)
        if program is not None:
            calculator.load(program)
        calculator.press(keys)
        return calculator

    return press
