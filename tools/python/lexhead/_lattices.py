"""Word lattices from a speech recogniser."""

import os
from collections.abc import Iterator
from typing import TextIO

from . import _native
from ._arguments import Path


class Lattice:
    """Competing words with their scores. A `Parser` takes one wherever it takes a sentence."""

    __module__ = "lexhead"

    def __init__(self, lattice: _native.Sentence) -> None:
        self._lattice = lattice

    @property
    def best_path(self) -> list[str]:
        """The words that score highest without a parser."""
        return self._lattice.words()

    @property
    def utterance(self) -> str | None:
        """The name in the lattice's header."""
        import json  # Here, because the command starts by importing this module.

        name: str | None = json.loads(self._lattice.id() or "null")
        return name

    def __repr__(self) -> str:
        return f"<Lattice {' '.join(self.best_path)}>"


def read_lattices(
    source: Path | TextIO,
    *,
    acoustic_scale: float | None = None,
    lm_scale: float | None = None,
    encoding: str = "auto",
) -> Iterator[Lattice]:
    """The lattices of a file in HTK's format, plain or gzipped, or of an open text file.

    The scales are those of `lexhead parse --input lattice`.
    """
    named: str | tuple[str, str]
    if isinstance(source, str | os.PathLike):
        named = os.path.expanduser(source)
    else:
        named = (str(getattr(source, "name", "lattice")), source.read())
    return map(
        Lattice, iter(_native.Lattices(named, encoding, acoustic_scale, lm_scale).read, None)
    )
