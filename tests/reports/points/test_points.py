import itertools
import math

import numpy as np
import pytest

import refcalc
from refcalc.catalogue import FUNCTIONS, lookup
from refcalc.measures import FORMATS
from reports.errors import InputError
from reports.points import PointRequest
from reports.points.defaults import default_axis


def columns(name, grid=None, form="binary64", **options):
    request = PointRequest(grid, **options)
    request.check_names([lookup(name)])
    points = request.points_of(lookup(name), FORMATS[form], jobs=1)
    return points.take(np.arange(points.size))


def axis(text, **options):
    return columns("norm.sf", {"x": text}, **options)["x"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("3, 1,0x1.8p1,1/4,1D2,-inf", [3, 1, 3, 0.25, 100, -math.inf]),
        ("-1..2", [-1, 0, 1, 2]),
        ("1..10..4,50", [1, 5, 9, 50]),
        ("lin:0:1:11", [n / 10 for n in range(11)]),
        ("log:1e-300:1e300:7", [1e-300, 1e-200, 1e-100, 1, 1e100, 1e200, 1e300]),
        ("0,log:-1:-100:3", [0, -1, -10, -100]),
        ("lin:2:5:1", [2]),
        (range(5, 0, -2), [5, 3, 1]),
        (2.5, [2.5]),
    ],
)
def test_axes(text, values):
    assert axis(text).tolist() == values


def test_a_long_logarithmic_axis_is_accurate_and_keeps_its_ends():
    values = axis("log:0.1:1e200:20001")
    assert (values[0], values[-1]) == (0.1, 1e200)
    assert values == pytest.approx(np.geomspace(0.1, 1e200, 20001), rel=1e-12)


def test_a_grid_is_every_combination():
    got = columns("f.sf", ["x=1,2", "dfn=3..5", "dfd=6,7"])
    assert sorted(zip(*got.values(), strict=True)) == list(itertools.product([1, 2], [3, 4, 5], [6, 7]))


def test_spaced_counts_are_whole():
    assert columns("binom.sf", {"k": 1, "n": "log:1:10:3", "p": 0.5})["n"].tolist() == [1, 3, 10]


@pytest.mark.parametrize(
    ("text", "median"),
    [("uniform:1:9:999", 5), ("loguniform:1e-9:1e3:999", 1e-3), ("floats:0:1:999", 1e-154)],
)
def test_random_axes_follow_their_scale_and_seed(text, median):
    values = axis(text, seed=3)
    assert math.log10(np.median(values)) == pytest.approx(
        math.log10(median), abs=0.5 if "floats" in text else 0.02
    )
    assert np.array_equal(values, axis(text, seed=3))
    assert not np.intersect1d(values, axis(text, seed=4)).size


def test_uniform_over_doubles_reaches_every_sign_size_and_last_bit():
    values = axis("floats:-1e308:1e308:4000")
    assert np.mean(values < 0) == pytest.approx(0.5, abs=0.01)
    assert np.mean(np.abs(values) < 1) == pytest.approx(0.5, abs=0.01)
    assert np.mean(values.view(np.int64) & 1) == pytest.approx(0.5, abs=0.05)
    assert set(axis("floats:1:1.0000000000000007:99")) == {1 + n * 2.0**-52 for n in range(4)}


def test_random_points_are_the_same_in_every_release():
    """Baselines are matched point by point."""
    assert axis("loguniform:1:100:2", seed=7).tolist() == [4.196698697907164, 62.5228761992941]


def test_samples_are_independent_in_each_argument():
    got = columns("f.sf", {"x": "log:1:100:2", "dfn": "1..3", "dfd": "0.5,8"}, samples=3000)
    assert len(set(got["x"])) == 3000
    assert len(set(zip(got["dfn"], got["dfd"], strict=True))) == 6
    assert abs(np.corrcoef(got["x"], got["dfn"])[0, 1]) < 0.1


def test_placement_by_tail_probability():
    got = columns("chi2.pdf", {"x": "upper:1e-200:1e-2:3", "df": "2,30"})
    assert refcalc.batch("chi2.sf", got["x"], got["df"]) == pytest.approx(
        [1e-2, 1e-101, 1e-200] * 2, rel=1e-12, abs=0
    )
    assert axis("tails:0.025") == pytest.approx([-1.959963984540054, 1.959963984540054])
    got = columns("special.gammaincc", {"a": 1, "x": "upper:1e-9:0.1:2"}, samples=20)
    assert np.all((got["x"] > 2.3) & (got["x"] < 20.8))


def test_every_function_has_a_default_for_every_argument():
    for function in FUNCTIONS.values():
        if not any(parameter.rank for parameter in function.parameters):
            for parameter, form in itertools.product(function.parameters, FORMATS.values()):
                assert default_axis(function, parameter, form).size >= 4, (function, parameter)


def test_the_default_covers_the_centre_both_tails_and_the_edges():
    got = columns("gamma.pdf")
    assert got["a"].min() <= 1e-10 and got["a"].max() >= 1e10
    x = got["x"][got["a"] == 30]
    assert {0, math.inf} <= set(x)
    for tail in (refcalc.batch(name, x, 30) for name in ("gamma.cdf", "gamma.sf")):
        for low, high in ((1e-323, 1e-308), (1e-308, 1e-290), (1e-20, 1e-5), (0.4, 0.5)):
            assert np.any((tail > low) & (tail < high))


def test_the_default_fits_the_format_and_the_domain():
    x = columns("t.sf", {"df": 30}, form="binary32")["x"]
    assert np.abs(x[np.isfinite(x)]).max() < 3e38
    got = columns("special.beta")
    assert not np.isnan(refcalc.batch("special.beta", got["a"], got["b"])).any()


def test_points_from_a_file(tmp_path):
    path = tmp_path / "points.csv"
    path.write_text("My points\n\nDF;X;remark\n2;0,5;a\n3;1,5D1;b\n")
    assert {name: list(c) for name, c in columns("t.sf", points=path).items()} == {
        "x": [0.5, 15],
        "df": [2, 3],
    }
    with pytest.raises(InputError, match="dfn"):
        columns("f.sf", points=path)


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        (["x"], "NAME=VALUES"),
        (["x=1", "x=2"], "twice"),
        (["y=1"], "not an argument"),
        (["x=1,,2"], "missing"),
        (["x=abc"], "not a number"),
        (["x=nan"], "NaN"),
        (["x=1e999"], "outside the range"),
        (["x=5..1"], "empty"),
        (["x=0.5..3"], "whole"),
        (["x=log:0:1:5"], "zero"),
        (["x=lin:0:inf:5"], "not finite"),
        (["x=lin:0:1:0"], "no values"),
        (["x=cubic:0:1:5"], "cannot read"),
        (["x=upper:2"], "between 0 and 1"),
        (["dfn=upper:0.1"], "no tails"),
        (["x=lin:0:1:1000000", "dfn=1..1000000", "dfd=1..1000"], "1,000,000,000,000,000 points"),
        (["x=lin:0:1:1e300"], "e\\+301 points"),
        (["x=0,1..1000000000000"], "1,000,000,000,001 points"),
        (["x=upper:1e-9:0.1:10000", "dfn=1..1000", "dfd=1"], "10,000,000 points"),
    ],
)
def test_a_bad_grid_names_the_cause(grid, cause):
    with pytest.raises(InputError, match=cause):
        columns("f.sf", grid)
