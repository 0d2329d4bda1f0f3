"""Program steps a second of the HP-55, on the booklet's programs. The aim is 500,000.

Times are process time, the best of five rounds. The peer is a bare Python loop that makes one ten-digit
decimal multiplication a pass.
"""

import time
from decimal import Context, Decimal
from functools import partial

from legacy import hp55

ROUNDS = 5
ROUND_SECONDS = 0.2

# Calls that spend their time in program lines. The last two are heavy in ln, eˣ and yˣ.
CALLS = {
    "poisson": {"k": 180, "mu": 150},
    "binomial": {"k": 150, "n": 300, "p": "0.49"},
    "no_repetition": {"m": 100_000, "n": 500},
    "erf": {"x": 9},
    "incomplete_gamma": {"a": "2.5", "x": 100},
    "f": {"x": "1.3", "dfn": 7, "dfd": 400},
    "t": {"x": "2.2", "df": 401},
    "random": {"seed": 0, "count": 200},
    "weibull_fit": {"x": range(1, 100)},
}


def rate(work):
    """The best units a second; `work` returns how many it did."""
    best = 0.0
    for _ in range(ROUNDS):
        units, started = 0, time.process_time()
        while (elapsed := time.process_time() - started) < ROUND_SECONDS:
            units += work()
        best = max(best, units / elapsed)
    return best


def bare_multiplications():
    multiply, a, b = Context(prec=10).multiply, Decimal("1.234567891"), Decimal("9.876543219")
    for _ in range(10_000):
        multiply(a, b)
    return 10_000


def call(name, arguments, arithmetic="hp55"):
    return hp55.run(name, arithmetic=arithmetic, **arguments).steps


def all_examples():
    """Short runs, where keying in constants and data takes much of the time but counts for no steps."""
    programs = hp55.programs().values()
    return sum(call(program.name, example.arguments) for program in programs for example in program.examples)


def main():
    peer = rate(bare_multiplications)
    print(f"{'peer: bare multiplications':32}{peer:12,.0f} a second")
    cases = {name: partial(call, name, arguments) for name, arguments in CALLS.items()}
    cases["every printed example"] = all_examples
    for arithmetic in ("ideal", "wide"):
        cases[f"poisson, {arithmetic}"] = partial(call, "poisson", CALLS["poisson"], arithmetic)
    for name, work in cases.items():
        steps = rate(work)
        print(f"{name:32}{steps:12,.0f} steps a second; a step costs {peer / steps:5.1f} of the peer's")


if __name__ == "__main__":
    main()
