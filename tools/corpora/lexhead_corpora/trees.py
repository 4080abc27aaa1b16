"""Bracketed trees: reading them as published, and writing them on one line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

EMPTY = "-NONE-"


@dataclass
class Tree:
    """A phrase, which has children, or a tagged word."""

    label: str
    children: list[Tree] = field(default_factory=list)
    word: str = ""

    @property
    def category(self) -> str:
        """The label without its function tags and indices."""
        return self.label.partition("-")[0].partition("=")[0] or self.label

    def nodes(self) -> Iterator[Tree]:
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.children))

    def leaves(self) -> list[Tree]:
        return [node for node in self.nodes() if node.word]

    def words(self) -> list[str]:
        return [leaf.word for leaf in self.leaves() if leaf.label != EMPTY]

    def __str__(self) -> str:
        return f"({self.label} {self.word or ' '.join(map(str, self.children))})"


def read(text: str) -> list[Tree]:
    """The trees of a document, but for those whose brackets do not balance."""
    trees: list[Tree] = []
    stack: list[Tree] = []
    last: Tree | None = None
    previous = ""
    for token in tokens(text):
        if token == "(":
            node = Tree("")
            if stack:
                stack[-1].children.append(node)
            stack.append(node)
        elif not stack:
            if token == ")" and trees and trees[-1] is last:
                trees.pop()
        elif token == ")":
            last = stack.pop()
            if not stack:
                trees.append(last)
        elif previous == "(":
            stack[-1].label = token
        else:
            stack[-1].word = f"{stack[-1].word} {token}" if stack[-1].word else token
        previous = token
    return trees


def tokens(text: str) -> list[str]:
    return re.findall(r"[()]|[^()\s]+", text)
