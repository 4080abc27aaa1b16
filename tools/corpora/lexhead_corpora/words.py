"""Respells words and tags in the Penn Treebank's way, and replaces addresses."""

import re

from .trees import EMPTY, Tree

EMAIL = re.compile(r".@.+\..")
BRACKETS = {"[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}
ESCAPES = {"$$": "/", "RSQUO": "'"}
TAGS = {"-LSB-": "-LRB-", "-RSB-": "-RRB-", "PRO$": "PRP$", "BES": "VBZ", "HVS": "VBZ"}
OPEN, CLOSE = "``", "''"
UNDIRECTED = {'"', "'"}
SINGLE_QUOTES = {"'", "`", "‘", "’"}
PUNCTUATION = {",", ".", ":", OPEN, CLOSE, *UNDIRECTED}


def respell(leaf: Tree) -> Tree:
    if leaf.label == EMPTY:
        return leaf
    tag = TAGS.get(leaf.category, leaf.category)
    word = BRACKETS.get(leaf.word, leaf.word)
    for escape, meaning in ESCAPES.items():
        word = word.replace(escape, meaning)
    if word not in SINGLE_QUOTES:
        word = word.replace("’", "'")
    if tag == "CODE" and word in ("-LRB-", "-RRB-"):
        tag = word
    elif tag == "," and word not in (",", "?"):
        tag = "." if word in (".", "!") else ":"
    return Tree(tag, word=_without_address(tag, word))


def _without_address(tag: str, word: str) -> str:
    if EMAIL.search(word) or (tag == "ADD" and "@" in word[1:]):
        return "name@example.com"
    if tag == "ADD" and re.search(r"http|www\.", word):
        return "http://example.com/page"
    return word


def direct_quotes(tree: Tree) -> None:
    """Marks without a direction open and close in turn, but none opens after the last word."""
    leaves = [leaf for leaf in tree.leaves() if leaf.label != EMPTY]
    inside = {True: False, False: False}
    for position, leaf in enumerate(leaves):
        single = leaf.word in SINGLE_QUOTES
        if leaf.label in UNDIRECTED:
            at_end = all(later.label in PUNCTUATION for later in leaves[position:])
            inside[single] = not (inside[single] or at_end)
            leaf.label = OPEN if inside[single] else CLOSE
        if leaf.label in (OPEN, CLOSE):
            leaf.word = leaf.label[0] if single else leaf.label
