"""The booklet's programs and the following of their operating steps."""

import pickle
import re
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from legacy import hp55
from legacy.hp55.booklet.arguments import bind
from legacy.hp55.booklet.operating import operate
from legacy.hp55.booklet.program import read

PROGRAMS = hp55.programs()
THETA = ["0.2", "0.1", "0.2", "0.15", "0.17", "0.18"]


def test_there_are_53_and_only_the_geometric_mean_is_rebuilt():
    assert len(PROGRAMS) == len({program.page for program in PROGRAMS.values()}) == 53
    assert [name for name, program in PROGRAMS.items() if program.rebuilt] == ["geometric_mean"]


def test_the_keycodes_are_those_of_the_available_text(shared):
    text = (shared / "sources" / "hp55-statistics-booklet.txt").read_text(encoding="utf-8")
    listings = []
    for table in re.split(r"(?m)^\W*00\.(?!\d)", text)[1:]:
        cells = re.findall(r"(?<![\d.])(\d\d)\.[ \t|]+([-–—]?\d\d)(?![\d.])", table)
        listings.append(" ".join(re.sub("[–—]", "-", code) for _, code in sorted(dict(cells[::-1]).items())))
    assert listings == [program.code for program in PROGRAMS.values() if not program.rebuilt]


@pytest.mark.parametrize("name", PROGRAMS)
def test_printed_examples(name):
    for example in PROGRAMS[name].examples:
        results = hp55.run(name, **example.arguments)
        assert set(results) <= set(PROGRAMS[name].results) and not results.overflowed
        for result, printed in (example.printed | ({} if example.damaged else example.shows)).items():
            listed = isinstance(printed, list)
            pairs = zip(printed, results[result], strict=False) if listed else [(printed, results[result])]
            for text, value in pairs:
                expected = Decimal(re.sub(r"(?<=\d)-", "e-", text))
                assert value.quantize(expected, "ROUND_HALF_UP") == expected, result


def test_the_results_that_need_the_machines_own_functions():
    def results(arithmetic):
        return [
            hp55.run("chi2_pdf", "9.591", 20, arithmetic=arithmetic).pdf,
            hp55.run("chi2_pdf", "7.82", 3, arithmetic=arithmetic).pdf,
            hp55.run("multinomial", [1, 2, 3, 4, 5, 5], 20, THETA, arithmetic=arithmetic).pmf,
            hp55.run("multinomial", [2, 4, 0, 4, 2, 8], 20, THETA, arithmetic=arithmetic).pmf,
            round(hp55.run("random", 0, 4, arithmetic=arithmetic).u[3], 2),
        ]

    machine = ["1.527751934e-2", "2.235743714e-2", "1.274857927e-4", "1.688980098e-6", "0.31"]
    ideal = ["1.527751931e-2", "2.235743712e-2", "1.274857926e-4", "1.688980090e-6", "0.94"]
    assert (results("hp55"), results("ideal")) == ([*map(Decimal, machine)], [*map(Decimal, ideal)])


def test_results_come_from_the_keycodes():
    altered = replace(PROGRAMS["combinations"], code="61")
    assert operate(altered, {"m": 5, "n": 2}).combinations == 7


@pytest.mark.parametrize("name", [name for name, p in PROGRAMS.items() if any(step.undo for step in p.steps)])
def test_a_wrong_item_can_be_removed(name):
    program, steps = PROGRAMS[name], []
    for step in program.steps:
        steps.append(step)
        if step.undo:
            steps.append(
                replace(step, each=(), when=(), keys=re.sub(r"\{\w+\}", "7", f"{step.keys} {step.undo}"))
            )
    arguments = bind(program, (), program.examples[0].arguments)
    plain, corrected = operate(program, arguments), operate(replace(program, steps=tuple(steps)), arguments)
    for result in plain:
        assert np.allclose(np.array(corrected[result], float), np.array(plain[result], float), 1e-6, 0), (
            result
        )


