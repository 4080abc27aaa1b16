"""From the teacher's probabilities to trees."""

from collections.abc import Iterator

import torch

from .network import Teacher, all_spans, span_index
from .trees import Span, Tree

THRESHOLD = 0.4
"""A bracket adds its probability less this to a tree's score."""


class Decoder:
    def __init__(self, teacher: Teacher) -> None:
        self.teacher = teacher
        self.tags, self.chains = teacher.labels.tags, teacher.labels.chains
        labels = sorted({label for chain in self.chains for label in chain})
        # Whether each chain holds each label.
        self.members = torch.tensor(
            [[float(label in chain) for label in labels] for chain in self.chains]
        )
        self.sizes = torch.tensor([float(len(chain)) for chain in self.chains])

    @torch.inference_mode()
    def parse(self, sentences: list[list[str]]) -> list[Tree]:
        device = self.teacher.scorer.tags.weight.device
        scores = self.teacher(self.teacher.pieces.batch(sentences, device))
        tags, chains = (part.float().softmax(2).cpu() for part in scores)
        gains = chains @ self.members @ self.members.T - THRESHOLD * self.sizes
        # The whole sentence must be a phrase.
        for row, words in enumerate(sentences):
            gains[row, span_index(0, len(words)), 0] = -torch.inf
        span_scores, choices = gains.max(2)
        splits = _best_splits(span_scores, tags.shape[1])
        trees = []
        for row, words in enumerate(sentences):
            own_tags, own_choices = tags[row, : len(words)], choices[row].tolist()
            spans = _spans(splits[row].tolist(), 0, len(words))
            found = {span: self.chains[own_choices[span_index(*span)]] for span in spans}
            names = [self.tags[tag] for tag in own_tags.argmax(1).tolist()]
            trees.append(Tree(words, names, {span: it for span, it in found.items() if it}))
        return trees


def _best_splits(span_scores: torch.Tensor, length: int) -> torch.Tensor:
    """CKY over a batch: where best to cut each span, by sentence, start and length."""
    starts, ends = all_spans(length)
    best = torch.zeros(len(span_scores), length, length + 1)
    best[:, starts, ends - starts] = span_scores
    splits = torch.zeros_like(best, dtype=torch.long)
    for size in range(2, length + 1):
        start, left = torch.arange(length - size + 1)[:, None], torch.arange(1, size)
        total, cut = (best[:, start, left] + best[:, start + left, size - left]).max(2)
        best[:, : len(start), size] += total
        splits[:, : len(start), size] = cut + 1
    return splits


def _spans(splits: list[list[int]], start: int, size: int) -> Iterator[Span]:
    yield start, start + size
    if size > 1:
        left = splits[start][size]
        yield from _spans(splits, start, left)
        yield from _spans(splits, start + left, size - left)
