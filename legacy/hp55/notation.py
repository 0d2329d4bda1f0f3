"""Keys and programs as text: keycodes, or readable names.

Text made wholly of two-digit groups is keycodes. Any other text is names, in which a number stands
for its digit keys: "02 41 03 12" and "2 ENTER 3 y^x" are the same keys.
"""

import difflib
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from legacy.hp55 import keys
from legacy.hp55.decimals import EXACT, split
from legacy.hp55.keys import BST, CHS, DIGITS, EEX, GTO, JUMP, LAST_LINE, LEGENDS, POINT, SST, SWITCH, F, G

_KEYCODE = re.compile(r"-?\d\d", re.ASCII)
_NUMBER = re.compile(r"([+-]?)(\d+\.?\d*|\.\d+)(?:e([+-]?)(\d+))?", re.ASCII)
# What follows the keycode is its name, and is ignored; a second column of lines is not taken for one.
_LISTING_ROW = re.compile(r"(\d\d)\.\s+(-?\d\d)(?!.*\s\d\d\.)(\s.*)?", re.ASCII)

# The symbols on the real keyboard, and the dashes that typesetting makes of a minus.
_SYMBOLS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "×": "*", "÷": "/", "·": ".", "→": "->", "≤": "<=", "⇄": "<>", "↔": "<>"}
    | {"ˣ": "^x", "²": "^2", "σ": "sum", "π": "pi", "°": ""}
)
_ALIASES = {
    "↑": "enter", "r↓": "rdn", "swap": "x<>y", "√x": "sqrt", "√": "sqrt", "exp": "e^x", "ŷ": "yhat",
    "x̄": "mean", "sdev": "s", "lr": "l.r.", "cl-r": "cl.r", "x": "*", "sin⁻¹": "asin", "cos⁻¹": "acos",
    "tan⁻¹": "atan", "sigma+": "sum+", "sigma-": "sum-",
}  # fmt: skip
_NAMES = {
    name.lower(): (prefix, code)
    for code, names in LEGENDS.items()
    for prefix, name in zip((None, F, G), names, strict=False)
} | {name.lower(): (None, code) for name, code in SWITCH.items()}


def _is_keycodes(words: Sequence[str]) -> bool:
    return all(_KEYCODE.fullmatch(word) or word.upper() in SWITCH for word in words)


def _read_keycode(word: str) -> list[int]:
    if word.upper() in SWITCH:
        return [SWITCH[word.upper()]]
    number = abs(int(word))
    if word.startswith("-"):
        if number > LAST_LINE:
            raise ValueError(f"{word} jumps past the last line, {LAST_LINE}")
        return [GTO, *divmod(number, 10)]
    if number not in LEGENDS:
        raise ValueError(f"{word} is not a keycode (for the number, write {word}. with a point)")
    return [number]


def _number_keys(text: str) -> list[int] | None:
    """The keys that type a number as it is written, or None if `text` is no number."""
    match = _NUMBER.fullmatch(text)
    if match is None:
        return None
    sign, mantissa, exponent_sign, exponent = match.groups()
    if len(mantissa.replace(".", "")) > 10 or len(exponent or "") > 2:
        raise ValueError(f"{text[:40]} does not fit the keyboard's ten digits and two of exponent")
    codes = [POINT if character == "." else int(character) for character in mantissa]
    codes += [CHS] * (sign == "-")
    if exponent:
        # The sign goes first, or 100e-99 would overflow on its way through 100e99.
        codes += [EEX, *[CHS] * (exponent_sign == "-"), *map(int, exponent)]
    return codes


@lru_cache(maxsize=1024)
def keys_for(number: Decimal) -> tuple[int, ...] | None:
    """The keys that type a number, or None if it has too many digits for the keyboard."""
    m, e = split(number)
    if abs(e) > 99 or EXACT.scaleb(m, e - 9) != number.copy_abs():
        return None
    digits = str(m).rstrip("0")
    if 0 <= e <= 9:
        text = f"{digits[: e + 1]:0<{e + 1}}.{digits[e + 1 :]}".rstrip(".")
    elif e < 0 and len(digits) - e <= 11:
        text = f".{'0' * (-e - 1)}{digits}"
    else:
        text = f"{digits[0]}.{digits[1:]}e{e}"
    return tuple(_number_keys(f"-{text}" if number < 0 else text) or ())


