"""Whatever a program may rely on is listed in public_interface.txt, and is still there."""

import argparse
import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

from swabkit import cli
from swablab import _keys
from swablab._notebooks import catalogue


def arguments(function):
    """Names; `*` where keyword-only ones begin, and `=` on those that may be left out."""
    signature = inspect.signature(function).parameters.values()
    for place, p in enumerate(p for p in signature if p.name[0] != "_" and p.name != "self"):
        where = "*" if p.kind is p.KEYWORD_ONLY else place
        yield f"{where}:{p.name}{'' if p.default is p.empty else '='}"


def public_modules():
    for package in "swabkit", "swablab", "swabplan":
        yield package
        for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            if "._" not in module.name and module.name != "swabkit.support":
                yield module.name


def python_names():
    for module in map(import_module, public_modules()):
        for name in getattr(module, "__all__", []):
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isfunction(thing):
                yield path, arguments(thing)
                continue
            members = {*vars(thing), *getattr(thing, "__annotations__", {})}
            yield path, sorted(member for member in members if member[0] != "_")
            for member, method in inspect.getmembers(thing, inspect.isfunction):
                if member[0] != "_":
                    yield f"{path}.{member}", arguments(method)


def interface():
    commands = next(a for a in cli._parser()._actions if isinstance(a, argparse._SubParsersAction))
    found = {name: list(parts) for name, parts in python_names()}
    for name, parser in commands.choices.items():
        found[f"command.{name}"] = sorted(parser._option_string_actions)
    for name, source in catalogue.shipped().items():
        found[f"notebook.{name}"] = list(catalogue.defaults(source))
    found["exercise.checked"] = list(_keys.keys())
    found["exercise.assigned"] = list(_keys.questions())
    return found


def test_nothing_is_lost_and_nothing_is_public_by_accident():
    lines = (Path(__file__).parents[1] / "public_interface.txt").read_text().splitlines()
    promised = {name: set(parts) for name, *parts in map(str.split, lines)}
    assert {name: set(parts) for name, parts in interface().items()} == promised
