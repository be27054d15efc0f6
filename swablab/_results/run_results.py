"""`results/NAME.json`: what one run of a notebook was given, and what it saved and recorded."""

from dataclasses import dataclass
from typing import Any, ClassVar

from swablab._files.records import StoredRecord


@dataclass
class RunResults(StoredRecord):
    FORMAT_VERSION: ClassVar[int] = 1
    VERSION_IF_MISSING: ClassVar[int | None] = 1

    notebook: str
    is_default: bool
    parameters: dict[str, Any]
    sources: list[str]  # the public data files that it read
    tables: list[str]
    figures: list[str]
    numbers: dict[str, Any]

    @property
    def single_numbers(self) -> dict[str, Any]:
        """What was recorded, without the arrays."""
        return {name: value for name, value in self.numbers.items() if not isinstance(value, list)}
