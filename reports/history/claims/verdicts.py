"""A claim and what became of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reports.history.measuring import Example
from reports.render import Block


class Evidence(NamedTuple):
    text: str
    command: Sequence[str]

    @classmethod
    def of(cls, example: Example, lead: str = "") -> "Evidence":
        text = f"{lead} {example}.".strip()
        return cls(text[0].upper() + text[1:], example.command)


@dataclass(frozen=True)
class Claim:
    key: str
    source: str
    statement: str
    test: str  # what counts as a counterexample, and on which points
    points: int
    failures: int
    evidence: Sequence[Evidence]  # counterexamples, or else the closest call
    blocks: Sequence[Block] = ()

    @property
    def verdict(self) -> str:
        return "fails" if self.failures else f"no counterexample in {self.points:,} points"
