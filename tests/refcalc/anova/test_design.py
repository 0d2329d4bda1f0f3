import pytest

from refcalc.anova import Design, Factor
from refcalc.errors import DomainError


def names(design):
    return [term.name for term in design.terms]


def test_the_split_plot_in_symbols():
    design = Design(["A", "B(A)", "C"], "B")
    assert design.equation == "y_ijkl = μ + α_i + B_j(i) + γ_k + (αγ)_ik + (Bγ)_jk(i) + ε_l(ijk)"
    assert [str(design.df(term)) for term in design.terms] == [
        "a-1", "a(b-1)", "c-1", "(a-1)(c-1)", "a(b-1)(c-1)", "abc(n-1)",
    ]  # fmt: skip
    assert str(design.expected_mean_square("A")) == "{'residual': 1, 'B(A)': cn, 'A': bcn}"
    assert design.expansion("C*B") == "ijk - ij - ik + i"
    assert design.sum_of_squares("A") == "bcn Σ_i (y_i••• - y_••••)²"
    assert design.intermediate_table()["B × C"] == (1, 1, 0, "n")
    assert design.ratio("B").denominator == {"residual": 1}
    assert Design(["A", "B(A)", "C"], "B", restricted=False).ratio("B").denominator == {"B × C": 1}


def test_numbers_and_letters_mix():
    design = Design(["A", "B"], levels={"A": 3, "B": "plots"}, replicates="2")
    assert (str(design.df("A:B")), design.df("A")) == ("2·(plots-1)", 2)
    assert design.df("residual")(plots=5) == 15
    assert design.resized({"B": 5}).df("residual") == 15
    assert design.levels["B"] == "plots"


@pytest.mark.parametrize("spelling", ["c(b)", "c(b(a))", "c(a, b)", "c (b*a)", " c(a:b) ", "c(a × b)"])
def test_spellings_of_a_chain(spelling):
    assert names(Design(["a", "b(a)", spelling])) == ["a", "b(a)", "c(a, b)", "residual"]


def test_nesting_in_two_crossed_factors():
    design = Design(["c(a, b)", "a", "b"], "c(a, b)")
    assert names(design) == ["c(a, b)", "a", "b", "a × b", "residual"]
    assert [factor.random for factor in design.factors] == [True, False, False]


def test_names_are_only_text():
    design = Design([Factor("dose (mg)"), "site, town(dose (mg))", "residual", ".*"], "site, town")
    assert names(design)[:4] == ["dose (mg)", "site, town(dose (mg))", "residual", ".*"]
    assert design.residual.name == "residual error"
    assert design.term(".* × dose (mg)").factors == ("dose (mg)", ".*")


def test_omitted_interactions_join_the_line_with_their_expectation():
    fixed = Design(list("ABC"), max_order=1)
    assert (names(fixed), set(fixed.pooled.values())) == (["A", "B", "C", "residual"], {"residual"})
    assert fixed.df("residual")(a=2, b=3, c=4, n=2) == 48 - 1 - 1 - 2 - 3
    assert Design(list("ABC"), omit="A*B").pooled == {"A × B": "residual"}
    assert Design(list("ABC"), "C", omit="A*B").pooled == {"A × B": "A × B × C"}
    repeated = Design(["group", "subject(group)", "time"], "subject", omit="time*subject")
    assert repeated.ratio("time").denominator == {"residual": 1}
    with pytest.raises(DomainError, match="left out of the model"):
        repeated.df("subject × time")
    with pytest.raises(DomainError, match="same expectation"):
        Design(list("ABCD"), "C, D", omit="A*B")


def test_without_replication_the_highest_term_is_the_residual():
    additive = Design(["A", "B"], replicates=1)
    assert (names(additive), str(additive.df("residual"))) == (["A", "B", "residual"], "(a-1)(b-1)")
    assert additive.sum_of_squares("residual") == "Σ_ij (y_ij• - y_i•• - y_•j• + y_•••)²"
    assert Design(["A", "B"], replicates=1, keep_highest=True).df("residual") == 0


def test_many_factors():
    crossed = Design([f"x{i}" for i in range(12)], max_order=2, levels={"x0": 5})
    assert len(crossed.terms) == 12 + 66 + 1
    assert str(crossed.df("x0*x11")) == "4·(a12-1)"
    chain = Design(["f0", *(f"f{i + 1}(f{i})" for i in range(29))], "f29")
    assert len(chain.terms) == 31
    assert chain.equation.startswith("y_i1,i2,")


@pytest.mark.parametrize(
    ("factors", "options", "message"),
    [
        ([], {}, "from 1 to 32"),
        ([f"x{i}" for i in range(33)], {}, "from 1 to 32"),
        ([f"x{i}" for i in range(32)], {}, "more than 4095 terms"),
        (["a", "a"], {}, "twice"),
        (["a", ""], {}, "needs text"),
        (["a", 3], {}, "needs text"),
        (["a(b)"], {}, "'b' is not among"),
        ([Factor("a", ("b",))], {}, "'b' is not among"),
        (["a(a)"], {}, "circular"),
        (["a(b)", "b(c)", "c(a)"], {}, "circular"),
        (["a", "b(a"], {}, "cannot read"),
        (["a", "b()"], {}, "cannot read"),
        (["a", "b", "c(b(a))"], {}, r"as 'b\(a\)'"),
        (["a", "b", "a × b"], {}, "name of another term"),
        (["a"], {"random": "z"}, "'z' is not among"),
        (["a"], {"levels": {"z": 2}}, "'z' is not among"),
        (["a"], {"levels": {"a": 1}}, "from 2"),
        (["a"], {"replicates": "2.5"}, "from 1"),
        (["a", "b"], {"omit": "a"}, "only interactions"),
        (["a", "b(a)"], {"omit": "a*b"}, "is nested"),
        (["a", "b"], {"max_order": 0}, "at least 1"),
    ],
)
def test_refusals(factors, options, message):
    with pytest.raises(DomainError, match=message):
        Design(factors, **options)
