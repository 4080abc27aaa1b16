import pickle
from pathlib import Path

import pytest
from conftest import command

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


def test_pickling_keeps_a_packs_lemmas(tmp_path):
    command("events", TESTDATA / "treebank/small.mrg", "--save-language", tmp_path / "mine")
    text = "(S (NP (NNS Owls)) (VP (VBD hoped) (NP (NNS houses))))"
    tree = lexhead.Tree.from_string(text, language=tmp_path / "mine")
    pickled = pickle.dumps(tree)
    assert [word.lemma for word in tree.ud()] == ["owl", "hope", "house"]
    assert pickle.loads(pickled).ud() == tree.ud()
    assert len(pickled) < 5000


def test_a_broken_pack_is_refused_with_its_file_and_line(tmp_path):
    (tmp_path / "heads.rules").write_text("head S left\n")
    (tmp_path / "dependencies.rules").write_text("# A comment.\nnonsense\n")
    with pytest.raises(ValueError, match=r"dependencies\.rules:2: "):
        lexhead.Tree.from_string("(S (N a))", language=tmp_path)
    with pytest.raises(ValueError, match=r"dependencies\.rules:2: "):
        lexhead.evaluate(["(S (N a))"], ["(S (N a))"], language=tmp_path)


@pytest.mark.parametrize("version", [3, 4])
def test_a_stored_pickle_with_a_pack_opens(version):
    tree = pickle.loads((TESTDATA / f"python/tree-{version}.pickle").read_bytes())
    assert str(tree) == "(W (Z (v 寝る) (m 。)))"
