"""The barnacle data of the lecture, and two examples of Montgomery's Design and Analysis of Experiments."""

import pandas as pd

from refcalc import anova


def analyze(shared, name, *args, **options):
    return anova.analyze(pd.read_csv(shared / "anova" / f"{name}.csv", dtype=str), *args, **options)


def test_barnacles(shared):
    result = analyze(
        shared, "barnacles", "density", ["recruitment", "shore(recruitment)", "treatment"], "shore"
    )
    assert [
        (row.name, str(row.ss), row.df, f"{float(row.f):.7g} {row.p:.7g}") for row in result.rows[:-1]
    ] == [
        ("recruitment", "1203409/4000000", 1, "95.93418 0.01026361"),
        ("shore(recruitment)", "112897/18000000", 2, "0.8182306 0.4531458"),
        ("treatment", "2594551/18000000", 2, "7.184017 0.04742361"),
        ("recruitment × treatment", "199459/6000000", 2, "1.656838 0.2991221"),
        ("shore × treatment", "90289/2250000", 4, "2.617509 0.06028541"),
    ]
    assert (str(result["residual"].ss), result["residual"].df) == ("137977/1500000", 24)


def test_purity(shared):
    result = analyze(shared, "purity", "purity", ["supplier", "batch(supplier)"], "batch")
    assert [f"{row.df} {row.ss} {row.f} {row.p:.3f}" for row in result.rows[:-1]] == [
        "2 271/18 813/839 0.416",
        "9 839/12 839/285 0.017",
    ]
    assert f"{result['residual'].ss} {result.total_ss}" == "190/3 5339/36"


def test_pressure_drop(shared):
    arguments = "pressure_drop", "drop", ["temperature", "operator", "gauge"], ["operator", "gauge"]
    result = analyze(shared, *arguments)
    assert [f"{row.df} {row.ss} {row.f} {row.p:.3f}" for row in result.rows[:-1]] == [
        "2 36841/36 113513/51077 0.171",
        "3 30515/72 30515/7541 0.069",
        "2 259/36 777/7541 0.904",
        "6 43631/36 1897/130 0.000",
        "4 1241/9 3723/1495 0.099",
        "6 7541/36 7541/4623 0.167",
        "12 1495/9 130/201 0.788",
    ]
    assert f"{result['residual'].ss} {result.total_ss}" == "1541/2 284423/72"
    assert f"{float(result.rows[0].dfn):.2f} {float(result.rows[0].dfd):.2f}" == "2.11 7.88"
    components = " ".join(f"{float(c.estimate):.3f}" for c in result.components)
    assert components == "5.909 -1.305 31.359 2.579 2.252 -3.780 21.403"

    other = analyze(shared, *arguments, pseudo_f="denominator").rows[0]
    assert f"{other.f} {other.dfn} {float(other.dfd):.2f} {other.p:.3f}" == "36841/16029 2 6.97 0.171"
