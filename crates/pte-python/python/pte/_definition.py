"""Materials that are defined in Python, as the text of a materials file."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping

import numpy as np


def to_toml(document: Mapping[str, object]) -> str:
    """Writes each top-level key on a line of its own."""
    return "\n".join(_pair(key, value) for key, value in document.items())


def _pair(key: object, value: object) -> str:
    if not isinstance(key, str):
        raise TypeError(f"the name {key!r} is not a string")
    return f"{_value(key, key)} = {_value(key, value)}"


def _value(key: str, value: object) -> str:
    match value:
        case bool() | np.bool_():
            return "true" if value else "false"
        case numbers.Real():
            return repr(float(value))
        case str() | os.PathLike():
            return json.dumps(os.fsdecode(value), ensure_ascii=False)
        case np.ndarray():
            return _value(key, value.tolist())
        case Mapping():
            return "{" + ", ".join(_pair(*item) for item in value.items()) + "}"
        case Iterable():
            return "[" + ", ".join(_value(key, item) for item in value) + "]"
    raise TypeError(f"{key} cannot be {value!r}: give a number, a string, a list or a dict")
