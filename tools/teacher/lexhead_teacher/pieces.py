"""Words to the encoder's pieces, and sentences to batches."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import torch
from torch.nn.utils.rnn import pad_sequence

# The encoder has read plain text, never a treebank's escapes. These are replaced in this order.
SPELLINGS = [
    *[("``", '"'), ("''", '"'), ("`", "'"), ("“", '"'), ("”", '"'), ("‘", "'"), ("’", "'")],
    *[("—", "--"), ("…", "..."), ("-LRB-", "("), ("-RRB-", ")"), ("-LSB-", "["), ("-RSB-", "]")],
    *[("-LCB-", "{"), ("-RCB-", "}")],
]
# No blank stands before these.
ATTACHED = ["n't", "'s", "'m", "'re", "'ve", "'d", "'ll", ",", ".", "?", "!", ";", ":"]
CASES = 4


def plain(word: str) -> str:
    for escape, spelling in SPELLINGS:
        word = word.replace(escape, spelling)
    return word


def case(word: str) -> int:
    """0 for no capital, 1 for a first one alone, 2 for all capitals, and 3 for any other."""
    text = plain(word)
    capitals = sum(map(str.isupper, text))
    if capitals == 0 or (capitals == 1 and text[0].isupper()):
        return capitals
    return 3 if any(map(str.islower, text)) else 2


@dataclass
class Batch:
    pieces: torch.Tensor
    cases: torch.Tensor
    """Each piece has its word's, since many encoders have read only lower case."""
    mask: torch.Tensor
    ends: torch.Tensor
    """Where each word's last piece is, between the special tokens at the start and the end."""
    lengths: torch.Tensor


class Pieces:
    def __init__(self, tokenizer: Any) -> None:
        self.tokenizer = tokenizer
        self._known: dict[str, list[int]] = {}

    def of_word(self, word: str) -> list[int]:
        """At most four pieces: the first two and the last two."""
        if word not in self._known:
            text = plain(word)
            text = text if text in ATTACHED else " " + text
            found = self.tokenizer.encode(text, add_special_tokens=False, split_special_tokens=True)
            found = found or [self.tokenizer.unk_token_id]
            self._known[word] = found if len(found) <= 4 else found[:2] + found[-2:]
        return self._known[word]

    def count(self, words: Sequence[str]) -> int:
        return 2 + sum(len(self.of_word(word)) for word in words)

    def batch(self, sentences: Sequence[Sequence[str]], device: torch.device) -> Batch:
        rows, cases, ends = [], [], []
        for words in sentences:
            row, own_cases, end = [self.tokenizer.cls_token_id], [0], [0]
            for word in words:
                row += self.of_word(word)
                own_cases += [case(word)] * len(self.of_word(word))
                end.append(len(row) - 1)
            rows.append(torch.tensor([*row, self.tokenizer.sep_token_id]))
            cases.append(torch.tensor([*own_cases, 0]))
            ends.append(torch.tensor([*end, len(row)]))
        padding = self.tokenizer.pad_token_id
        return Batch(
            pad_sequence(rows, batch_first=True, padding_value=padding).to(device),
            pad_sequence(cases, batch_first=True).to(device),
            pad_sequence([torch.ones_like(row) for row in rows], batch_first=True).to(device),
            pad_sequence(ends, batch_first=True).to(device),
            torch.tensor([len(words) for words in sentences], device=device),
        )


def group(sizes: Sequence[int], budget: int) -> list[list[int]]:
    """Indices of sentences of like size, in groups of about `budget` pieces."""
    groups: list[list[int]] = []
    for index in sorted(range(len(sizes)), key=sizes.__getitem__):
        if not groups or (len(groups[-1]) + 1) * sizes[index] > budget:
            groups.append([])
        groups[-1].append(index)
    return groups
