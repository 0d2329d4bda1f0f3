"""The three arithmetics, against the machine's known results and against mpmath."""

import decimal
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import pytest

from legacy import hp55

mp = mpmath.MPContext()
mp.dps = 300


def rounded(value, digits):
    return decimal.Context(digits, decimal.ROUND_HALF_UP).create_decimal(mp.nstr(value, 200))


@pytest.mark.parametrize(
    ("keys", "machine", "ideal"),
    [
        ("2 ENTER 3 y^x", "8.000000002", "8"),
        ("3 ENTER 2 y^x", "9.000000006", "9"),
        ("2 ENTER 5.0001e-10 -", "2", "1.999999999"),
        ("5.0001e-10 ENTER 2 -", "-2", "-1.999999999"),
        ("2 ln", "0.6931471805", "0.6931471806"),
        ("1 e^x", "2.718281828", "2.718281828"),
        ("60 cos", "0.5000000001", "0.5"),
        ("90 tan", "9.999999999e99", "9.999999999e99"),
        ("1 asin", "89.99999998", "90"),
        ("RAD 9e-5 sin", "9e-5", "8.999999988e-5"),
        ("RAD 9e-5 atan", "9e-5", "8.999999976e-5"),
        ("0 ENTER -1 ->P x<>y", "-180", "-180"),
        ("69 n!", "1.711224524e98", "1.711224524e98"),
        ("2 ENTER 3 /", "0.6666666667", "0.6666666667"),
        ("1.5 ENTER 1.000000001 *", "1.500000002", "1.500000002"),
        ("100 ->F", "212", "212"),
        ("-40 ->C", "-40", "-40"),
        ("1.5125 ->H.MS", "1.3045", "1.3045"),
        ("-1.3045 ->H", "-1.5125", "-1.5125"),
        ("1.45 ENTER .30 H.MS+", "2.15", "2.15"),
        ("1234567891 ->H.MS", "1234567891", "1234567891"),
        ("pi", "3.141592654", "3.141592654"),
    ],
)
def test_known_results(after, keys, machine, ideal):
    assert (after(keys).x, after(keys, arithmetic="ideal").x) == (Decimal(machine), Decimal(ideal))


@pytest.mark.parametrize(
    ("keys", "x"),
    [
        ("1.5 ENTER 9 y^x", "38.44335938"),
        ("3 10^x", "1000"),
        ("1000 log", "3"),
        ("180 sin", "0"),
        ("9e50 sin", "0"),
        ("GRD 300 cos", "0"),
        ("-135 tan", "1"),
        (".2 ENTER .4 H.MS+", "1"),
        (".0001 ENTER .0059 H.MS+", "0.01"),
        ("1 ENTER .0001 H.MS-", "0.5959"),
    ],
)
def test_ideal_arithmetic_hits_exact_values_and_ties(after, keys, x):
    assert after(keys, arithmetic="ideal").x == Decimal(x)


def sexagesimal(x):
    minutes = mp.frac(x) * 60
    return mp.floor(x) + mp.floor(minutes) / 100 + mp.frac(minutes) * 60 / 10_000


# Keys, the true function of (y, x), the range of both, and the most that the machine may be off.
FUNCTIONS = [
    ("ln", lambda y, x: mp.ln(x), (2, 1e6), 1e-9),
    ("log", lambda y, x: mp.log10(x), (1e-6, 0.5), 2e-9),
    ("e^x", lambda y, x: mp.exp(x), (-200, 200), 2e-9),
    ("10^x", lambda y, x: 10**x, (-4, 4), 3e-9),
    ("y^x", lambda y, x: y**x, (0.5, 4), 5e-9),
    ("sqrt", lambda y, x: mp.sqrt(x), (0, 1e9), 5e-10),
    ("%", lambda y, x: x * y / 100, (-50, 50), 5e-10),
    ("sin", lambda y, x: mp.sinpi(x / 180), (-170, -10), 2e-8),
    ("GRD cos", lambda y, x: mp.cospi(x / 200), (110, 290), 2e-8),
    ("RAD tan", lambda y, x: mp.tan(x), (6.4, 7.7), 2e-8),
    ("RAD sin", lambda y, x: mp.sin(x), (1e20, 1e90), None),
    ("RAD asin", lambda y, x: mp.asin(x), (-0.95, -0.1), 3e-9),
    ("acos", lambda y, x: mp.acos(x) * 180 / mp.pi, (-0.95, 0.9), 1e-8),
    ("GRD atan", lambda y, x: mp.atan(x) * 200 / mp.pi, (0.1, 50), 3e-9),
    ("->P", lambda y, x: mp.hypot(x, y), (-9, 9), 2e-9),
    ("RAD ->P x<>y", lambda y, x: mp.atan2(y, x), (-9, -1), 2e-9),
    ("RAD ->R", lambda y, x: x * mp.cos(y), (0.1, 1.4), 1e-8),
    ("RAD ->R x<>y", lambda y, x: x * mp.sin(y), (0.1, 1.4), 1e-8),
    ("->H.MS", lambda y, x: sexagesimal(x), (1, 99), 1e-9),
    ("->rad", lambda y, x: x * mp.pi / 180, (1, 99), 1e-9),
    ("->Btu", lambda y, x: x / mp.mpf("1055.05585262"), (1, 99), 1e-9),
    ("->kg", lambda y, x: x * mp.mpf("0.45359237"), (1, 99), 1e-9),
    ("->N", lambda y, x: x * mp.mpf("0.45359237") * mp.mpf("9.80665"), (1, 99), 1e-9),
    ("->C", lambda y, x: (x - 32) * 5 / 9, (100, 999), 3e-9),
    ("->in", lambda y, x: x / mp.mpf("25.4"), (1, 99), 1e-9),
    ("->ft", lambda y, x: x / 12 / mp.mpf("0.0254"), (1, 99), 1e-9),
    ("->gal", lambda y, x: x / 231 / mp.mpf("0.254") ** 3, (1, 99), 1e-9),
]


