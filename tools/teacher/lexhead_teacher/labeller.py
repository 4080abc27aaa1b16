"""Parsing with a teacher, in batches of like length."""

from collections.abc import Iterator, Sequence

from tqdm import tqdm

from . import quantise
from .decode import Decoder
from .network import Teacher, best_device
from .pieces import group
from .trees import Tree

CPU_BATCH_PIECES = 512
GPU_BATCH_PIECES = 8192
CALIBRATION_SENTENCES = 40


class TeacherLabeller:
    def __init__(self, teacher: Teacher, sample: Sequence[Sequence[str]], exact: bool) -> None:
        """`sample` calibrates the quantised layers, unless `exact` asks for none."""
        device = best_device()
        self.decoder = Decoder(teacher.to(device))
        self.budget = CPU_BATCH_PIECES if device.type == "cpu" else GPU_BATCH_PIECES
        if device.type == "cpu" and not exact and quantise.is_available():
            first = sample[:CALIBRATION_SENTENCES]
            quantise.quantise(teacher.encoder, lambda: list(self.parse(first)))

    def parse(self, sentences: Sequence[Sequence[str]]) -> Iterator[tuple[int, Tree]]:
        """Each sentence's index and tree, shortest first. Those too long to encode get none."""
        teacher = self.decoder.teacher
        sizes = [teacher.pieces.count(words) for words in sentences]
        for indices in tqdm(group(sizes, self.budget), "parsing", leave=False, disable=None):
            if indices := [index for index in indices if sizes[index] <= teacher.max_pieces]:
                trees = self.decoder.parse([list(sentences[index]) for index in indices])
                yield from zip(indices, trees, strict=True)