def _read_name(word: str, previous: int | None) -> list[int]:
    if (digits := _number_keys(word)) is not None:
        if re.fullmatch(r"0\d", word) and previous not in (GTO, EEX, CHS, POINT):
            raise ValueError(f"{word} looks like a keycode among names: use keycodes only, or names only")
        return digits
    name = _ALIASES.get(word, word)
    if name not in _NAMES:
        close = difflib.get_close_matches(name[:40], _NAMES, n=1)
        hint = f" (did you mean {close[0]}?)" if close else ""
        raise ValueError(f"there is no key named {word[:40]!r}{hint}")
    prefix, code = _NAMES[name]
    if prefix is not None and previous in (F, G) and previous != prefix:
        raise ValueError(f"{word} follows {keys.legend(prefix)}, not {keys.legend(previous)}")
    return [code] if prefix in (None, previous) else [prefix, code]


def _rows(text: str) -> list[str]:
    if not isinstance(text, str):
        raise TypeError(f"keys are given as text, not as {type(text).__name__}")
    rows = (row.partition("#")[0].strip() for row in text.lower().translate(_SYMBOLS).splitlines())
    return [row for row in rows if row]


@lru_cache(maxsize=1024)
def read_keys(text: str) -> tuple[int, ...]:
    """The physical keys that `text` stands for. `#` starts a comment."""
    words = re.sub(r"\blast\s+x(?!\S)", "lastx", " ".join(_rows(text))).split()
    if _is_keycodes(words):
        return tuple(code for word in words for code in _read_keycode(word))
    codes: list[int] = []
    for word in words:
        codes += _read_name(word, codes[-1] if codes else None)
    return tuple(codes)


def _without_line_numbers(text: str) -> str:
    """Reduce a listing with rows like `03. -12  GTO 12` to its keycodes; leave other text as it is."""
    rows = [row for row in _rows(text) if row != "00."]
    if not rows or not re.match(r"01\.\s", rows[0]):
        return text
    codes = []
    for number, row in enumerate(rows, 1):
        match = _LISTING_ROW.fullmatch(row)
        if match is None or int(match[1]) != number:
            raise ValueError(f"expected line {number:02}. and its keycode, found {row[:40]!r}")
        codes.append(match[2])
    return " ".join(codes)


@lru_cache(maxsize=256)
def read_program(text: str) -> tuple[int, ...]:
    """The program lines that `text` stands for, with each GTO nn merged into one."""
    lines: list[int] = []
    pressed = iter(read_keys(_without_line_numbers(text)))
    for code in pressed:
        if code == GTO:
            tens, units = next(pressed, -1), next(pressed, -1)
            if tens not in range(5) or units not in DIGITS:
                raise ValueError(
                    f"line {len(lines) + 1:02}: a jump needs a two-digit line, 00 to {LAST_LINE}"
                )
            code = JUMP + 10 * tens + units
        elif code in (BST, SST, *SWITCH.values()):
            raise ValueError(f"line {len(lines) + 1:02}: {keys.legend(code)} cannot be stored in a program")
        lines.append(code)
    if len(lines) > LAST_LINE:
        raise ValueError(f"the program has {len(lines)} lines; the calculator holds {LAST_LINE}")
    return tuple(lines)


def _merged(codes: Sequence[int]) -> list[int]:
    """Merge each complete GTO nn; a key sequence, unlike a program, may hold incomplete ones."""
    merged: list[int] = []
    for code in codes:
        merged.append(code)
        if len(merged) >= 3 and merged[-3] == GTO and merged[-2] in range(5) and code in DIGITS:
            merged[-3:] = [JUMP + 10 * merged[-2] + code]
    return merged


def legends(codes: Sequence[int]) -> list[str]:
    return [keys.legend(code, prefix) for code, prefix in zip(codes, (None, *codes), strict=False)]


def to_codes(text: str) -> str:
    """Keys or a program as keycodes: "STO 0 x=y 12" gives "33 00 32 -12"."""
    return " ".join(map(keys.keycode, _merged(read_keys(_without_line_numbers(text)))))


def to_names(text: str) -> str:
    """Keys or a program by name: "33 00 32 -12" gives "STO 0 g x=y 12"."""
    return " ".join(legends(_merged(read_keys(_without_line_numbers(text)))))


def listing(program: str) -> str:
    """A program with a row for each line: its number, keycode and name. `load` reads it back."""
    lines = read_program(program)
    rows = enumerate(zip(lines, legends(lines), strict=True), 1)
    return "\n".join(f"{number:02}. {keys.keycode(code):>3}  {name}" for number, (code, name) in rows)
