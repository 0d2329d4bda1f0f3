"""Entry, stack, registers, display, errors and overflow."""

import random
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from legacy import hp55
from legacy.hp55.keys import LEGENDS

LARGEST = Decimal("9.999999999E99")
FULL = "4 ENTER 3 ENTER 2 ENTER 1"
POINTS = "3 ENTER 1 SUM+ 5 ENTER 2 SUM+ 7 ENTER 3 SUM+"


def stack(calculator):
    return [calculator.x, calculator.y, calculator.z, calculator.t]


def used(calculator):
    return {name: value for name, value in calculator.registers.items() if value}


def test_as_switched_on():
    calculator = hp55.Calculator()
    assert stack(calculator) == [0] * 4 and type(calculator.x) is Decimal
    assert (calculator.display, calculator.error, calculator.line, calculator.mode) == (
        "0.00",
        False,
        0,
        "RUN",
    )
    assert (len(calculator.registers), used(calculator), calculator.program) == (20, {}, "")


@pytest.mark.parametrize(
    ("keys", "display", "x"),
    [
        ("0 0 7", "007.", "7"),
        (". 5", ".5", "0.5"),
        (".", ".", "0"),
        ("1 . 2 . 3", "1.23", "1.23"),
        ("1234567890 1", "1234567890.", "1234567890"),
        ("0 0 12345678 9", "0012345678.", "12345678"),
        ("1 CHS 2 CHS 3 CHS", "-123.", "-123"),
        ("1.5 EEX 2 CHS", "1.5-02", "0.015"),
        ("2 EEX 1 2 3", "2. 23", "2e23"),
        ("2 EEX 1 . EEX 2", "2. 12", "2e12"),
        ("EEX 3", "1. 03", "1000"),
        ("0 . 0 CHS EEX 3", "1. 03", "1000"),
        ("1 BST 2", "12.", "12"),
        ("1 STO BST FIX GTO 7", "17.", "17"),
        ("STO + . 1", ".1", "0.1"),
        ("10 EEX 9 9", "9.999999999 99", "9.999999999e99"),
        (".1 EEX 9 9 CHS", "0.00", "0"),
        (".1 EEX 9 9 CHS 5", "5.", "5"),
    ],
)
def test_keying_a_number(after, keys, display, x):
    calculator = after(keys)
    assert (calculator.display, calculator.x) == (display, Decimal(x))


@pytest.mark.parametrize("keys", ["ENTER", "CLX", "SUM+", "SUM-"])
@pytest.mark.parametrize("neutral", ["", "CHS", "FIX 3", "SCI 1", "RAD", "GTO 05", "x=y 05", "R/S", "BST"])
def test_keys_that_disable_lift_and_keys_that_leave_it(after, keys, neutral):
    before = after(f"{FULL} {keys}")
    assert stack(after(f"{FULL} {keys} {neutral} 9")) == [9, *stack(before)[1:]]


@pytest.mark.parametrize("keys", ["STO 1", "x<>y", "RDN", "sqrt", "+", "RCL 1", "pi", "PRGM RUN", "CLR"])
def test_keys_that_enable_lift(after, keys):
    before = after(f"{FULL} ENTER {keys}")
    assert stack(after(f"{FULL} ENTER {keys} 9")) == [9, *stack(before)[:3]]


@pytest.mark.parametrize("keys", ["FIX 3", "RAD", "GTO 05", "x<=y 05", "R/S"])
def test_ending_an_entry_enables_lift(after, keys):
    assert stack(after(f"1 ENTER 2 {keys} 3")) == [3, 2, 1, 0]


@pytest.mark.parametrize(
    ("keys", "expected", "lastx"),
    [
        ("+", [3, 3, 4, 4], 1),
        ("H.MS-", [1, 3, 4, 4], 1),
        ("%", [Decimal("0.02"), 2, 3, 4], 1),
        ("x<>y", [2, 1, 3, 4], 0),
        ("RDN", [2, 3, 4, 1], 0),
        ("ENTER", [1, 1, 2, 3], 0),
        ("CHS", [-1, 2, 3, 4], 0),
        ("STO + 1", [1, 2, 3, 4], 0),
        ("SUM-", [-1, 2, 3, 4], 1),
        ("+ LASTx", [1, 3, 3, 4], 1),
        ("+ CLR", [0, 0, 0, 0], 1),
        ("RCL + 7", [7, 3, 3, 4], 1),
        ("f g +", [3, 3, 4, 4], 1),
        ("STO . +", [3, 3, 4, 4], 1),
    ],
)
def test_stack_and_last_x(after, keys, expected, lastx):
    calculator = after(f"{FULL} {keys}")
    assert (stack(calculator), calculator.lastx) == (expected, lastx)


