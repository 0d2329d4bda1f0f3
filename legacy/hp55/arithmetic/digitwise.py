"""The machine's digit-by-digit methods, on 13-digit integers in units of 10⁻¹².

Logarithms use pseudo-division and pseudo-multiplication by the factors 1 + 10⁻ʲ, j = 0…5; angles use
pseudo-rotation through atan 10⁻ʲ, j = 0…4. A ten-digit number is passed as m and e: m·10^(e−9).
Several constants are not the nearest ones, and every truncation shows in the results.
"""

U = 10**12
LN_10 = 2302585093000
TWO_PI = 6283185308000

# 10ʲ·ln(1 + 10⁻ʲ)
LOGS = (693147180553, 953101798055, 995033085093, 999500330850, 999950000000, 999995000000)
# π/4, then 10^(j−1)·atan 10⁻ʲ
ANGLES = (785398163500, 99668652496, 99996666866, 99999966666, 99999999666)

_TENS = (1, 10, 100, 1000, 10_000, 100_000)
_LATER_STAGES = tuple(zip(_TENS, LOGS, strict=True))[1:]
_HUNDREDS = (1, 100, 100**2, 100**3, 100**4)


def ln(m: int, e: int) -> int:
    """The logarithm in units of 10⁻¹⁰: it has no finer digits, however close the argument is to 1."""
    # The first stage, A ← 2A − U, doubles the mantissa for as long as it stays at or below 1.
    doublings = (U // (100 * m)).bit_length() - 1
    a = U - (100 * m << doublings)
    terms = [doublings * LOGS[0]]
    for shift, log in _LATER_STAGES:
        a *= 10
        term = 0
        while (grown := a + a // shift) >= U:
            a = grown - U
            term += log
        terms.append(term)
    t0, t1, t2, t3, t4, t5 = terms
    s = (((((a + t5) // 10 + t4) // 10 + t3) // 10 + t2) // 10 + t1) // 10 + t0
    if e >= 0:
        return ((e + 1) * LN_10 - s) // 100
    return -(((-e - 1) * LN_10 + s) // 100)


def exp(r: int) -> int:
    """eʳ for 0 ≤ r ≤ ln 10."""
    r -= r % 10
    counts = []
    for j, log in enumerate(LOGS):
        count, r = divmod(r * 10 if j else r, log)
        counts.append(count)
    a = r - r % 10**7
    for j in (5, 4, 3, 2, 1, 0):
        shift = _TENS[j]
        for _ in range(counts[j]):
            a += a // shift + U
        if j:
            a //= 10
    return a + U


def rotate(r: int) -> tuple[int, int]:
    """A vector (x, y) at the angle 0 ≤ r ≤ 2π, of no particular length."""
    r -= r % 10
    counts = []
    for j, angle in enumerate(ANGLES):
        count, r = divmod(r * 10 if j >= 2 else r, angle)
        counts.append(count)
    x, y = 9_999_999_999, r
    for j in (4, 3, 2, 1, 0):
        y //= 10
        shift = _HUNDREDS[j]
        for _ in range(counts[j]):
            x, y = x - y // shift, y + x
    return x, y


def arctangent(m: int, e: int) -> int:
    """The angle of the vector (1, t), found by rotating it back to the axis."""
    y = 10 * m // 10 ** max(0, -e)
    x = 10**10 // 10 ** max(0, e)
    counts = []
    for shift in _HUNDREDS:
        if shift > 1:
            y *= 10
        count = 0
        while y >= x:
            x, y = x + y // shift, y - x
            count += 1
        counts.append(count)
    x, y = x // 1000, y // 1000
    s = (2 * 10**9 * y + x) // (2 * x) * 1000  # the ratio, rounded half up to nine decimals
    for j in (4, 3, 2, 1):
        s = s // 10 + counts[j] * ANGLES[j]
    return s + counts[0] * ANGLES[0]


def _six_tenths(w: int) -> int:
    return w - 4 * (w // 10)


def _five_thirds(w: int) -> int:
    term = _six_tenths(w)
    while term:
        w += term
        term //= 10
    return w


def to_hms(m: int, e: int) -> tuple[int, int]:
    """Hours to H.MS for e < 9. The result is cut, not rounded."""
    w = 1000 * m
    below_minutes = 10 ** (10 - max(e, -3))
    for field in (100 * below_minutes, below_minutes):
        w += _six_tenths(w % field) - w % field
    if w < U:
        w, e = 10 * w, e - 1
    return w // 1000, e


def to_hours(m: int, e: int) -> tuple[int, int]:
    """H.MS to hours for e < 9."""
    w = 1000 * m
    below_minutes = 10 ** (10 - max(e, -3))
    seconds = w % below_minutes
    minutes = w % (100 * below_minutes) - seconds
    w += 10 * _five_thirds(minutes // 10 + _five_thirds(seconds // 10)) - minutes - seconds
    w += w % 1000
    if w >= 10 * U:
        w, e = w // 10, e + 1
        w += w % 1000
    return w // 1000, e
