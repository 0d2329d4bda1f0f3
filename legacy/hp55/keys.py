"""The keyboard's codes and legends. A keycode is the key's row, then its column; digits are 0 to 9."""

SIGMA, BST, FIX, SST, F, G, STO, RCL, GTO = 11, 15, 24, 25, 31, 32, 33, 34, 35
CHS, EEX, MINUS, PLUS, TIMES, DIVIDE, POINT, RUN_STOP = 42, 43, 51, 61, 71, 81, 83, 84
DIGITS = range(10)

# The mode switch has no keycode; it is written by name among the keys.
PRGM, RUN = 98, 99
SWITCH = {"PRGM": PRGM, "RUN": RUN}

LAST_LINE = 49
JUMP = 100  # the program line GTO nn is stored as JUMP + nn

# The key's name alone, after f and after g. Where there is none, the prefix is ignored.
LEGENDS: dict[int, tuple[str, ...]] = {
    11: ("SUM+", "SUM-"),
    12: ("y^x", "sin", "asin"),
    13: ("1/x", "cos", "acos"),
    14: ("%", "tan", "atan"),
    15: ("BST",),
    21: ("yhat", "L.R."),
    22: ("x<>y", "ln", "e^x"),
    23: ("RDN", "log", "10^x"),
    24: ("FIX", "SCI"),
    25: ("SST",),
    31: ("f",),
    32: ("g",),
    33: ("STO", "mean", "s"),
    34: ("RCL", "LASTx"),
    35: ("GTO", "x<=y", "x=y"),
    41: ("ENTER", "H.MS+", "H.MS-"),
    42: ("CHS", "sqrt", "x^2"),
    43: ("EEX", "n!"),
    44: ("CLX", "CLR", "CL.R"),
    51: ("-", "DEG"),
    61: ("+", "RAD"),
    71: ("*", "GRD"),
    81: ("/",),
    83: (".", "pi"),
    84: ("R/S",),
    0: ("0", "->R", "->P"),
    1: ("1", "->H", "->H.MS"),
    2: ("2", "->deg", "->rad"),
    3: ("3", "->Btu", "->J"),
    4: ("4", "->lbm", "->kg"),
    5: ("5", "->lbf", "->N"),
    6: ("6", "->F", "->C"),
    7: ("7", "->in", "->mm"),
    8: ("8", "->ft", "->m"),
    9: ("9", "->gal", "->l"),
}


def legend(code: int, prefix: int | None = None) -> str:
    """The name of a key or program line, given the key before it."""
    if code >= JUMP:
        return f"{legend(GTO, prefix)} {code - JUMP:02}"
    if code in (PRGM, RUN):
        return "PRGM" if code == PRGM else "RUN"
    names = LEGENDS[code]
    shift = 1 if prefix == F else 2 if prefix == G else 0
    return names[shift] if shift < len(names) else names[0]


def keycode(code: int) -> str:
    """A key or program line as the display shows it."""
    if code >= JUMP:
        return f"-{code - JUMP:02}"
    return legend(code) if code in (PRGM, RUN) else f"{code:02}"
