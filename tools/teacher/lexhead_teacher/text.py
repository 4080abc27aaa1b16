"""A fair sample of raw text, as tokenised sentences that remember where they stood."""

import codecs
import gzip
import random
import re
import zlib
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from .errors import TeacherError
from .files import run_lexhead
from .trees import escape

SHORTEST, LONGEST = 2, 60
_NOT_BLANK = re.compile(r"\S")

Lines = Callable[[str], list[str]]
"""The lines of the text file with a name."""


@dataclass(frozen=True)
class Sentence:
    file: str
    line: int
    """From 1."""
    column: int
    words: tuple[str, ...]


def find_files(paths: Sequence[Path]) -> dict[str, Path]:
    """By name, without `.txt` and `.gz`. A folder stands for the files in it that end so."""
    files: dict[str, Path] = {}
    for path in paths:
        for file in sorted([*path.glob("*.txt"), *path.glob("*.gz")]) if path.is_dir() else [path]:
            name = file.name.removesuffix(".gz").removesuffix(".txt")
            if files.setdefault(name, file) != file:
                raise TeacherError(f"{file} and {files[name]} have the same name: rename one")
    if not files:
        raise TeacherError(f"{paths[0]} holds no .txt or .txt.gz file")
    return files


def read_lines(path: Path) -> list[str]:
    try:
        data = path.read_bytes()
        data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
        is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise TeacherError(f"{path}:{line}: this is not UTF-8; save the file as UTF-8") from error
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise TeacherError(f"{path}: the gzip file is damaged: {error}") from error
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise TeacherError(f"{path}:{line}: this holds a NUL byte; save the file as UTF-8")
    return re.split(r"\r\n?|\n", text)


def lines_of(files: dict[str, Path]) -> Lines:
    return cache(lambda name: read_lines(files[name]))


def read_mix(path: Path, files: dict[str, Path]) -> dict[str, float]:
    """Lines of a file's name and its weight."""
    mix = {}
    for number, line in enumerate(read_lines(path), 1):
        if not line.strip() or line.startswith("#"):
            continue
        found = re.fullmatch(r"\s*(.*\S)\s+(\d+(\.\d+)?)\s*", line)
        if not found or float(found[2]) == 0:
            raise TeacherError(f"{path}:{number}: expected a file's name and a weight above 0")
        if found[1] not in files:
            raise TeacherError(f"{path}:{number}: there is no text file called {found[1]}")
        mix[found[1]] = float(found[2])
    return mix


def sample(
    lexhead: str,
    files: dict[str, Path],
    mix: dict[str, float],
    tokens: int,
    seed: int,
    skipped: Container[str] = (),
) -> list[Sentence]:
    """About `tokens` tokens in random order, shared as `mix` says, with no sentence twice.

    A sentence that is drawn and is in `skipped`, as its escaped words between blanks, counts
    toward its file's share but is left out.
    """
    chance, seen, chosen = random.Random(seed), set(), []
    for name, weight in sorted(mix.items()):
        wanted = tokens * weight / sum(mix.values())
        lines = [line for line in enumerate(read_lines(files[name]), 1) if line[1].strip()]
        chance.shuffle(lines)
        for sentence in _sentences(lexhead, name, lines):
            if SHORTEST <= len(sentence.words) <= LONGEST and sentence.words not in seen:
                seen.add(sentence.words)
                if escape(" ".join(sentence.words)) not in skipped:
                    chosen.append(sentence)
                wanted -= len(sentence.words)
                if wanted <= 0:
                    break
    chance.shuffle(chosen)
    return chosen


def _sentences(lexhead: str, name: str, lines: list[tuple[int, str]]) -> Iterator[Sentence]:
    """Leaves out the rare sentence whose tokens are not spelt as in its line."""
    for first in range(0, len(lines), 5000):
        block = lines[first : first + 5000]
        # Each line is a paragraph, with this one between them to keep count.
        mark = "lexheadendofline"
        text = "".join(f"{line.replace(mark, '')}\n\n{mark}\n\n" for _, line in block)
        index, column = 0, 0
        for sentence in run_lexhead(lexhead, "tokenize", text=text):
            if sentence == mark:
                index, column = index + 1, 0
                continue
            (number, line), words = block[index], sentence.split(" ")
            start = line.find(words[0], column)
            if start >= 0 and (end := _follow(line, start, words)):
                yield Sentence(name, number, start, tuple(words))
                column = end


def _follow(line: str, column: int, words: list[str]) -> int | None:
    """Where the words end, if only blanks lie between them."""
    for word in words:
        start = _NOT_BLANK.search(line, column)
        if not start or not line.startswith(word, start.start()) or word.split() != [word]:
            return None
        column = start.start() + len(word)
    return column
