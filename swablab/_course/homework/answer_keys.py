"""Each student's keys, worked out from the numbers in the lecturer's record."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from swablab._answers.collector import decode_arguments, encode_arguments
from swablab._answers.question_keys import make_key
from swablab._course.homework.record import AssignmentRecord
from swablab.exercises import Code, Question, QuestionKey

ClassKeys = dict[str, dict[str, QuestionKey]]  # by student, and then by label


def class_keys(record: AssignmentRecord, questions: Mapping[str, Question]) -> ClassKeys:
    """A key that several students share is worked out once."""
    cache: dict[tuple[str, str], QuestionKey] = {}
    keys: ClassKeys = {}
    for student, numbers in record.numbers.items():
        keys[student] = {}
        for label, question in questions.items():
            cache_key = label, json.dumps(numbers[label])
            if cache_key not in cache:
                key = make_key(question, label, numbers[label])
                cache[cache_key] = _with_unseen_trials(key, record.trials[label])
            keys[student][label] = cache[cache_key]
    return keys


def encoded_trials(keys: Mapping[str, QuestionKey]) -> dict[str, list[Any]]:
    """All that a student's process is told: the labels, and the arguments for each function."""
    return {
        label: encode_arguments(key.trials) if isinstance(key, Code) else []
        for label, key in keys.items()
    }


def _with_unseen_trials(key: QuestionKey, unseen: list[Any]) -> QuestionKey:
    if not isinstance(key, Code):
        return key
    # The whole class is tried on the same arguments, and a key's function may be slow.
    return replace(
        key,
        right=_memoised(key.right),
        trials=[*key.trials, *map(tuple, decode_arguments(unseen))],
        mistakes=[(_memoised(wrong), hint) for wrong, hint in key.mistakes],
    )


def _memoised(function: Callable[..., Any]) -> Callable[..., Any]:
    """Like functools.cache, but for lists and distributions, which cannot be hashed."""
    results: dict[str, Any] = {}

    def memoised(*arguments: Any) -> Any:
        text = json.dumps(encode_arguments(arguments))
        if text not in results:
            results[text] = function(*arguments)
        return results[text]

    return memoised
