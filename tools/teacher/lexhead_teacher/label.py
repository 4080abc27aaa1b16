"""Labelling sentences chunk by chunk. A finished chunk is never done again."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from tqdm import tqdm

from . import brackets, quantise
from .decode import Decoder
from .network import Teacher, best_device
from .pieces import group
from .text import Sentence
from .trees import Tree

CHUNK_TOKENS = 100_000
CPU_BATCH_PIECES = 512
GPU_BATCH_PIECES = 8192
CALIBRATION_SENTENCES = 40


class Labeller:
    def __init__(self, teacher: Teacher, sample: Sequence[Sequence[str]], exact: bool) -> None:
        """`sample` shows the eight-bit layers what to expect, unless `exact` asks for none."""
        device = best_device()
        self.decoder = Decoder(teacher.to(device))
        self.budget = CPU_BATCH_PIECES if device.type == "cpu" else GPU_BATCH_PIECES
        if device.type == "cpu" and not exact and quantise.is_available():
            first = sample[:CALIBRATION_SENTENCES]
            quantise.quantise(teacher.encoder, lambda: list(self.parse(first)))

    def parse(self, sentences: Sequence[Sequence[str]]) -> Iterator[tuple[int, Tree]]:
        """Each sentence's place and tree, shortest first. Those too long to encode get none."""
        teacher = self.decoder.teacher
        sizes = [teacher.pieces.count(words) for words in sentences]
        for indices in group(sizes, self.budget):
            if indices := [index for index in indices if sizes[index] <= teacher.max_pieces]:
                trees = self.decoder.parse([list(sentences[index]) for index in indices])
                yield from zip(indices, trees, strict=True)


def chunks(sentences: Sequence[Sentence]) -> dict[str, list[Sentence]]:
    found: dict[str, list[Sentence]] = {}
    tokens = 0
    for sentence in sentences:
        found.setdefault(f"{tokens // CHUNK_TOKENS:04}", []).append(sentence)
        tokens += len(sentence.words)
    return found


def label(
    labeller: Labeller, work: dict[str, list[Sentence]], lines: brackets.Lines, folder: Path
) -> None:
    """Writes `brackets/NAME.xz` and `trees/NAME.mrg` for each chunk that lacks them."""
    sizes = {name: sum(len(it.words) for it in chunk) for name, chunk in work.items()}
    packed = {name: folder / "brackets" / f"{name}.xz" for name in work}
    done = sum(size for name, size in sizes.items() if packed[name].exists())
    with tqdm(
        desc="labelling", total=sum(sizes.values()), initial=done, unit=" tokens", mininterval=2
    ) as progress:
        for name, chunk in work.items():
            if not packed[name].exists():
                labelled = []
                for index, tree in labeller.parse([sentence.words for sentence in chunk]):
                    labelled.append((chunk[index], tree))
                    progress.update(len(tree.words))
                brackets.save(packed[name], labelled, lines)
            brackets.restore(packed[name], lines, folder / "trees" / f"{name}.mrg")
