"""Turns a published tree into one to train on or score against, or drops it."""

import re

from .trees import EMPTY, Tree
from .words import direct_quotes, respell

MAX_TOKENS = 100
WRAPPERS = {"REF", "TITLE", "HEADING", "CAPTION", "CIT"}
PHRASES = {
    *("ADJP", "ADVP", "CONJP", "FRAG", "INTJ", "LST", "NAC", "NML", "NP", "PP", "PRN", "PRT", "QP"),
    *("RRC", "S", "SBAR", "SBARQ", "SINV", "SQ", "UCP", "VP", "WHADJP", "WHADVP", "WHNP", "WHPP"),
    "X",
}
TAGS = {
    *("ADD", "AFX", "CC", "CD", "DT", "EX", "FW", "GW", "HYPH", "IN", "JJ", "JJR", "JJS", "LS"),
    *("MD", "NFP", "NN", "NNP", "NNPS", "NNS", "PDT", "POS", "PRP", "PRP$", "RB", "RBR", "RBS"),
    *("RP", "SYM", "TO", "UH", "VB", "VBD", "VBG", "VBN", "VBP", "VBZ", "WDT", "WP", "WP$", "WRB"),
    *("XX", "$", ",", ".", ":", "``", "''", "-LRB-", "-RRB-", EMPTY),
}
# Words with a space inside, and what is left of tildes, entities and wire control codes.
GARBLED = re.compile(r" |\ufffd|XTILDE|&#|&C")


class _Garbled(Exception):
    pass


def clean(published: Tree) -> Tree | None:
    """The tree under a root without a label, or None if it is of no use."""
    if published.label or len(published.children) != 1 or published.children[0].word:
        return None
    try:
        tops = _rewrite(published.children[0])
    except _Garbled:
        return None
    if not tops:
        return None
    # A wrapper at the top may leave several nodes, or a bare word.
    top = tops[0] if len(tops) == 1 and not tops[0].word else Tree("FRAG", tops)
    direct_quotes(top)
    usable = 0 < len(top.words()) <= MAX_TOKENS and all(map(_has_known_label, top.nodes()))
    return Tree("", [top]) if usable else None


def gold(tree: Tree) -> Tree:
    """A clean tree under TOP, without function tags and empty elements."""
    return Tree("TOP", _strip(tree.children))


def _rewrite(node: Tree) -> list[Tree]:
    if node.word:
        leaf = respell(node)
        if leaf.label in ("CODE", "SU"):
            return []
        if _is_garbled(node):
            raise _Garbled
        return [leaf]
    category = node.category
    if category == "EDITED":
        return []
    children = [new for child in node.children for new in _rewrite(child)]
    # MASC sometimes has a tag above another tag or an empty element.
    if not children or category in WRAPPERS or category in TAGS:
        return children
    return [Tree("X" if category == "EQUA" else node.label, children)]


def _is_garbled(leaf: Tree) -> bool:
    # MASC has "?" for the characters that some conversion lost.
    lost = "?" in leaf.word and leaf.label not in (".", "ADD", EMPTY)
    return lost or GARBLED.search(leaf.word) is not None


def _has_known_label(node: Tree) -> bool:
    return node.label in TAGS if node.word else node.category in PHRASES


def _strip(nodes: list[Tree]) -> list[Tree]:
    kept = []
    for node in nodes:
        if node.word and node.label != EMPTY:
            kept.append(node)
        elif children := _strip(node.children):
            kept.append(Tree(node.category, children))
    return kept
