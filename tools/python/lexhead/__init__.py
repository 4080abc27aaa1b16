"""A fast lexicalised statistical parser: sentences in, Penn Treebank trees out.

>>> import lexhead
>>> lexhead.Parser().parse("Bees make honey.").head
'make'

The modules `lexhead.nltk`, `lexhead.spacy` and `lexhead.spark` fit it to those libraries.
"""

from ._lattices import Lattice, read_lattices
from ._native import VERSION as _VERSION
from ._native import Tree
from ._parser import Parser
from ._treebanks import Scores, evaluate, train

__version__ = _VERSION
__all__ = ["Lattice", "Parser", "Scores", "Tree", "evaluate", "read_lattices", "train"]