@pytest.mark.parametrize(
    ("keys", "x", "y"),
    [("mean", 2, 5), ("s", 1, 2), ("L.R.", 1, 2), ("RCL SUM+", 6, 15), ("yhat", 13, 7)],
)
def test_statistics_overwrite_without_lifting(after, keys, x, y):
    calculator = after(f"{POINTS} 9 ENTER 8 ENTER 7 ENTER 6 {keys}")
    assert (stack(calculator), calculator.lastx) == ([x, y, 8, 9], 6)


def test_sums(after):
    sums = {".0": 3, ".1": 6, ".2": 14, ".3": 15, ".4": 83, ".5": 34}
    assert used(after(POINTS)) == used(after(f"{POINTS} 8 ENTER 9 SUM+ 8 ENTER 9 SUM-")) == sums


def test_twenty_registers_and_two_clearing_keys(after):
    names = list(hp55.Calculator().registers)
    filled = " ".join(f"{number} STO {name}" for number, name in enumerate(names, 1))
    assert [after(f"{filled} RCL {name}").x for name in names] == list(range(1, 21))
    assert list(used(after(f"{filled} CLR"))) == names[10:]
    assert list(used(after(f"{filled} CL.R"))) == names[:10]
    assert used(after("9 STO 1 3 STO + 1 2 STO - 1 4 STO * 1 5 STO / 1")) == {"1": 8}


def test_negative_zero(after):
    assert after("CHS").display == after("CLR CHS 5 x<>y").display == after("CLX CHS").display == "-0.00"
    assert after("CHS ENTER").display == after("CHS CHS").display == after("CHS FIX 2").display == "0.00"
    assert after("0 ENTER 5 CHS *").display == "0.00"
    assert after("CLR CHS 2 y^x").error and not after("CLR 2 y^x").error
    assert (after("RAD CLR CHS 0 ->P").y, after("CLR 0 ->P").y) == (Decimal("-1.570796327"), 0)


@pytest.mark.parametrize("arithmetic", hp55.ARITHMETICS)
@pytest.mark.parametrize(
    ("setup", "key"),
    [
        ("0", "/"),
        ("0", "1/x"),
        ("-1", "sqrt"),
        ("0", "ln"),
        ("-1", "log"),
        ("-2 ENTER 2", "y^x"),
        ("0 ENTER 0", "y^x"),
        ("0 ENTER -1", "y^x"),
        ("1.000000001", "asin"),
        ("-2", "acos"),
        ("-1", "n!"),
        ("2.5", "n!"),
        ("5", "mean"),
        ("5", "L.R."),
        ("5", "yhat"),
        ("SUM+ 5", "s"),
        ("2 SUM+ 2 SUM+ 5", "L.R."),
        ("2 SUM+ 2 SUM+ 5", "yhat"),
    ],
)
def test_errors_flash_and_change_only_last_x(after, setup, key, arithmetic):
    before = after(f"{FULL} ENTER {setup}", arithmetic=arithmetic)
    failed = after(f"{FULL} ENTER {setup} {key}", arithmetic=arithmetic)
    assert failed.error and failed.lastx == before.x
    assert (stack(failed), used(failed)) == (stack(before), used(before))


def test_the_key_after_an_error_only_stops_the_flashing(after):
    calculator = after("3 STO 1 0 STO / 1")
    assert (calculator.error, calculator.lastx, used(calculator)) == (True, 0, {"1": 3})
    assert stack(after("-4 sqrt CLX")) == [-4, 0, 0, 0] and not after("-4 sqrt CLX").error
    assert stack(after("-4 sqrt 1 2")) == [2, -4, 0, 0]


@pytest.mark.parametrize("arithmetic", ["hp55", "ideal"])
@pytest.mark.parametrize(
    ("keys", "x"),
    [
        ("1e60 ENTER -1e60 *", -LARGEST),
        ("9.999999999e99 ENTER 5e89 +", LARGEST),
        ("70 n!", LARGEST),
        ("1e99 n!", LARGEST),
        ("231 e^x", LARGEST),
        ("1e99 e^x", LARGEST),
        ("1e99 ENTER y^x", LARGEST),
        ("9e99 STO 1 STO + 1", Decimal("9e99")),
        ("1e60 SUM+", 1),
        ("9e99 ENTER ->P", LARGEST),
    ],
)
def test_overflow_is_not_an_error(after, keys, x, arithmetic):
    calculator = after(keys, arithmetic=arithmetic)
    assert (calculator.x, calculator.error, calculator.overflow) == (x, False, True)
    assert all(abs(value) <= LARGEST for value in calculator.registers.values())


