"""A slice of tests/benchmarks/bench_soundness.py, and the share of points that the first stage settles."""

import collections
import ctypes
import importlib.util
import platform
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("numba", reason="needs the `fast` extra")

import refcalc
from refcalc.fast import stage
from refcalc.fast.coverage import DECLINED, ROUTES, TIGHT

pytestmark = pytest.mark.skipif(not stage.is_supported(), reason="needs a fused multiply-add")


@pytest.fixture(scope="module")
def soundness():
    path = Path(__file__).parents[2] / "benchmarks" / "bench_soundness.py"
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_every_enclosure_holds_the_truth(soundness):
    tallies = collections.defaultdict(soundness.Tally)
    assert list(soundness.run_round(1, 25, tallies)) == []
    assert all(tallies[case]["compared"] > 0.6 * 25 * len(ROUTES) for case in soundness.CASES)


@pytest.mark.parametrize("name", ["f.sf", "chi2.cdf", "t.logsf", "norm.pdf", "binom.pmf"])
def test_a_bound_made_too_small_is_caught(soundness, name):
    columns = soundness.draw_points(np.random.default_rng(2), name, "centre", 200)
    assert soundness.compare(name, columns, soundness.Tally()) == []
    assert soundness.compare(name, columns, soundness.Tally(), shrink=6)


def test_a_wrong_rounding_is_caught(soundness):
    claim = soundness.Claim(
        *(float(field[0]) for field in soundness.run_stage("norm.sf", np.ones((1, 1)))[:5])
    )
    assert soundness.judge("norm.sf", [1.0], claim)[1]
    assert not soundness.judge("norm.sf", [1.0], claim._replace(nearest=np.nextafter(claim.nearest, 1)))[1]


@pytest.mark.parametrize("name", ["f.sf", "f.cdf", "chi2.sf", "chi2.cdf", "t.sf", "gamma.pdf", "beta.logsf"])
@pytest.mark.parametrize("degrees", [(1, 100), (100, 1e6)])
def test_ordinary_points_are_settled_with_digits_to_spare(soundness, name, degrees):
    rng = np.random.default_rng(3)
    m, n = np.rint(soundness.log_uniform(rng, *degrees, (2, 2000)))
    family = name.split(".")[0]
    a = np.full(2000, 0.5) if family == "t" else m / 2
    v = soundness.aim(rng, family in ("f", "t", "beta"), a, n / 2, np.log(10) * rng.uniform(-12, 0, 2000), 18)
    columns = {
        "f": [v * n / m, m, n],
        "chi2": [2 * v, m],
        "t": [np.sqrt(v * n), n],
        "gamma": [v, a],
        "beta": [v / (1 + v), a, n / 2],
    }[family]
    outcome = soundness.run_stage(name, columns).outcome
    assert np.mean(outcome != DECLINED) > 0.998
    assert np.mean(outcome == TIGHT) > 0.99


def test_results_far_below_the_least_double_are_settled(soundness):
    found = soundness.run_stage("norm.sf", np.array([[38.0, 38.47, 38.5, 1000.0, 1e9]]))
    assert (found.outcome != DECLINED).all()
    assert found.nearest.tolist() == [2.88542835e-316, 5e-324, 0.0, 0.0, 0.0]
    assert (found.outcome[3], found.exponent[3]) == (TIGHT, -721358)


def test_exact_ties_are_declined(soundness):
    # x² has 54 bits, the last of them 1.
    x = (2.0**27 - np.arange(1, 200, 2)) / 2**27
    assert (soundness.run_stage("beta.cdf", [x, np.full(100, 2.0), np.ones(100)]).outcome == DECLINED).all()


@pytest.mark.skipif((platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="uses its fenv.h")
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00], ids=["down", "up", "to zero"])
def test_another_rounding_mode_switches_the_stage_off(mode, monkeypatch):
    monkeypatch.setenv("REFCALC_FAST", "always")
    points = np.linspace(0.1, 9, 50)
    expected = refcalc.batch("chi2.sf", points, 3)
    library = ctypes.CDLL(None)
    assert stage.in_default_mode()
    library.fesetround(mode)
    try:
        default, got = stage.in_default_mode(), refcalc.batch("chi2.sf", points, 3)
    finally:
        library.fesetround(0)
    assert not default
    assert np.array_equal(got, expected)
