"""Checks that several functions make of their arguments."""

import operator
import os
import sys
from typing import SupportsIndex, TypeAlias

Path: TypeAlias = str | os.PathLike[str]


def absolute(path: Path | None) -> str | None:
    """The path in a form that still holds in another working folder."""
    return None if path is None else os.path.abspath(os.path.expanduser(path))


def whole_number(name: str, value: SupportsIndex, least: int = 0, most: int = sys.maxsize) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if not least <= number <= most:
        bound = f"at least {least}" if number < least else f"at most {most}"
        raise ValueError(f"{name} must be {bound}, not {number}")
    return number
