"""Program memory: running, stepping, editing and tracing."""

from decimal import Decimal

import pytest

from legacy import hp55

COUNT_DOWN = "STO 0 RCL 0 STO + 1 1 STO - 0 RCL 0 1 x<=y 03 RCL 1"


def test_a_loop(after):
    calculator = after("100 R/S", COUNT_DOWN)
    assert (calculator.x, calculator.line, calculator.steps) == (5050, 0, 2 + 100 * 14 + 4)


def test_digit_lines_make_one_number(after):
    calculator = after("7 R/S 3", "1 2 . 5")
    assert (calculator.x, calculator.y, calculator.z) == (3, Decimal("12.5"), 7)


@pytest.mark.parametrize(
    ("test", "y", "x", "jumps"),
    [
        ("x<=y", 2, 1, True),
        ("x<=y", 2, 2, True),
        ("x<=y", 1, 2, False),
        ("x=y", 2, 2, True),
        ("x=y", 2, 1, False),
    ],
)
def test_conditional_jumps(after, test, y, x, jumps):
    calculator = after(f"{y} ENTER {x} R/S", f"{test} 04 R/S R/S")
    assert (calculator.line, calculator.x, calculator.y, calculator.lastx) == (4 if jumps else 3, x, y, 0)
    assert after(f"{y} ENTER {x} {test} 04").line == (4 if jumps else 0)
    assert after(f"{y} ENTER {x} {test} GTO 0 4").line == (4 if jumps else 0)


def test_it_stops_on_the_line_and_steps_over_it(after):
    program = "1 R/S 2 R/S 3"
    seen = [(c.x, c.line) for c in (after("R/S " * presses, program) for presses in range(1, 5))]
    assert seen == [(1, 2), (2, 4), (3, 0), (1, 2)]


def test_line_00_follows_line_49(after):
    program = "ENTER " * 48
    assert (after("R/S", f"{program} 5").display, after("R/S", f"{program} 5").line) == ("5.00", 0)
    assert after("R/S 4", f"{program} f").display == "4."  # the stop drops the prefix
    assert after("GTO 49 R/S", f"{program} R/S").line == 0
    assert after("GTO 49 SST", f"{program} 5").line == 0


def test_a_prefix_line_acts_on_the_next_line_executed(after):
    assert after("3 GTO 02 R/S", "g CHS").x == -3
    assert after("3 R/S", "g CHS").x == 9
    assert after("3 R/S", "STO GTO 03 1").registers["1"] == 0


def test_after_a_fault_the_line_is_executed_again_without_its_prefix(after):
    calculator = after("1e60 R/S", "x^2 R/S")
    assert (calculator.line, calculator.overflow, calculator.error) == (2, True, False)
    calculator.press("R/S")
    assert (calculator.display, calculator.line) == ("-9.999999999 99", 3)
    calculator = after("-4 R/S", "sqrt R/S")
    assert (calculator.line, calculator.error) == (2, True)
    calculator.press("R/S R/S")
    assert (calculator.x, calculator.line, calculator.error) == (4, 3, False)


@pytest.mark.parametrize(
    ("program", "line"),
    [("STO 1 STO * 1 R/S", 5), ("1 0 EEX 9 9 R/S", 5), ("1/x ->P R/S", 3), ("SUM+ R/S", 1)],
)
def test_every_overflow_stops_a_program(after, program, line):
    assert after("1e60 ENTER R/S", program).line == line


def test_underflow_does_not(after):
    assert after("1e-60 R/S", "x^2 R/S").line == 3


def test_single_steps(after):
    program = "1 6 sqrt R/S GTO 01"
    seen = [(c.display, c.line) for c in (after("SST " * presses, program) for presses in range(1, 8))]
    assert seen == [("0.00", 1), ("1.", 2), ("16.", 3), ("16.", 4), ("4.00", 5), ("4.00", 6), ("4.00", 1)]
    assert after("SST SST BST", program).line == 0
    assert (after("SST SST", "1/x").line, after("SST SST", "1/x").error) == (1, True)
    assert after("4 f SST CHS", program).x == -4


def test_prgm_mode_shows_and_overwrites_lines(after):
    calculator = after("PRGM")
    assert (calculator.mode, calculator.display) == ("PRGM", "00.")
    for keys, display in [
        ("STO", "01. 33"),
        ("f", "02. 31"),
        ("GTO 1", "02. 31"),
        ("2", "03. -12"),
        ("SST", "04. -00"),
        ("BST BST", "02. 31"),
        ("R/S", "03. 84"),
        ("GTO 7", "04. 07"),
        ("GTO 1 +", "05. 61"),
        ("GTO 1 GTO 4 9", "06. -49"),
        ("BST " * 9, "00."),
    ]:
        calculator.press(keys)
        assert calculator.display == display, keys
    assert (calculator.program, calculator.x) == ("33 31 84 07 61 -49", 0)


def test_the_fiftieth_key_is_not_stored(after):
    calculator = after("PRGM" + " 1" * 49)
    assert calculator.display == "49. 01"
    calculator.press("2")
    assert (calculator.display, calculator.program) == ("00.", " ".join(["01"] * 49))
    assert after("GTO 49 PRGM SST").line == 0


def test_editing_from_where_the_pointer_is(after):
    assert after("GTO 01 PRGM * RUN BST 5 R/S", "3 +").x == 15


def test_load_replaces_the_whole_program_and_keeps_the_data(after):
    calculator = after("5 STO 1 GTO 03 PRGM", "1 2 3 4")
    calculator.load("33 00 84 -12")
    assert (calculator.program, calculator.line, calculator.mode) == ("33 00 84 -12", 0, "RUN")
    calculator.load("RCL 1")
    assert (calculator.program, calculator.registers["1"]) == ("34 01", 5)


@pytest.mark.parametrize("trace", [None, lambda event: None])
def test_the_step_limit(trace):
    calculator = hp55.Calculator(max_steps=300, trace=trace)
    calculator.load("1 + GTO 01")
    with pytest.raises(hp55.StepLimitError, match="not halted after 300 steps"):
        calculator.press("R/S")
    assert calculator.x == 100
    calculator.press("2 *")
    assert calculator.x == 200


def test_there_is_a_step_limit_by_default(after):
    with pytest.raises(hp55.StepLimitError, match="1,000,000"):
        after("R/S", "-01")


def test_trace(after):
    events = []
    after("3 R/S", "x^2 x=y 00 1/x", trace=events.append)
    assert [(event.line, event.code, event.name) for event in events] == [
        (None, "03", "3"),
        (None, "84", "R/S"),
        (1, "32", "g"),
        (2, "42", "x^2"),
        (3, "32", "g"),
        (4, "-00", "x=y 00"),
        (5, "13", "1/x"),
        (6, "-00", "GTO 00"),
        (0, "84", "R/S"),
    ]
    assert (events[3].x, events[3].lastx, events[6].display) == (9, 3, ".11")


def test_tracing_changes_nothing(after):
    plain, traced = after("9 R/S", COUNT_DOWN), after("9 R/S", COUNT_DOWN, trace=lambda event: None)
    assert (plain.registers, plain.steps, plain.line) == (traced.registers, traced.steps, traced.line)
