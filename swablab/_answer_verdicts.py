"""The outcome of checking one answer."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Self

_CORRECT = "correct."
_NOT_YET = "not yet. "


class Outcome(Enum):
    CORRECT = auto()
    KNOWN_MISTAKE = auto()  # the key has a hint for just this answer
    WRONG = auto()
    WRONG_FORM = auto()  # such as text, where a number is asked for


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    explanation: str = ""  # for the student. It never gives the answer away

    @property
    def is_correct(self) -> bool:
        return self.outcome is Outcome.CORRECT

    def __str__(self) -> str:
        """The line that a key's `judge` returns."""
        if self.is_correct:
            return _CORRECT
        if self.outcome is Outcome.WRONG_FORM:
            return self.explanation
        return _NOT_YET + self.explanation

    @classmethod
    def from_text(cls, text: str, hints: list[str]) -> Self:
        """Read the line of a lecturer's own `judge` method, which can only return text."""
        if text == _CORRECT:
            return cls(Outcome.CORRECT)
        explanation = text.removeprefix(_NOT_YET)
        if explanation in hints:
            return cls(Outcome.KNOWN_MISTAKE, explanation)
        return cls(Outcome.WRONG_FORM if explanation == text else Outcome.WRONG, explanation)
