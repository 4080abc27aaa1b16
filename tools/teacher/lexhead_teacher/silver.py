"""A folder of silver trees, filled chunk by chunk. A finished chunk is never done again."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Protocol

from . import brackets
from .errors import TeacherError
from .files import run_lexhead
from .text import Lines, Sentence
from .trees import Tree

CHUNK_TOKENS = 100_000


class Labeller(Protocol):
    def parse(self, sentences: Sequence[Sequence[str]]) -> Iterable[tuple[int, Tree]]:
        """The index and the tree of each sentence that can be parsed, in any order."""


class ModelLabeller:
    """Labels with `lexhead parse`, which needs no PyTorch."""

    def __init__(self, lexhead: str, model: Path, preset: str) -> None:
        self.lexhead = lexhead
        self.options = [f"--model={model}", f"--preset={preset}"]

    def parse(self, sentences: Sequence[Sequence[str]]) -> Iterable[tuple[int, Tree]]:
        text = "".join(" ".join(words) + "\n" for words in sentences)
        lines = run_lexhead(self.lexhead, "parse", "--input=tokens", *self.options, text=text)
        if len(lines) != len(sentences):
            raise TeacherError(f"lexhead gave {len(lines)} trees for {len(sentences)} sentences")
        trees = enumerate(map(Tree.read, lines))
        return [(index, tree) for index, tree in trees if len(tree.words) == len(sentences[index])]


def chunks(sentences: Sequence[Sentence]) -> dict[str, list[Sentence]]:
    found: dict[str, list[Sentence]] = {}
    tokens = 0
    for sentence in sentences:
        found.setdefault(f"{tokens // CHUNK_TOKENS:04}", []).append(sentence)
        tokens += len(sentence.words)
    return found


def label(labeller: Labeller, work: dict[str, list[Sentence]], lines: Lines, folder: Path) -> None:
    """Writes `brackets/NAME.xz` and `trees/NAME.mrg` for each chunk that lacks them."""
    for number, (name, chunk) in enumerate(work.items(), 1):
        packed = folder / "brackets" / f"{name}.xz"
        if not packed.exists():
            print(f"labelling chunk {number} of {len(work)}", file=sys.stderr)
            trees = labeller.parse([sentence.words for sentence in chunk])
            brackets.save(packed, [(chunk[index], tree) for index, tree in trees], lines)
        brackets.restore(packed, lines, folder / "trees" / f"{name}.mrg")
