"""What the paper states, beside what a run gives."""

import math
from dataclasses import dataclass
from typing import Literal

Verdict = Literal["agrees", "differs", "unstated"]


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, and the range of measurements that would bear it out."""

    text: str
    low: float = -math.inf
    high: float = math.inf


def about(text: str, value: float, within: float) -> Claim:
    """The claim that a measurement lies `within` this much of `value`."""
    return Claim(text, value - within, value + within)


@dataclass(frozen=True)
class Finding:
    """One measured number, beside what the paper and theory say of it."""

    quantity: str
    measured: float
    claim: Claim | None = None
    theory: float | None = None
    note: str = ""
    """Where the theory comes from, or why the numbers part."""
    style: str = ".4g"
    """The format of its numbers."""

    @property
    def verdict(self) -> Verdict:
        if self.claim is None:
            return "unstated"
        return "agrees" if self.claim.low <= self.measured <= self.claim.high else "differs"
