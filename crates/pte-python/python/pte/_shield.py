"""Keeps a host's floating-point traps and flags apart from NumPy's arithmetic in this package."""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from . import _native

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def shielded(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Makes a function run with traps masked, and leave the floating-point state as it was."""

    @functools.wraps(function)
    def wrapper(*args: _Parameters.args, **kwargs: _Parameters.kwargs) -> _Result:
        return _native.shielded(lambda: function(*args, **kwargs))

    return wrapper
