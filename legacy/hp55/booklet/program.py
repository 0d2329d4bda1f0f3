"""A booklet program as data: its keycodes, arguments, operating steps and printed examples."""

import difflib
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

FORMAT = 1
_FOLDER = files(__package__) / "programs"


@dataclass(frozen=True)
class Argument:
    """`kind` is "number", "count" (0, 1, 2, …), "list", "groups" (lists) or "table" (lists of one length)."""

    about: str
    kind: str = "number"
    default: Any = None
    optional: bool = False
    source: str | None = None  # the program whose result of the same name stands in when it is not given

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional and self.source is None


@dataclass(frozen=True)
class Step:
    """One row of the operating instructions.

    In `keys`, `{x}` keys in an argument or an earlier result, `{#x}` the length of a list, and `=name`
    reads a result from X. With `each`, the step is made once for every item of those lists, which the
    same names then stand for; `{i}` counts the passes.
    """

    do: str
    keys: str = ""
    when: tuple[str, ...] = ()  # all must hold: "df odd", "sigma given", "#p > 8", "a odd or a < b"
    refuse: bool = False  # the instructions have no way on from here; `do` says why
    added: bool = False  # not in the booklet
    each: tuple[str, ...] = ()
    repeat: str | None = None  # a number of passes, where there is no list
    skip: str | None = None  # leave out this many items at the start
    take: str | None = None  # stop after this many items
    pad: int = 0  # fill the list with ones to this length
    sort: bool = False
    steps: tuple["Step", ...] = ()  # made in each pass, before `keys`
    undo: str | None = None  # the keys that remove a wrong item


@dataclass(frozen=True)
class Example:
    """A worked example. `printed` has each result as the available text gives it."""

    arguments: Mapping[str, Any]
    printed: Mapping[str, str | list[str]]
    note: str = ""
    # Documented discrepancies: what the machine shows instead, and why.
    shows: Mapping[str, str] = field(default_factory=dict)
    why: str = ""
    damaged: Mapping[str, Any] = field(default_factory=dict)  # arguments as the text has them


@dataclass(frozen=True)
class Program:
    name: str
    title: str
    section: str
    page: int
    summary: str
    code: str
    arguments: Mapping[str, Argument]
    results: Mapping[str, str]  # the main one first
    steps: tuple[Step, ...]
    examples: tuple[Example, ...]
    range: str = ""  # as the booklet states it; it is not enforced
    notes: tuple[str, ...] = ()
    rebuilt: bool = False  # the listing is ours, not HP's
    needs_ten_digits: bool = False


def _frozen(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}


def _step(table: Mapping[str, Any]) -> Step:
    fields = _frozen(table)
    fields["steps"] = tuple(map(_step, table.get("steps", ())))
    return Step(**fields)


def read(name: str, text: str) -> Program:
    table = _frozen(tomllib.loads(text, parse_float=Decimal))
    if (version := table.pop("format")) != FORMAT:
        raise ValueError(f"the program {name} has format {version}; this release reads format {FORMAT}")
    table["code"] = " ".join(table["code"].split())
    table["arguments"] = {key: Argument(**value) for key, value in table["arguments"].items()}
    table["steps"] = tuple(map(_step, table["steps"]))
    table["examples"] = tuple(Example(**example) for example in table["examples"])
    return Program(name, **table)


@cache
def _names() -> frozenset[str]:
    return frozenset(
        path.name.removesuffix(".toml") for path in _FOLDER.iterdir() if path.name.endswith(".toml")
    )


@cache
def program(name: str) -> Program:
    """The booklet program of that name."""
    if name not in _names():
        close = difflib.get_close_matches(name[:40].lower(), sorted(_names()))
        hint = f" (did you mean {' or '.join(close)}?)" if close else ""
        raise ValueError(f"the booklet has no program named {name[:40]!r}{hint}")
    return read(name, (_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def programs() -> dict[str, Program]:
    """All the programs by name, in the booklet's order."""
    return {each.name: each for each in sorted(map(program, _names()), key=lambda each: each.page)}
