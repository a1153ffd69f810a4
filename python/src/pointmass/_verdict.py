"""The engine's judgement of a fit."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Verdict:
    """Whether the draws can be trusted, and why. `suggested_draws` is a number for `pointmass.resume`, if more would help."""

    trust: Literal["good", "rough", "unreliable"]
    headline: str
    findings: tuple[str, ...]
    advice: str
    suggested_draws: int | None

    def __repr__(self) -> str:
        return "\n  ".join(filter(None, [f"Verdict: {self.trust}. {self.headline}", *self.findings, self.advice]))