@pytest.mark.parametrize(
    ("name", "arguments", "reason", "line", "display"),
    [
        ("chi2_pdf", (120, 100), "overflow", 33, "9.999999999 99"),
        ("chi2_pdf", (1, 1), "overflow", 16, "-70.50"),
        ("chi2_pdf", (1, 143), "overflow", 16, "3.50"),
        ("chi2_pdf", (0, 2), "error", 33, "0.00"),
        ("erf", (16,), "overflow", 28, "9.999999999 99"),
        ("incomplete_gamma", (1, 250), "overflow", 26, "9.999999999 99"),
        ("moments", ([-1, -2, -4],), "error", 11, "3.00"),
        ("hypergeometric", (1, 8, 5, 6), "error", None, "-1.00"),
        ("permutations", (3, 5), "error", 10, "0.00"),
    ],
)
def test_stops(name, arguments, reason, line, display):
    with pytest.raises(hp55.Halted, match=re.escape(display)) as caught:
        hp55.run(name, *arguments)
    halt = pickle.loads(pickle.dumps(caught.value))
    assert (halt.reason, halt.line, halt.display) == (reason, line, display)


def test_what_was_read_before_a_stop_is_kept():
    with pytest.raises(hp55.Halted) as caught:
        hp55.run("moments", [-1, -3])
    assert caught.value.results == {"mean": -2, "m2": 1}


def test_an_overflow_by_hand_stops_nothing():
    results = hp55.run("hypergeometric", k=0, a=40, b=35, n=6)
    assert (results.pmf, results.overflowed) == (Decimal("19998656.63"), True)
    assert float(hp55.run("hypergeometric", 0, 40, 35, 6, arithmetic="wide")) == 1623160 / 201359550


def test_f_takes_the_shorter_sum_when_both_degrees_are_even():
    assert hp55.run("f", 2, 4, 200).steps == hp55.run("f", 2, 200, 4).steps < 100
    assert hp55.run("f", 1000, 4, 20).sf > 0


def test_the_step_limit():
    with pytest.raises(hp55.StepLimitError):
        hp55.run("poisson", 1000, 5, max_steps=1000)


def test_ordinary_arguments():
    results = hp55.run("paired_t", np.array([14, 17.5, 17]), y=(v for v in ("17", Decimal("20.7"), 21.6)))
    assert list(results) == ["t", "df"] and results.df == results["df"] == 2
    assert float(results) == float(results.t) and pickle.loads(pickle.dumps(results)) == results
    assert "z" not in hp55.run("mean_test", [1, 2, 4], 2)
    assert hp55.run("weibull_fit", [3, 1, 2]) == hp55.run("weibull_fit", [1, 2, 3])
    assert hp55.run("chi2_cdf", "7.82", 3) == hp55.run("chi2_cdf", "7.82", 3, pdf="2.235743714e-2")


@pytest.mark.parametrize(
    ("name", "arguments", "error", "cause"),
    [
        ("gama", (1,), ValueError, "did you mean gamma"),
        ("../gamma", (1,), ValueError, "no program named"),
        ("gamma", (), TypeError, "x is missing"),
        ("gamma", (1, 2), TypeError, "too many"),
        ("gamma", ("two",), ValueError, "x: 'two' is not a finite number"),
        ("gamma", ("1e100",), ValueError, "out of range"),
        ("f", (2, 3, 5), ValueError, "must be even"),
        ("poisson", (2.5, 1), ValueError, "k must be a whole number"),
        ("poisson", (-1, 1), ValueError, "k must be a whole number"),
        ("harmonic_mean", ([],), ValueError, "x is empty"),
        ("harmonic_mean", ("123",), ValueError, "must be a list"),
        ("covariance", ([1, 2], [1]), ValueError, "x has 2 and y has 1"),
        ("anova", ([1, 2],), ValueError, "each item of groups must be a list"),
        ("kendall", ([[1, 2], [1]],), ValueError, "differ in length"),
        ("moving_average", (range(20), 10), ValueError, "at most 9"),
        ("moving_average", (range(3), 4), ValueError, "shorter than the order"),
        ("multinomial", ([1] * 9, 9, [0.1] * 9), ValueError, "at most 8"),
        ("biserial", ([0, 2], [1, 2], 0.4), ValueError, "0 or 1"),
    ],
)
def test_refusals(name, arguments, error, cause):
    with pytest.raises(error, match=cause):
        hp55.run(name, *arguments)


def test_the_random_numbers_have_no_wide_form():
    with pytest.raises(ValueError, match="relies on rounding to ten digits"):
        hp55.run("random", 0, 1, arithmetic="wide")


def test_a_newer_format_is_refused():
    with pytest.raises(ValueError, match="has format 2; this release reads format 1"):
        read("future", "format = 2")
