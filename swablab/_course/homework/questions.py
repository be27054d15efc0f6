"""Find the questions that a lecturer asks for: ours by label, and their own in a Python file."""

import keyword
import re
import sys
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import ModuleType

from swablab import _keys
from swablab.exercises import Question

PLACEHOLDER = re.compile(r"\{\{\s*([A-Za-z_]\w*)\s*\}\}")
_TAKEN = {"answer", "brentq", "np", "quad", "run", "stats", "swabkit"}  # by the notebook


def chosen(words: Sequence[str]) -> tuple[dict[str, str | None], dict[str, str]]:
    """For each label, the lecturer's file that it is from, if any; and the text of those files."""
    origins: dict[str, str | None] = {}
    sources = {}
    for word in words:
        path = None
        if word.endswith(".py"):
            path = str(Path(word).expanduser().resolve())
            sources[path] = source_of(path)
        for label in _own(path, sources[path]) if path else _ours(word):
            if origins.setdefault(label, path) != path:
                raise ValueError(f"two questions have the label {label}. Give yours another.")
    return origins, sources


def source_of(path: str) -> str:
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not in UTF-8. Save it again in that encoding.") from None


def loaded(origins: Mapping[str, str | None], sources: Mapping[str, str]) -> dict[str, Question]:
    own = {path: _own(path, source) for path, source in sources.items()}
    return {label: (own[path] if path else _ours(label))[label] for label, path in origins.items()}


def _ours(word: str) -> dict[str, Question]:
    """The question with this label, or all those of the notebook with this number."""
    notebook, dot, _ = word.partition(".")
    found = _keys.questions(notebook) if notebook.isdecimal() else {}
    if dot:
        found = {word: found[word]} if word in found else {}
    if not found:
        raise ValueError(
            f"{word!r} is no exercise that can be assigned. Give a notebook's number, a .py file "
            f"of your own, or one of {', '.join(_keys.questions())}."
        )
    return found


def _own(path: str, source: str) -> dict[str, Question]:
    # A dataclass in the file would look for its module.
    module = sys.modules["_own_questions"] = ModuleType("_own_questions")
    try:
        exec(compile(source, path, "exec"), vars(module))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = "".join([f" at line {f.lineno}" for f in frames if f.filename == path][-1:])
        raise ValueError(f"{path} fails{line}: {type(error).__name__}: {error}") from None
    found = getattr(module, "QUESTIONS", None)
    if not isinstance(found, dict) or not found:
        raise ValueError(f'{path} needs a line such as QUESTIONS = {{"mine": Question(...)}}.')
    for label, question in found.items():
        if fault := _fault(label, question):
            raise ValueError(f"in {path}, question {label!r} {fault}.")
    return found


def _fault(label: object, question: object) -> str | None:
    if not isinstance(label, str) or not re.fullmatch(r"[^\W_][\w.-]*", label):
        return "needs a label in quotes, of letters, digits, dots and hyphens"
    if label.lower() in ("id", "uploader", "total", "notes"):
        return "has the name of another column of the marks. Give it another label"
    if not isinstance(question, Question):
        return "is not a Question"
    shown = set(PLACEHOLDER.findall(question.text))
    for name in sorted(shown - set(question.numbers)):
        return f"shows {{{{{name}}}}}, which is not among its numbers"
    for name, values in question.numbers.items():
        if name not in shown:
            return f"does not show the number {name}. Write {{{{{name}}}}} in its text"
        if name in _TAKEN or keyword.iskeyword(name):
            return f"has a number called {name}, a name that is in use. Give it another"
        if isinstance(values, str) or not hasattr(values, "__getitem__") or not len(values):
            return f"needs a list or range to draw {name} from, and has {values!r}"
    return None
