"""Trees without their words, which are small enough to keep and need no PyTorch to restore.

A line has a text file's name, a line and a column in it, and a tree, between tabs. A leaf has no
word if its token runs to the next blank, and otherwise the token's length in its place.
"""

import lzma
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from .errors import TeacherError
from .files import replacing
from .text import Sentence
from .trees import Tree

_LEAF = re.compile(r"\(([^() ]+) (\d*)\)")
_RUN = re.compile(r"\s*(\S+)")

Lines = Callable[[str], list[str]]
"""The lines of the text file with a name."""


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


def restore(path: Path, lines: Lines, output: Path) -> None:
    try:
        rows = lzma.decompress(path.read_bytes()).decode().split("\n")[:-1]
    except (lzma.LZMAError, UnicodeDecodeError) as error:
        raise TeacherError(f"{path}: this is not a file of brackets: {error}") from error
    trees = []
    for number, row in enumerate(rows, 1):
        try:
            file, line, column, tree = row.split("\t")
            trees.append(_with_words(tree, lines(file)[int(line) - 1], int(column)) + "\n")
        except (ValueError, LookupError) as error:
            raise TeacherError(f"{path}:{number}: this tree was made from other text") from error
    with replacing(output) as temporary:
        temporary.write_text("".join(trees), encoding="utf-8")


def _with_words(tree: str, line: str, column: int) -> str:
    def fill(leaf: re.Match[str]) -> str:
        nonlocal column
        run = _RUN.match(line, column)
        if not run or int(leaf[2] or 0) >= len(run[1]):
            raise ValueError("the token does not fit its line")
        word = run[1][: int(leaf[2])] if leaf[2] else run[1]
        column = run.start(1) + len(word)
        return f"({leaf[1]} {word.replace('(', '-LRB-').replace(')', '-RRB-')})"

    return _LEAF.sub(fill, tree)