@pytest.mark.parametrize("arithmetic", ["hp55", "ideal"])
@pytest.mark.parametrize("keys", ["-1e-60 ENTER 1e-40 *", "-231 e^x", "-1e99 e^x", "1e-99 sin"])
def test_underflow_gives_zero(after, keys, arithmetic):
    calculator = after(keys, arithmetic=arithmetic)
    assert (calculator.display, calculator.overflow) == ("0.00", False)


@pytest.mark.parametrize(
    ("keys", "display"),
    [
        ("-.5 FIX 2", "-.50"),
        (".125 FIX 2", ".13"),
        ("-2.5 FIX 0", "-3."),
        ("FIX 0", "0."),
        (".0099 FIX 2", "9.900000000-03"),
        (".01 FIX 2", ".01"),
        (".999 FIX 2", "1.00"),
        (".9999999999 FIX 9", "1.000000000"),
        ("123456789.5 FIX 4", "123456789.5"),
        ("9999999999 FIX 2", "9999999999."),
        ("1e10 FIX 2", "1.000000000 10"),
        ("9.996 SCI 2", "1.00 01"),
        ("-.96 SCI 0", "-1. 00"),
        ("SCI 3", "0.000 00"),
        ("9.9996e99 SCI 2", "9.999600000 99"),
        ("1e-99 SCI 1", "1.0-99"),
    ],
)
def test_display(after, keys, display):
    assert after(keys).display == display


def test_wide_numbers_are_shown_to_ten_digits(after):
    assert after("9999999999 ENTER .7 +", arithmetic="wide").display == "1.000000000 10"
    assert after("999999999 ENTER .97 +", arithmetic="wide").display == "1000000000."
    assert after("100 n!", arithmetic="wide").display == "9.332621544 157"


@given(st.integers(-(10**10) + 1, 10**10 - 1), st.integers(-99, 90))
def test_enter_keys_in_any_ten_digit_number(mantissa, exponent):
    calculator, number = hp55.Calculator(), Decimal(f"{mantissa}e{exponent}")
    calculator.enter(7)
    calculator.enter(number)
    assert (calculator.x, calculator.y) == (number, 7)


def test_enter_rounds_once_to_the_word():
    def entered(value, arithmetic="hp55"):
        calculator = hp55.Calculator(arithmetic)
        calculator.enter(value)
        return calculator.x

    assert entered(Fraction(2, 3)) == Decimal("0.6666666667")
    assert entered("1.0000000005") == Decimal("1.000000001")
    assert entered(0.1) == entered(" .1 ") == Decimal("0.1")
    assert (entered(np.int64(5)), entered(np.float32(0.5))) == (5, Decimal("0.5"))
    assert entered(0.1, "wide") == Decimal.from_float(0.1)
    assert entered("1e-300", "wide") == Decimal("1e-300")
    for bad in (
        "1e100",
        "1e-100",
        "nan",
        "1_0",
        "one",
        float("inf"),
        float("nan"),
        Decimal("Infinity"),
        None,
    ):
        with pytest.raises(ValueError, match=r"out of range|not a finite number"):
            entered(bad)


@pytest.mark.parametrize(
    ("arithmetic", "digits", "exponent"), [("hp55", 10, 99), ("ideal", 10, 99), ("wide", 140, 99_999)]
)
def test_no_keys_can_put_an_impossible_number_on_the_stack(arithmetic, digits, exponent):
    generator = random.Random(55)
    words = [f"{prefix} {code:02}" for code in LEGENDS for prefix in ("", "31", "32")]
    words += ["9.999999999e99", "1e-99", "-1 ENTER", "0 ENTER", "90 ENTER", "1e50 ENTER"] * 3
    for _ in range(100):
        calculator = hp55.Calculator(arithmetic)
        for word in generator.choices(words, k=30):
            calculator.press(word)
            assert re.fullmatch(r"-?(?=[\d.]{1,11}(?![\d.]))\d*\.\d*([- ]\d{2,})?", calculator.display)
        for value in [*stack(calculator), calculator.lastx, *calculator.registers.values()]:
            assert value.is_finite() and len(value.as_tuple().digits) <= digits
            assert abs(value.adjusted()) <= exponent
