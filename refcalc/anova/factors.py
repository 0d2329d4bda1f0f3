"""Factors, and the text that describes them: "shore(recruitment)", "cask(plant, day)"."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from refcalc.errors import DomainError

MAX_FACTORS = 32
_PUNCTUATION = r"[\s,*×:()]"


@dataclass(frozen=True)
class Factor:
    """A factor whose name is taken literally. `within` names the factors that it is nested in."""

    name: str
    within: tuple[str, ...] = ()
    random: bool = False


def listed(value: Iterable[str] | str) -> list[str]:
    return [value] if isinstance(value, str) else list(value)


def _scan(text: str, names: Collection[str]) -> list[tuple[str, str]]:
    """The factors that the text mentions, each with the punctuation after it. The longest name wins."""
    known = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    mention = re.compile(f"({known})(?:$|({_PUNCTUATION}+))")
    found, rest = [], text.strip()
    while rest:
        if not (match := mention.match(rest)):
            stranger = re.split(r"[,*×:()]", rest)[0].strip() or rest
            raise DomainError(f"{stranger!r} is not among the factors: {', '.join(names)}")
        found.append((match[1], match[2] or ""))
        rest = rest[match.end() :]
    return found


def mentioned(text: str, names: Collection[str]) -> list[str]:
    return [name for name, _ in _scan(text, names)]


def _split(text: str, columns: Collection[str]) -> tuple[str, str]:
    """The factor's name, and what its parentheses hold. A column may have parentheses in its own name."""
    if text in columns:
        return text, ""
    text = text.strip()
    openings = [i for i, character in enumerate(text) if character == "("]
    if text in columns or not openings:
        return text, ""
    cut = next((i for i in reversed(openings) if text[:i].strip() in columns), openings[0])
    inside = text[cut + 1 : -1].strip()
    if not text.endswith(")") or not inside:
        raise DomainError(f"cannot read the factor {text!r}: write NAME, or NAME(OUTER, ...) if it is nested")
    return text[:cut].strip(), inside


def _with_all_ancestors(factors: Sequence[Factor]) -> list[Factor]:
    parents = {factor.name: listed(factor.within) for factor in factors}
    ancestors: dict[str, set[str]] = {}
    try:
        for name in TopologicalSorter(parents).static_order():
            if name not in parents:
                raise DomainError(f"{name!r} is not among the factors: {', '.join(parents)}")
            ancestors[name] = set(parents[name]).union(*(ancestors[parent] for parent in parents[name]))
    except CycleError as error:
        raise DomainError(f"the nesting is circular: {' in '.join(reversed(error.args[1]))}") from None
    return [replace(f, within=tuple(name for name in parents if name in ancestors[f.name])) for f in factors]


def _check_names(names: Sequence[str]) -> None:
    if not 0 < len(names) <= MAX_FACTORS:
        raise DomainError(f"a design has from 1 to {MAX_FACTORS} factors, not {len(names)}")
    for i, name in enumerate(names):
        if not isinstance(name, str) or not name.strip():
            raise DomainError(f"factor {i + 1} needs text for a name, not {name!r}")
        if name in names[:i]:
            raise DomainError(f"the factor {name!r} is given twice")


def read_factors(
    factors: Iterable[str | Factor] | str, random: Iterable[str] | str = (), columns: Collection[str] = ()
) -> tuple[Factor, ...]:
    """Each factor with its kind, and with every factor above it in `within`."""
    given = [factors] if isinstance(factors, str | Factor) else list(factors)
    parts: list[tuple[Any, str]] = [
        _split(f, columns) if isinstance(f, str) else (getattr(f, "name", f), "") for f in given
    ]
    names = [name for name, _ in parts]
    _check_names(names)
    nestings = [_scan(inside, names) for _, inside in parts]
    complete = _with_all_ancestors(
        [
            factor if isinstance(factor, Factor) else Factor(name, tuple(outer for outer, _ in nesting))
            for factor, name, nesting in zip(given, names, nestings, strict=True)
        ]
    )
    within = {factor.name: factor.within for factor in complete}
    for nesting in nestings:  # "c(b(a))" must agree with what b says of itself
        for (inner, mark), (outer, _) in pairwise(nesting):
            if "(" in mark and outer not in within[inner]:
                raise DomainError(f"if {inner} is nested in {outer}, give that factor as '{inner}({outer})'")
    chosen = {name for text in listed(random) for name in _random_names(text, names)}
    return tuple(replace(factor, random=factor.random or factor.name in chosen) for factor in complete)


def _random_names(text: str, names: Collection[str]) -> list[str]:
    """In "shore(recruitment), tide", the random factors are shore and tide."""
    found, depth = [], 0
    for name, mark in _scan(text, names):
        if depth == 0:
            found.append(name)
        depth += mark.count("(") - mark.count(")")
    return found


def outer_first(factors: Iterable[Factor]) -> list[Factor]:
    return sorted(factors, key=lambda factor: len(factor.within))
