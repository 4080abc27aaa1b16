"""Errors and warnings for the user."""

import sys
from collections.abc import Iterable


class CorpusError(Exception):
    """A failure that is reported without a traceback."""


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def listing(items: Iterable[str]) -> str:
    return "".join(f"\n  {item}" for item in items)
