"""Word embeddings for a guide to start from: the principal components of the encoder's own."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import torch

from .files import replacing
from .network import Teacher

WIDTH = 64
MOST_WORDS = 55_000


@torch.no_grad()
def write_vectors(teacher: Teacher, words: Iterable[str], path: Path) -> None:
    """Writes a lower-cased word and its numbers a line, as GloVe does, commonest first."""
    spellings: dict[str, str] = {}
    for word, _ in Counter(words).most_common():
        if len(spellings) < MOST_WORDS:
            spellings.setdefault(word.lower(), word)
    table = teacher.encoder.get_input_embeddings().weight.cpu()
    vectors = torch.zeros(len(spellings), table.shape[1])
    for row, word in enumerate(spellings.values()):
        vectors[row] = table[teacher.pieces.of_word(word)].mean(0)
    vectors -= vectors.sum(0) / max(len(vectors), 1)
    axes = torch.linalg.eigh(vectors.T @ vectors).eigenvectors.flip(1)[:, :WIDTH]
    vectors = vectors @ axes
    vectors /= vectors.square().mean().sqrt().clamp(min=1e-9)
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8") as out:
        for word, vector in zip(spellings, vectors.tolist(), strict=True):
            print(word, *(f"{number:.1f}" for number in vector), file=out)
