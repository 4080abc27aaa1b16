import pickle
from pathlib import Path

import pytest

import lexhead

TESTDATA = Path(__file__).parents[3] / "testdata"
TREES = "(W (Z (G:su (n 猫) (p が)) (v 走る) (m 。)))\n(W (Z (G (n 夜)) (v 寝る) (m 。)))\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("language")
    (folder / "trees.mrg").write_text(TREES * 30, encoding="utf-8")
    options = {"language": "auto", "save_language": folder / "pack", "collins_only": True}
    lexhead.train(folder / "trees.mrg", folder / "model", **options)
    return folder


def test_a_tree_follows_its_models_pack_even_when_pickled(folder):
    tree = lexhead.Parser(folder / "model", function_tags=True).parse(["猫", "が", "走る", "。"])
    for own in (tree, pickle.loads(pickle.dumps(tree))):
        assert (own.label, str(own)) == ("W", TREES.splitlines()[0])
        assert "\tpunct\t" in own.render("conllu")
        assert len(lexhead.Pattern("@G $+ v").find(own)) == 1
        with pytest.raises(ValueError, match="no rules for Universal Dependencies"):
            own.ud()


def test_raw_text_without_spaces_is_refused(folder):
    with pytest.raises(ValueError, match="give them as tokens"):
        lexhead.Parser(folder / "model").parse("猫が走る。")


def test_trees_are_read_and_scored_by_a_pack(folder):
    lines = TREES.splitlines()
    trees = [lexhead.Tree.from_string(line, language=folder / "pack") for line in lines]
    assert str(trees[0]) == lines[0].replace(":su", "")
    assert lexhead.evaluate(lines, trees, language=folder / "pack").f1 == 100


def test_other_labels_than_penns_get_a_warning(folder):
    with pytest.warns(UserWarning, match="--language auto"):
        lexhead.train(folder / "trees.mrg", folder / "english", collins_only=True)


def test_a_stored_pickle_with_a_pack_opens():
    tree = pickle.loads((TESTDATA / "python/tree-3.pickle").read_bytes())
    assert str(tree) == "(W (Z (v 寝る) (m 。)))"
