"""lexhead behind NLTK's `ParserI`."""

from collections.abc import Iterable, Iterator
from typing import Any

from nltk.parse.api import ParserI
from nltk.tree import Tree as NltkTree

from ._arguments import Path, whole_number
from ._native import Tree
from ._parser import MAX_KBEST, Parser, Sentence

__all__ = ["LexheadParser"]


class LexheadParser(ParserI):  # type: ignore[misc]
    """Gives up to `kbest` trees a sentence, best first.

    `model` is a `lexhead.Parser` or, with `options`, what one is made from.
    """

    def __init__(self, model: Parser | Path | None = None, *, kbest: int = 1, **options: Any):
        if isinstance(model, Parser) and options:
            raise TypeError("options cannot be added to a Parser that is already made")
        self.parser = model if isinstance(model, Parser) else Parser(model, **options)
        self.kbest = whole_number("kbest", kbest, 1, MAX_KBEST)

    def parse(self, sent: Sentence, **steering: Any) -> Iterator[NltkTree]:
        """Takes the keyword arguments of `lexhead.Parser.parse`."""
        return map(_convert, self.parser.kbest(sent, self.kbest, **steering))

    def parse_sents(
        self, sents: Iterable[Sentence], **steering: Any
    ) -> Iterator[Iterator[NltkTree]]:
        if self.kbest > 1 or steering:
            return (self.parse(sent, **steering) for sent in sents)
        return (map(_convert, [tree] if tree else []) for tree in self.parser.parse_many(sents))

    # The names that NLTK's CoreNLP and Stanford parsers use for strings and for tagged words.
    raw_parse = tagged_parse = parse
    raw_parse_sents = tagged_parse_sents = parse_sents

    def parse_text(self, text: str) -> Iterator[NltkTree]:
        """The best tree of each sentence of prose."""
        return map(_convert, self.parser.parse_text(text))


def _convert(tree: Tree) -> NltkTree:
    # Without recursion: a fallback over a long sentence can be deep.
    built: list[NltkTree] = []
    for node in reversed(tree.subtrees()):
        below = [built.pop() for _ in node.children] if node.word is None else [node.word]
        built.append(NltkTree(node.label, below))
    return built[0]


def _brackets(tree: Any) -> str:
    """An NLTK tree on one line, with its words escaped."""
    if isinstance(tree, str):
        return "_".join(tree.split()).replace("(", "-LRB-").replace(")", "-RRB-")
    return f"({tree.label()} {' '.join(map(_brackets, tree))} )"
