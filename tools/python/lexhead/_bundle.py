"""The files that a parser needs, for taking it to another machine."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._parser import Parser

WORDNET_FILES = [
    name for part in ("noun", "verb", "adj", "adv") for name in (f"index.{part}", f"{part}.exc")
]
NAMES = ["model", "ebl", "strategy", *WORDNET_FILES]


def pack(parser: Parser) -> dict[str, bytes]:
    """The content of each file, under one of `NAMES`."""
    settings, files = parser._settings, {}
    if settings["model"] is not None:
        files["model"] = parser._engine.model_bytes()
    if (index := parser._engine.index_bytes()) is not None:
        files["ebl"] = index
    if settings["strategy"] is not None:
        files["strategy"] = parser._engine.strategy().encode()
    if settings["wordnet"] is not None:
        folder = Path(settings["wordnet"])
        folder = folder if (folder / WORDNET_FILES[0]).exists() else folder / "dict"
        files |= {name: (folder / name).read_bytes() for name in WORDNET_FILES}
    return files


def write(files: Mapping[str, bytes], folder: Path) -> None:
    """Makes `folder` hold these files and no older ones."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in NAMES:
        if name in files:
            partial = folder / f".{name}.partial"
            partial.write_bytes(files[name])
            partial.replace(folder / name)
        else:
            (folder / name).unlink(missing_ok=True)


def unpack(options: Mapping[str, Any], folder: Path) -> Parser:
    """A parser with these options, whose files are those in `folder` where it has them."""
    moved = {
        name: folder / name for name in ("model", "ebl", "strategy") if (folder / name).exists()
    }
    if (folder / WORDNET_FILES[0]).exists():
        moved["wordnet"] = folder
    return Parser(**{**options, **moved})
