"""How a parser's files reach the executors, where each worker process loads them once."""

import hashlib
import shutil
import tempfile
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeAlias

from pyspark import SparkFiles
from pyspark.sql import SparkSession

from .._parser import Parser

# A parser's options, with the names of shipped files in place of paths.
Recipe: TypeAlias = tuple[tuple[str, Any], ...]

FILE_OPTIONS = ("model", "ebl")


def ship(parser: Parser) -> Recipe:
    settings = dict(parser._settings)
    for option in FILE_OPTIONS:
        if settings[option] is not None:
            settings[option] = _ship_file(Path(settings[option]))
    return tuple(settings.items())


@lru_cache(maxsize=8)
def load(recipe: Recipe) -> Parser:
    settings = dict(recipe)
    for option in FILE_OPTIONS:
        if settings[option] is not None:
            settings[option] = SparkFiles.get(settings[option])
    return Parser(**settings)


def _ship_file(path: Path) -> str:
    # Spark knows a file by its name alone, and two models may well have the same one.
    name = "lexhead-" + hashlib.sha256(path.read_bytes()).hexdigest()[:32]
    copy = Path(_folder().name, name)
    if not copy.exists():
        shutil.copyfile(path, copy)
    SparkSession.active().addArtifact(str(copy), file=True)
    return name


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    """It lasts as long as the driver, because a new executor may ask for a file at any time."""
    return tempfile.TemporaryDirectory(prefix="lexhead-")
