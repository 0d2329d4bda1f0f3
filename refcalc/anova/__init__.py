"""The exact analysis of variance of balanced designs, with crossed and nested, fixed and random factors."""

from refcalc.anova.analysis import analyze
from refcalc.anova.design import Design
from refcalc.anova.factors import Factor
from refcalc.anova.planning import power, sample_size

__all__ = ["Design", "Factor", "analyze", "power", "sample_size"]
