"""The compiled first stage of `refcalc.batch`. Internal: nothing here is a public interface.

Reading order: `ball` (double-double arithmetic with a radius), `elementary` (exp, log, log-gamma),
`fraction` (the one continued fraction), `incomplete` (beta and gamma), `laws` (each distribution as one
of those two), `quantities` (density, tails, logarithms), `rounding`, `kernels`, `stage`.

Throughout, u = 2**-53. The proofs assume IEEE 754 binary64 in its default mode (to nearest, gradual
underflow) and use only +, -, *, /, fma, floor and rint, whose results that standard fixes.
`coverage`, `arrays` and `fallback` serve `refcalc.bulk`, and can be imported without numba.
"""
