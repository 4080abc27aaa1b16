from conftest import BEES, LINES, TELESCOPE, need, script

import lexhead

nltk = need("nltk")
LexheadParser = need("lexhead.nltk").LexheadParser


def test_no_library_is_imported_unasked():
    source = "import sys, lexhead; print({'nltk', 'spacy', 'pyspark'} & set(sys.modules))"
    assert script(source) == "set()\n"


def test_to_nltk(parser):
    tree = parser.parse(TELESCOPE)
    assert tree.to_nltk() == nltk.Tree.fromstring(str(tree))
    assert tree.subtrees("PRP")[0].to_nltk() == nltk.Tree("PRP", ["She"])


def test_nltk_trees_can_be_scored(parser):
    trees = list(parser.parse_many([*LINES, ["New York", "\\"]]))
    assert lexhead.evaluate(trees, [tree.to_nltk() for tree in trees]).exact == 100


def test_the_adapter_is_a_parser_interface(parser):
    adapter, best = LexheadParser(), parser.parse(BEES).to_nltk()
    assert isinstance(adapter, nltk.parse.ParserI)
    assert next(adapter.parse(BEES)) == adapter.parse_one(BEES) == best
    assert next(adapter.raw_parse("Bees make honey.")) == best
    assert list(map(list, adapter.parse_sents([BEES, [], BEES]))) == [[best], [], [best]]
    assert list(adapter.parse_text("Bees make honey. Bees make honey.")) == [best, best]
    assert adapter.parse_one([]) is None
    assert adapter.parse_one(BEES, tags={0: "NNP"}).pos()[0] == ("Bees", "NNP")


def test_the_adapter_lists_the_best_trees(parser):
    adapter = LexheadParser(parser, kbest=3)
    wanted = [tree.to_nltk() for tree in parser.kbest(TELESCOPE, 3)]
    assert adapter.parse_all(TELESCOPE) == list(next(adapter.parse_sents([TELESCOPE]))) == wanted
