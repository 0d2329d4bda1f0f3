"""The lecture's notation: Greek letters for fixed factors, capitals for random ones, an index for each."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from refcalc.anova.factors import Factor
from refcalc.anova.terms import Term

_INDICES, _COUNTS, _GREEK = "ijklmpqrs", "abcdefgh", "αβγδζηθκ"


class Notation:
    def __init__(self, factors: Sequence[Factor]) -> None:
        size = len(factors)
        short = size <= len(_COUNTS)

        def letters(alphabet: str, count: int = size) -> list[str]:
            return list(alphabet[:count]) if short else [f"{alphabet[0]}{i + 1}" for i in range(count)]

        names = [factor.name for factor in factors]
        self.indices = tuple(letters(_INDICES, size + 1))  # the last numbers the replicates
        self.counts = dict(zip(names, letters(_COUNTS), strict=True))
        self._index = dict(zip(names, self.indices, strict=False))
        self._letter = {
            factor.name: count.upper() if factor.random else greek
            for factor, count, greek in zip(factors, letters(_COUNTS), letters(_GREEK), strict=True)
        }
        self._join = "".join if short else ",".join

    def _subscript(self, names: Iterable[str]) -> str:
        return self._join(self._index[name] for name in names)

    def _effect(self, term: Term) -> str:
        letters = "".join(self._letter[name] for name in term.factors) or "ε"
        own = self._subscript(term.factors) or self.indices[-1]
        nesting = f"({self._subscript(term.within)})" if term.within else ""
        return f"({letters})_{own}{nesting}" if len(term.factors) > 1 else f"{letters}_{own}{nesting}"

    def equation(self, terms: Iterable[Term]) -> str:
        return f"y_{self._join(self.indices)} = μ + {' + '.join(map(self._effect, terms))}"

    def _monomials(self, term: Term) -> list[tuple[str, list[str]]]:
        """Rule II.2: the signed products in Π (own index - 1) · Π (outer index)."""
        own = [self._index[name] for name in term.factors] or [self.indices[-1]]
        outer = [self._index[name] for name in term.within]
        return [
            ("+-"[(len(own) - size) % 2], [i for i in self.indices if i in kept or i in outer])
            for size in range(len(own), -1, -1)
            for kept in combinations(own, size)
        ]

    def expansion(self, term: Term) -> str:
        return " ".join(f"{sign} {self._join(kept) or 1}" for sign, kept in self._monomials(term))[2:]

    def sum_of_squares(self, term: Term, multiplier: str) -> str:
        """Rules II.3 and II.4. A dot stands for an index that is averaged out."""
        monomials = self._monomials(term)
        means = " ".join(
            f"{sign} y_{self._join(i if i in kept else '•' for i in self.indices)}"
            for sign, kept in monomials
        )
        return f"{multiplier} Σ_{self._join(monomials[0][1])} ({means[2:]})²".removeprefix("1 ")
