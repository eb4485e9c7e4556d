"""Reads contest.yaml, and places each mistake at its line."""

import logging
import os
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ByteSize, ValidationError

from contest.base.errors import InputError
from contest.base.files import as_utf8, reading
from contest.base.words import describe_size
from contest.config.schema import Config

log = logging.getLogger(__name__)

CONFIG_NAME = "contest.yaml"

Parsed = TypeVar("Parsed", bound=BaseModel)

_TEXT_TAG = "tag:yaml.org,2002:str"
_MERGE_TAG = "tag:yaml.org,2002:merge"

_PLAIN_WORDS = {
    "missing": "is missing",
    "model_type": "should be a mapping of keys to values",
    "dict_type": "should be a mapping of keys to values",
    "tuple_type": "should be a list, such as [a, b]",
    "too_short": "should not be empty",
}


def config_file(path: str | os.PathLike[str]) -> Path:
    """`path` is a contest folder, or its configuration file."""
    return Path(path) / CONFIG_NAME if Path(path).is_dir() else Path(path)


def load_config(path: Path) -> Config:
    return parse_section(Config, path, _read(path))


def parse_section(section: type[Parsed], path: Path, text: str) -> Parsed:
    root, document = _parse(path, text)
    try:
        config = section.model_validate(document)
    except ValidationError as error:
        raise _explain(path, root, error) from None
    # A warning and no error, because released folders may hold such keys.
    for place, default in _empty_keys(document, config, []):
        where = f"{path}:{_line_of(root, place)}: {'.'.join(place)}"
        log.warning("%s has no value, so it is %s; write one, or remove the key", where, default)
    return config


def _empty_keys(given: Any, read: Any, place: list[str]) -> Iterator[tuple[list[str], str]]:
    """Keys that were left blank where a value was due, with the default that each has taken."""
    values = dict(read) if isinstance(read, BaseModel | dict) else {}
    for key, value in given.items() if isinstance(given, dict) else ():
        taken = values.get(key)
        if value is not None:
            yield from _empty_keys(value, taken, [*place, key])
        elif isinstance(taken, ByteSize):
            yield [*place, key], describe_size(taken)
        elif isinstance(taken, int | float | str):
            yield [*place, key], str(taken).lower().removesuffix(".0")
        elif taken and isinstance(taken, tuple):
            yield [*place, key], f"'{shlex.join(taken)}'"


def _read(path: Path) -> str:
    with reading(path):
        try:
            data = as_utf8(path.read_bytes())
        except FileNotFoundError:
            raise InputError(
                f"{path} does not exist",
                "run this in a contest folder, pass --config, or make one with `contest init DIR`",
            ) from None
    # A code page can only matter in a value, where _check_tree() refuses the replacement mark.
    return data.decode(errors="replace")


def _parse(path: Path, text: str) -> tuple[yaml.Node, Any]:
    try:
        loader = yaml.SafeLoader(text)
        root = loader.get_single_node()
        if root is None:
            raise InputError(f"{path} is empty", "`contest init DIR` writes one to start from")
        _check_tree(path, root, set())
        return root, loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        mark, opened = error.problem_mark, error.context_mark
        cause = error.problem or "this is not YAML"
        if opened and mark and opened.line != mark.line:
            cause += f", {error.context} from line {opened.line + 1}"
        hint = "indent with spaces, not tabs" if "'\\t'" in cause else ""
        if mark and "\N{NO-BREAK SPACE}" in text:
            hint = "the file holds no-break spaces; replace them with plain ones"
        raise InputError(f"{path}:{mark.line + 1 if mark else 1}: {cause}", hint) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{path}:{line}: a control character, #x{error.character:02x}") from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: cannot be read as YAML: {error}") from None


def _check_tree(path: Path, node: yaml.Node, visited: set[int]) -> None:
    """Refuses duplicate keys, and makes every key text, so that `no` and `1992` can be names."""
    if id(node) in visited:
        return
    visited.add(id(node))
    if isinstance(node, yaml.ScalarNode) and "\ufffd" in node.value:
        line = node.start_mark.line + 1
        raise InputError(f"{path}:{line}: this text is not UTF-8", "save the file as UTF-8")
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _check_tree(path, item, visited)
    if not isinstance(node, yaml.MappingNode):
        return
    first_lines: dict[str, int] = {}
    for key, value in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            hint = 'put quotes around text that holds braces, such as "cadical {cnf}"'
            raise InputError(f"{path}:{line}: a key should be a plain name", hint)
        if key.value in first_lines:
            first = first_lines[key.value]
            raise InputError(f"{path}:{line}: duplicate key '{key.value}', first on line {first}")
        first_lines[key.value] = line
        if key.tag != _MERGE_TAG:
            key.tag = _TEXT_TAG
        _check_tree(path, key, visited)
        _check_tree(path, value, visited)


def _line_of(node: yaml.Node, place: list[str]) -> int:
    """The line of the deepest key of `place` that the file has."""
    line = node.start_mark.line
    for name in place:
        pairs = node.value if isinstance(node, yaml.MappingNode) else []
        # Keys taken in by a merge come first, and lose.
        found = [(key, value) for key, value in pairs if key.value == name]
        if not found:
            break
        key, node = found[-1]
        line = key.start_mark.line
    return line + 1


def _explain(path: Path, root: yaml.Node, error: ValidationError) -> InputError:
    problem = error.errors()[0]
    context = problem.get("ctx", {})
    place = [str(part) for part in problem["loc"] if part != "[key]"]
    cause = _PLAIN_WORDS.get(problem["type"]) or problem["msg"]
    cause = cause.removeprefix("Value error, ").removeprefix("Input ")
    where = f"{'.'.join(place)}: " if place else ""
    line = _line_of(root, [*place, context.get("key", "")])
    return InputError(f"{path}:{line}: {where}{cause}", context.get("hint", ""))