@pytest.mark.parametrize(("keys", "function", "span", "bound"), FUNCTIONS, ids=[row[0] for row in FUNCTIONS])
def test_against_mpmath(after, keys, function, span, bound):
    generator = random.Random(keys)
    for _ in range(25):
        y, x = (f"{generator.uniform(*span):.9e}" for _ in range(2))
        true = function(mp.mpf(y), mp.mpf(x))
        machine, ideal, wide = (after(f"{y} ENTER {x} {keys}", arithmetic=a).x for a in hp55.ARITHMETICS)
        assert (ideal, wide) == (rounded(true, 10), rounded(true, 140)), (y, x)
        assert bound is None or abs(mp.mpf(str(machine)) / true - 1) <= bound, (y, x)


def test_the_logarithm_has_no_digits_below_the_tenth_decimal(after):
    result = after("1.00001234 ln").x
    assert result.scaleb(10) % 1 == 0 and abs(result - Decimal("1.233992386e-5")) < Decimal("2e-10")


def test_the_one_pass_deviation_is_lost_to_the_word_length(after):
    keys = "1000001 SUM+ 1000002 SUM+ 1000003 SUM+ s"
    machine, ideal, wide = (after(keys, arithmetic=arithmetic).x for arithmetic in hp55.ARITHMETICS)
    # Σx² is held as 3.000012e12, 14 too low, which makes the variance −6; the key takes its magnitude.
    assert (machine, ideal, wide) == (0, rounded(mp.sqrt(6), 10), 1)


def test_wide_sums_are_exact(after):
    assert Fraction(after("1e40 ENTER 1e-40 +", arithmetic="wide").x) == 10**40 + Fraction(1, 10**40)


def test_an_unknown_arithmetic():
    with pytest.raises(ValueError, match="hp55, ideal, wide"):
        hp55.Calculator("binary64")


def everything(arithmetic):
    calculator, seen = hp55.Calculator(arithmetic), []
    calculator.enter(0.1)
    for keys in [row[0] for row in FUNCTIONS] + ["SUM+", "SUM+ s", "L.R.", "yhat", "H.MS+", "->H", "-", "n!"]:
        calculator.press(f"BST -1.234567891e-7 ENTER .7654321987 {keys}")
        seen += [calculator.x.as_tuple(), calculator.display]
    for name in ("gamma", "t", "chi2_cdf", "weibull_fit", "moving_average"):
        seen.append(dict(hp55.run(name, arithmetic=arithmetic, **hp55.program(name).examples[0].arguments)))
    return seen


@pytest.mark.parametrize("arithmetic", hp55.ARITHMETICS)
def test_the_callers_contexts_neither_count_nor_change(arithmetic):
    expected = everything(arithmetic)
    signals = list(decimal.getcontext().traps)
    hostile = decimal.Context(2, decimal.ROUND_UP, -3, 3, capitals=0, clamp=1, flags=[], traps=signals)
    binary = gmpy2.context(precision=5, round=gmpy2.RoundUp, emax=9, emin=-9, trap_inexact=True)
    with decimal.localcontext(hostile) as ours, binary, mpmath.workprec(4):
        before = repr(ours), repr(gmpy2.get_context()), mpmath.mp.prec
        got = everything(arithmetic)
        assert (repr(decimal.getcontext()), repr(gmpy2.get_context()), mpmath.mp.prec) == before
    assert got == expected


def test_the_default_context_at_import_does_not_count():
    script = (
        "import decimal; d = decimal.DefaultContext\n"
        "d.prec = 2; d.Emax = 5; d.traps[decimal.Inexact] = True\n"
        "decimal.setcontext(decimal.Context())\n"
        "from legacy import hp55; print(hp55.run('chi2_pdf', 9.591, 20).pdf)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "0.01527751934\n"
