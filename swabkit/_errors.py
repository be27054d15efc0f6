"""Tell a user's mistake from a bug of ours, and put either into words."""

import dis
import traceback

_OUR_PACKAGES = ("swabkit", "swablab", "swabplan")
_PARSERS = ("ast", "copy", "json", "jsonschema", "nbformat", "yaml")


def is_users_mistake(error: BaseException) -> bool:
    """Whether an error is about the user's command, files or system, and so is no bug of ours.

    We refuse bad input with a ValueError. But a bug of ours may end in one too, raised by NumPy or
    by Python itself. So only a ValueError from one of our own `raise` statements counts.
    """
    if isinstance(error, OSError):
        return True
    if not isinstance(error, RecursionError | ValueError) or error.__traceback__ is None:
        return False
    origin = error.__traceback__
    while origin.tb_next:
        origin = origin.tb_next
    package = origin.tb_frame.f_globals.get("__name__", "").partition(".")[0]
    if isinstance(error, RecursionError):  # a parser overflows on a file that is nested too deeply
        return package in _PARSERS
    instruction = dis.opname[origin.tb_frame.f_code.co_code[origin.tb_lasti]]
    return package in _OUR_PACKAGES and instruction == "RAISE_VARARGS"


def describe_mistake(error: BaseException) -> str:
    if isinstance(error, RecursionError):
        return "one of the files is nested too deeply to read."
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"cannot use {error.filename}: {error.strerror}."
    return str(error)


def describe_bug(error: BaseException) -> str:
    summary = traceback.format_exception_only(error)[0].strip()
    return (
        f"this is a bug in swabkit, and not your mistake ({summary}). To report it, run the same "
        "command with --traceback, and send what it prints to swabkit's maintainers."
    )
