"""The hypergeometric law: marked objects among N drawn from M, of which n are marked."""

from flint import fmpq

from refcalc.core.function import COUNT, Domain, Parameter
from refcalc.core.real import Scaled
from refcalc.distributions.law import Discrete
from refcalc.errors import DomainError
from refcalc.kernels.hypergeometric import Table
from refcalc.kernels.tail import Tail


class Hypergeometric(Discrete):
    name = "hypergeom"
    shapes = (
        Parameter("M", Domain("a whole number, one or more", 1, integer=True)),
        Parameter("n", COUNT),
        Parameter("N", COUNT),
    )

    def __init__(self, population: fmpq, marked: fmpq, drawn: fmpq) -> None:
        if marked > population or drawn > population:
            raise DomainError("neither n nor N may exceed the population M")
        self.population, self.marked, self.drawn = int(population.p), int(marked.p), int(drawn.p)

    @property
    def support(self) -> tuple[int, int]:
        return max(0, self.marked + self.drawn - self.population), min(self.marked, self.drawn)

    def moments(self) -> tuple[fmpq, fmpq]:
        total = self.population
        mean = fmpq(self.marked * self.drawn, total)
        return mean, mean * fmpq((total - self.marked) * (total - self.drawn), total * max(total - 1, 1))

    def _table(self, k: int) -> Table:
        return Table(k, self.marked - k, self.drawn - k, self.population - self.marked - self.drawn + k)

    def mass(self, k: int) -> Scaled:
        return self._table(k).mass()

    def tail(self, k: int) -> Tail:
        return self._table(k).tail()
