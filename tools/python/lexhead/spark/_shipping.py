"""How a parser's files reach the executors, where each worker process loads them once."""

import hashlib
import tempfile
import zipfile
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeAlias

from pyspark import SparkFiles
from pyspark.sql import SparkSession

from .. import _bundle
from .._parser import Parser
from ._versions import is_connect, is_older_than

# A parser's options, and the name of the archive that holds its files, if it has any.
Recipe: TypeAlias = tuple[tuple[tuple[str, Any], ...], str | None]


def ship(parser: Parser) -> Recipe:
    files = _bundle.pack(parser)
    return tuple(parser._settings.items()), _ship_files(files) if files else None


@lru_cache(maxsize=8)
def load(recipe: Recipe) -> Parser:
    options, name = recipe
    if name is None:
        return Parser(**dict(options))
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(SparkFiles.get(name)) as archive:
        archive.extractall(folder)
        return _bundle.unpack(dict(options), Path(folder))


def _ship_files(files: dict[str, bytes]) -> str:
    # Spark knows a file by its name alone, and two models may well have the same one.
    digest = hashlib.sha256()
    for content in files.values():
        digest.update(content)
    path = Path(_folder().name, f"lexhead-{digest.hexdigest()[:32]}")
    if not path.exists():
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)
    spark = SparkSession.active()
    if is_older_than(4, 0) and not is_connect(spark):
        spark.sparkContext.addFile(str(path))
    else:
        spark.addArtifact(str(path), file=True)
    return path.name


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    """It lasts as long as the driver, because a new executor may ask for a file at any time."""
    return tempfile.TemporaryDirectory(prefix="lexhead-")
