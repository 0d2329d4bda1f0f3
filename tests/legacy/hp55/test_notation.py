import pytest
from hypothesis import given
from hypothesis import strategies as st

from legacy import hp55
from legacy.hp55.keys import LEGENDS

KEYCODES = [f"{code:02}" for code in LEGENDS]
LINES = [code for code in KEYCODES if code not in ("15", "25", "35")] + ["-00", "-07", "-49"]


@pytest.mark.parametrize(
    ("names", "codes"),
    [
        ("2 ENTER 3 y^x", "02 41 03 12"),
        ("12 enter 3 Y^X", "01 02 41 03 12"),
        ("sin f cos g e^x", "31 12 31 13 32 22"),
        ("-1.5e-3", "01 83 05 42 43 42 03"),
        ("STO .4 STO + 1 RCL SUM+", "33 83 04 33 61 01 34 11"),
        ("x<=y 07 GTO 49", "31 -07 -49"),
        ("Σ+ Σ− yˣ x⇄y R↓ √x x² π × ÷ ŷ x̄", "11 31 11 12 22 23 31 42 32 42 31 83 71 81 21 31 33"),
        ("LAST x CL·R x≤y 12 sin⁻¹", "31 34 32 44 31 -12 32 12"),
        ("1 # one\n+ # add", "01 61"),
        ("PRGM 33 RUN", "PRGM 33 RUN"),
        ("", ""),
    ],
)
def test_names(names, codes):
    assert hp55.to_codes(names) == codes


@given(st.lists(st.sampled_from(KEYCODES), max_size=30))
def test_any_keys_survive_the_round_trip(keys):
    codes = hp55.to_codes(" ".join(keys))
    assert hp55.to_codes(hp55.to_names(codes)) == codes


@given(st.lists(st.sampled_from(LINES), max_size=49))
def test_any_program_survives_as_names_and_as_a_listing(lines):
    codes = " ".join(lines)
    assert hp55.to_codes(hp55.to_names(codes)) == hp55.to_codes(hp55.listing(codes)) == codes


def test_every_name_leads_back_to_its_key():
    for code in KEYCODES:
        for prefix in ("", "31 ", "32 "):
            assert hp55.to_codes(hp55.to_names(prefix + code)) == prefix + code


def test_listing():
    assert hp55.listing("STO 0 x=y 12") == "01.  33  STO\n02.  00  0\n03.  32  g\n04. -12  x=y 12"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("01 99", "99 is not a keycode"),
        ("01 -50", "past the last line"),
        ("1 sqr", "did you mean sqrt"),
        ("02 41 3 12", "keycode among names"),
        ("1 g sin", "sin follows f, not g"),
        ("1 12345678901", "ten digits"),
        ("1 1e100", "two of exponent"),
    ],
)
def test_bad_keys_are_refused_before_any_is_pressed(keys, cause):
    calculator = hp55.Calculator()
    with pytest.raises(ValueError, match=cause):
        calculator.press(keys)
    assert calculator.display == "0.00"


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        ("01 " * 50, "50 lines"),
        ("1 GTO 7", "line 02: a jump needs a two-digit line"),
        ("GTO 50", "a jump needs"),
        ("01 25", "SST cannot be stored"),
        ("01. 33 STO\n03. 00 0", "expected line 02"),
        ("01. 33 STO 25. 61 +", "expected line 01"),
    ],
)
def test_bad_programs_leave_memory_as_it_was(program, cause):
    calculator = hp55.Calculator()
    calculator.load("61")
    with pytest.raises(ValueError, match=cause):
        calculator.load(program)
    assert calculator.program == "61"
