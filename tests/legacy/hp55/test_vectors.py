"""Every field of the cases recorded from the patent's microcode."""

import json
from decimal import Decimal

import pytest

from legacy import hp55


@pytest.fixture(scope="module")
def vectors(shared):
    lines = (shared / "hp55" / "vectors.jsonl").read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]


def signed(value):
    value = Decimal(value)
    return value, value.is_signed()


def differences(case, calculator):
    got = {name: signed(getattr(calculator, name)) for name in ("x", "y", "z", "t", "lastx")}
    expected = {name: signed(case[name]) for name in got}
    got |= {"display": calculator.display, "error": calculator.error, "line": calculator.line}
    expected |= {"display": case["display"], "error": case["error"], "line": case.get("line", 0)}
    for name, value in calculator.registers.items():
        got[name], expected[name] = signed(value), signed(case.get("regs", {}).get(name, 0))
    return {name: (got[name], expected[name]) for name in got if got[name] != expected[name]}


def failures(cases, load, spell):
    found = []
    for case in cases:
        calculator = hp55.Calculator()
        if "program" in case:
            load(calculator, spell(case["program"]))
        calculator.press(spell(case["keys"]))
        if wrong := differences(case, calculator):
            found.append((case["group"], case.get("program"), hp55.to_names(case["keys"]), wrong))
    return found


def test_every_field_of_every_vector(vectors):
    assert len(vectors) == 8100
    assert failures(vectors, hp55.Calculator.load, str) == []


def test_the_same_by_name_with_programs_keyed_in_prgm_mode(vectors):
    def key_in(calculator, program):
        calculator.press(f"PRGM {program} RUN BST")

    cases = [case for case in vectors if case["group"] in ("stack", "any_keys", "branch", "program")]
    assert failures(cases, key_in, hp55.to_names) == []
