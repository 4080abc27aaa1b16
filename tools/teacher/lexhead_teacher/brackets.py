"""Trees without their words, which are small enough to keep and need no PyTorch to restore.

A line has a text file's name, a line and a column in it, and a tree, between tabs. A leaf has no
word if its token runs to the next blank, and otherwise the token's length in its place.
"""

import lzma
import os
import re
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from .errors import TeacherError
from .files import replacing
from .text import Lines, Sentence, lines_of
from .trees import Tree, escape

MOST_PROCESSES = 4
"""Each holds all the text in memory."""

_LEAF = re.compile(r"\(([^() ]+) (\d*)\)")
_RUN = re.compile(r"\s*(\S+)")


def find(folder: Path) -> list[Path]:
    """The files of brackets in a folder and below it. Packed text, such as vectors, is none."""
    paths = sorted(path for path in folder.rglob("*.xz") if not path.name.endswith(".txt.xz"))
    if not paths:
        raise TeacherError(f"{folder} holds no .xz file of brackets")
    return paths


def save(path: Path, labelled: Sequence[tuple[Sentence, Tree]], lines: Lines) -> None:
    rows = []
    for sentence, tree in sorted(labelled, key=lambda pair: (pair[0].file, pair[0].line)):
        line, column, lengths = lines(sentence.file)[sentence.line - 1], sentence.column, []
        for word in sentence.words:
            column = line.index(word, column) + len(word)
            lengths.append(str(len(word)) if line[column : column + 1].strip() else "")
        place = f"{sentence.file}\t{sentence.line}\t{sentence.column}"
        rows.append(f"{place}\t{replace(tree, words=lengths)}\n")
    with replacing(path) as temporary:
        temporary.write_bytes(lzma.compress("".join(rows).encode(), preset=9 | lzma.PRESET_EXTREME))


def read(path: Path, lines: Lines) -> list[str]:
    """The trees, with their words."""
    try:
        rows = lzma.decompress(path.read_bytes()).decode().split("\n")[:-1]
    except (lzma.LZMAError, UnicodeDecodeError) as error:
        raise TeacherError(f"{path}: this is not a file of brackets: {error}") from error
    trees = []
    for number, row in enumerate(rows, 1):
        try:
            file, line, column, tree = row.split("\t")
            trees.append(_with_words(tree, lines(file)[int(line) - 1], int(column)))
        except (ValueError, LookupError) as error:
            raise TeacherError(f"{path}:{number}: this tree was made from other text") from error
    return trees


def restore(path: Path, lines: Lines, output: Path) -> None:
    trees = read(path, lines)
    with replacing(output) as temporary:
        temporary.write_text("".join(f"{tree}\n" for tree in trees), encoding="utf-8")


def restore_folder(folder: Path, files: dict[str, Path], output: Path) -> None:
    """Gives `output` the subfolders of `folder`, with `NAME.mrg` for each `NAME.xz`."""
    paths = find(folder)
    count = min(os.cpu_count() or 1, len(paths), MOST_PROCESSES)
    shares = [paths[first::count] for first in range(count)]
    with ProcessPoolExecutor(count) as pool:
        list(pool.map(partial(_restore_share, folder, files, output), shares))


def _restore_share(folder: Path, files: dict[str, Path], output: Path, paths: list[Path]) -> None:
    lines = lines_of(files)
    for path in paths:
        restore(path, lines, output / path.relative_to(folder).with_suffix(".mrg"))


def _with_words(tree: str, line: str, column: int) -> str:
    def fill(leaf: re.Match[str]) -> str:
        nonlocal column
        run = _RUN.match(line, column)
        if not run or int(leaf[2] or 0) >= len(run[1]):
            raise ValueError("the token does not fit its line")
        word = run[1][: int(leaf[2])] if leaf[2] else run[1]
        column = run.start(1) + len(word)
        return f"({leaf[1]} {escape(word)})"

    return _LEAF.sub(fill, tree)
