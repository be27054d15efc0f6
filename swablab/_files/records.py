"""JSON files that users keep. Each format is a dataclass, with a version of its own.

To add a field, give it a default, and the older files still open. To remove a field or change its
meaning, raise the format's `FORMAT_VERSION`, and convert the older content in its `upgrade`.
"""

import json
from dataclasses import asdict, dataclass, is_dataclass
from enum import Enum
from pathlib import Path
from types import UnionType
from typing import Any, ClassVar, Self, get_args, get_origin, get_type_hints

from swabkit.support import write_atomic


class UnreadableRecordError(ValueError):
    """A file is damaged, is of another format, or is of a later version."""

    def __init__(self, path: Path, problem: str, advice: str) -> None:
        super().__init__(f"{path} {problem}. {advice}")
        self.problem = problem


@dataclass
class StoredRecord:
    """The base of each format. A field that is None is left out of the file."""

    FORMAT_VERSION: ClassVar[int]
    # For a format that was first released without a version, this is 1.
    VERSION_IF_MISSING: ClassVar[int | None] = None

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            content = json.loads(path.read_bytes())
            version = _require(content.get("format_version", cls.VERSION_IF_MISSING), int)
            if version <= cls.FORMAT_VERSION:
                return cls.from_json(cls.upgrade(content, version))
        except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
            raise UnreadableRecordError(path, "is damaged", "Put back a copy of it.") from None
        raise UnreadableRecordError(
            path, f"has format_version {version}, which needs a later swabkit", "Update yours."
        )

    @classmethod
    def upgrade(cls, content: dict[str, Any], version: int) -> dict[str, Any]:
        """Convert the content of a file of that version to today's. A format may override this."""
        return content

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Self:
        """Raises TypeError or ValueError if a field is missing, or has the wrong type."""
        return _convert(content, cls)

    def to_json(self) -> dict[str, Any]:
        return {"format_version": self.FORMAT_VERSION, **asdict(self, dict_factory=_without_none)}

    def write(self, path: Path) -> None:
        write_json(path, self.to_json())


def write_json(path: Path, value: Any) -> None:
    text = json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False)
    write_atomic(path, f"{text}\n")


def _without_none(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    return {name: value for name, value in fields if value is not None}


def _convert(value: Any, annotation: Any) -> Any:
    """Check a value from JSON against a type annotation, and build the dataclasses in it."""
    container = get_origin(annotation)
    arguments = get_args(annotation)
    if annotation is Any:
        return value
    if container is UnionType:
        return _convert_to_any_of(value, arguments)
    if container is list:
        return [_convert(item, arguments[0]) for item in _require(value, list)]
    if container is dict:
        return {key: _convert(item, arguments[1]) for key, item in _require(value, dict).items()}
    if is_dataclass(annotation):
        return _convert_to_dataclass(_require(value, dict), annotation)
    if issubclass(annotation, Enum):
        return annotation(value)
    if annotation is float:
        return _require(value, int | float)
    return _require(value, annotation)


def _convert_to_any_of(value: Any, annotations: tuple[Any, ...]) -> Any:
    for annotation in annotations:
        try:
            return _convert(value, annotation)
        except (TypeError, ValueError):
            continue
    raise TypeError(f"{value!r} is none of {annotations}")


def _convert_to_dataclass(content: dict[str, Any], cls: Any) -> Any:
    """Keys that the dataclass lacks are ignored, since a later release may have added them."""
    fields = {}
    for name, annotation in get_type_hints(cls).items():
        if name in content:
            fields[name] = _convert(content[name], annotation)
    return cls(**fields)


def _require(value: Any, expected_type: Any) -> Any:
    if not isinstance(value, expected_type):
        raise TypeError(f"{value!r} is not of type {expected_type}")
    return value
