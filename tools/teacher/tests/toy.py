"""A toy language, and the two commands."""

import itertools
import os
import random
import subprocess

import pytest
from lexhead_teacher import __main__ as cli
from lexhead_teacher.trees import Tree

LEXHEAD = os.environ.get("LEXHEAD", "lexhead")
NOUNS, VERBS = ["fox", "boat", "heron", "baker", "kite"], ["saw", "left", "followed"]


def toy_trees():
    phrases = [f"(NP (DT {det}) (NN {noun}))" for det in ["the", "a"] for noun in NOUNS]
    trees = [
        f"(TOP (S {subject} (VP (VBD {verb}) {rest}) (. .)))"
        for subject, verb, phrase in itertools.product(phrases, VERBS, phrases)
        for rest in [phrase, f"(PP (IN near) {phrase})"]
    ]
    random.Random(1).shuffle(trees)
    return trees


GOLD, UNSEEN = toy_trees()[:200], toy_trees()[200:260]


def prose(tree):
    return " ".join(Tree.read(tree).words).replace(" .", ".")


def lexhead(*arguments, text=""):
    command = [LEXHEAD, *map(str, arguments)]
    return subprocess.run(command, input=text, text=True, stdout=subprocess.PIPE, check=True).stdout


def teacher(*arguments):
    cli.main([*map(str, arguments), "--lexhead", LEXHEAD])


def failure(*arguments):
    with pytest.raises(SystemExit) as stop:
        teacher(*arguments)
    return str(stop.value.code)
