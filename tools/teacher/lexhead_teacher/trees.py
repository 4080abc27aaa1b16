"""A tree as the teacher sees it: tagged words, and a chain of labels over some spans."""

import re
from dataclasses import dataclass

Span = tuple[int, int]
"""The first word, and one past the last."""
Chain = tuple[str, ...]
"""The labels over one span, outermost first."""

_WORD = re.compile(r" ([^() ]+) ?\)")
_ITEM = re.compile(r"\(([^() ]*) ([^() ]+) ?\)|\(([^() ]*)|\)")


def escape(text: str) -> str:
    """Spells round brackets as a tree must."""
    return text.replace("(", "-LRB-").replace(")", "-RRB-")


def words_of(line: str) -> list[str]:
    """The words of a tree's line, faster than `Tree.read` finds them."""
    return _WORD.findall(line)


@dataclass
class Tree:
    words: list[str]
    tags: list[str]
    chains: dict[Span, Chain]

    @classmethod
    def read(cls, line: str) -> "Tree":
        """Reads a line of `lexhead convert`, and drops the wrapper around it."""
        tree = cls([], [], {})
        opened: list[tuple[str, int]] = []
        for item in _ITEM.finditer(line):
            tag, word, label = item.groups()
            if word is not None:
                tree.words.append(word)
                tree.tags.append(tag)
            elif label is not None:
                opened.append((label, len(tree.words)))
            else:
                label, start = opened.pop()
                span = (start, len(tree.words))
                if opened:
                    tree.chains[span] = (label, *tree.chains.get(span, ()))
        return tree

    def __str__(self) -> str:
        before = [""] * len(self.words)
        after = [""] * len(self.words)
        for (start, end), chain in sorted(self.chains.items(), key=lambda item: -item[0][1]):
            before[start] += "".join(f"({label} " for label in chain)
            after[end - 1] += ")" * len(chain)
        leaves = zip(before, self.tags, self.words, after, strict=True)
        return "(TOP " + " ".join(f"{b}({tag} {word}){a}" for b, tag, word, a in leaves) + ")"

    def without_final_mark(self) -> "Tree":
        """The tree as people type it, if only the root holds its last mark."""
        last = len(self.words) - 1
        ending = [span for span in self.chains if span[1] > last]
        if self.words[last] not in (".", "?", "!") or last == 0 or ending != [(0, last + 1)]:
            return self
        chains = dict(self.chains)
        chains[0, last] = chains.pop((0, last + 1)) + chains.get((0, last), ())
        return Tree(self.words[:last], self.tags[:last], chains)
