"""Materials that are defined in Python, as the text of a materials file."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping

import numpy as np

from . import _native
from ._table import Table


def take_tables(materials: Mapping[str, object]) -> tuple[dict[str, object], dict[str, object]]:
    """Parts each material's keys, which go into the text, from its `Table`, which does not."""
    sections, tables = dict(materials), {}
    for name, material in materials.items():
        keys = {"table": material} if isinstance(material, Table) else material
        if isinstance(keys, Mapping) and "table" in keys:
            tables[name] = keys["table"]
            sections[name] = {key: value for key, value in keys.items() if key != "table"}
    return sections, tables


def native_tables(tables: Mapping[str, object] | None) -> list[tuple[str, _native.Table]]:
    """Gives the tables as the extension takes them."""
    pairs = []
    for name, table in (tables or {}).items():
        if not isinstance(table, Table):
            raise TypeError(f"the table of {name} must be a pte.Table, not {type(table).__name__}")
        pairs.append((name, table._native))
    return pairs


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
