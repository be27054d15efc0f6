"""Find the questions that a lecturer asks for: ours by label, and their own in a Python file."""

import keyword
import re
import sys
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import ModuleType

from swabkit.support import expand_home
from swablab import _keys
from swablab.exercises import Question

PLACEHOLDER = re.compile(r"\{\{\s*([A-Za-z_]\w*)\s*\}\}")
# A sheet's own code uses these names, and marks.csv has these columns.
_RESERVED_NAMES = {"answer", "brentq", "np", "quad", "run", "stats", "swabkit"}
_RESERVED_LABELS = {"id", "uploader", "total", "notes"}


def choose_questions(words: Sequence[str]) -> tuple[dict[str, str | None], dict[str, str]]:
    """For each label, the lecturer's file that it is from, if any; and the text of those files."""
    origins: dict[str, str | None] = {}
    sources = {}
    for word in words:
        if word.endswith(".py"):
            path = str(expand_home(word).resolve())
            sources[path] = read_source(path)
            chosen: dict[str, str | None] = dict.fromkeys(
                _lecturers_questions(path, sources[path]), path
            )
        else:
            chosen = dict.fromkeys(_shipped_questions(word))
        for label, origin in chosen.items():
            if origins.setdefault(label, origin) != origin:
                raise ValueError(f"two questions have the label {label}. Give yours another.")
    return origins, sources


def read_source(path: str) -> str:
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not in UTF-8. Save it again in that encoding.") from None


def load_questions(
    origins: Mapping[str, str | None], sources: Mapping[str, str]
) -> dict[str, Question]:
    """The questions that `choose_questions` found, or that an assignment's record lists."""
    by_file = {path: _lecturers_questions(path, source) for path, source in sources.items()}
    questions = {}
    for label, path in origins.items():
        candidates = by_file[path] if path else _shipped_questions(label)
        questions[label] = candidates[label]
    return questions


def _shipped_questions(word: str) -> dict[str, Question]:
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


def _lecturers_questions(path: str, source: str) -> dict[str, Question]:
    # A dataclass in the file would look for its module.
    module = ModuleType("_own_questions")
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, path, "exec"), vars(module))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        line_numbers = [frame.lineno for frame in frames if frame.filename == path]
        line = f" at line {line_numbers[-1]}" if line_numbers else ""
        raise ValueError(f"{path} fails{line}: {type(error).__name__}: {error}") from None
    found = getattr(module, "QUESTIONS", None)
    if not isinstance(found, dict) or not found:
        raise ValueError(f'{path} needs a line such as QUESTIONS = {{"mine": Question(...)}}.')
    for label, question in found.items():
        if problem := _question_problem(label, question):
            raise ValueError(f"in {path}, question {label!r} {problem}.")
    return found


def _question_problem(label: object, question: object) -> str | None:
    """What is wrong with a lecturer's question, in words that follow its label."""
    if not isinstance(label, str) or not re.fullmatch(r"[^\W_][\w.-]*", label):
        return "needs a label in quotes, of letters, digits, dots and hyphens"
    if label.lower() in _RESERVED_LABELS:
        return "has the name of another column of the marks. Give it another label"
    if not isinstance(question, Question):
        return "is not a Question"
    shown = set(PLACEHOLDER.findall(question.text))
    if unknown := shown - set(question.numbers):
        return f"shows {_placeholder(min(unknown))}, which is not among its numbers"
    for name, values in question.numbers.items():
        if name not in shown:
            return f"does not show the number {name}. Write {_placeholder(name)} in its text"
        if name in _RESERVED_NAMES or keyword.iskeyword(name):
            return f"has a number called {name}, a name that is in use. Give it another"
        if isinstance(values, str) or not hasattr(values, "__getitem__") or not len(values):
            return f"needs a list or range to draw {name} from, and has {values!r}"
    return None


def _placeholder(name: str) -> str:
    return "{{" + name + "}}"
