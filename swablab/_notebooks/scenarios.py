"""Give each notebook its values from -p and from scenario files, which are flat YAML mappings."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from swabkit.support import data_dir, expand_home, is_users_mistake
from swablab._files.system_files import find_files
from swablab._notebooks import catalogue
from swablab._notebooks.parameters import coerce

_FORM = "Write one `name: value` to a line, such as `order_cost: 200`."


def parameters_by_notebook(
    paths: list[Path], parameters: Mapping[str, str], scenarios: Sequence[str]
) -> dict[Path, dict[str, Any]]:
    """Give each notebook the values that it declares, checked before any kernel starts."""
    defaults = {path: catalogue.defaults(path) for path in paths}
    declared = {name for values in defaults.values() for name in values}
    given: dict[str, Any] = {}
    for scenario in scenarios:
        values = read_scenario(scenario)
        try:
            catalogue.unused_parameters(values.keys(), declared, scenario=True)
        except ValueError as error:
            if not is_users_mistake(error):
                raise
            raise ValueError(f"{scenario}: {error}") from None
        given |= values
    catalogue.unused_parameters(parameters.keys(), declared, scenario=False)
    given |= parameters
    if "output_dir" in given:
        raise ValueError("output_dir is set for each notebook. Choose the folder with --out.")
    by_notebook = {}
    for path, own in defaults.items():
        # An executed notebook is run again with the values that it was given then, unless set anew.
        values = catalogue.injected_parameters(path)
        for name, value in given.items():
            if name in own:
                values[name] = coerce(name, value, own[name])
        by_notebook[path] = values
    return by_notebook


def read_scenario(word: str) -> dict[str, Any]:
    """The values in the file at a path, or in the shipped scenario of that name.

    They stay text, or lists of text, until a notebook's default gives them a type. YAML's own
    guesses would turn `no` into False and `1:30` into 90.
    """
    path = _find(word)
    try:
        root = yaml.compose(path.read_bytes(), Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark or error.problem_mark
        line = f", line {mark.line + 1}" if mark else ""
        raise ValueError(f"{path}{line} is not valid YAML: {error.problem}. {_FORM}") from error
    except yaml.YAMLError as error:
        raise ValueError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from error
    if not isinstance(root, yaml.MappingNode) or not root.value:
        raise ValueError(f"{path} sets no parameters. {_FORM}")
    values: dict[str, Any] = {}
    for key, node in root.value:
        line = f"{path}, line {key.start_mark.line + 1}"
        name = _text(key, line)
        if name in values:
            raise ValueError(f"{line} sets {name} a second time. Keep one.")
        if isinstance(node, yaml.SequenceNode):
            values[name] = [_text(item, line) for item in node.value]
        else:
            values[name] = _text(node, line)
    return values


def _find(word: str) -> Path:
    if (path := expand_home(word)).is_file():
        return path
    shipped = find_files(data_dir(), "scenarios/*.yaml")
    for path in shipped:
        if word in (path.stem, path.name):
            return path
    names = ", ".join(path.stem for path in shipped)
    raise ValueError(f"there is no scenario file {word!r}. Give a path, or one of: {names}.")


def _text(node: yaml.Node, place: str) -> str:
    if not isinstance(node, yaml.ScalarNode) or node.tag.endswith(":null"):
        raise ValueError(f"{place} has a blank or nested value. {_FORM}")
    return node.value
