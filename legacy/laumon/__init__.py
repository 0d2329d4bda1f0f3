"""The upper tail of F, after B. Laumon, J. L. Martin and D. Balland.

Revue de statistique appliquée 33(4), 1985, 29–40.
"""

from legacy.laumon.finite_sums import classical
from legacy.laumon.listing import q, terms_needed
from legacy.laumon.loops import MAX_PASSES
from legacy.laumon.rebuilt import EPSILON

__all__ = ["EPSILON", "MAX_PASSES", "classical", "q", "terms_needed"]
