"""Lattices, WordNet, EBL indexes, and files that change while they are in use."""

import io
import pickle

import pytest
from conftest import BEES, TESTDATA, command, toy_model

import lexhead

LATTICE = TESTDATA / "search/nodes.slf"
KALDI = "UTTERANCE=u7\nN=2 L=2\nJ=0 S=0 E=1 W=right a=-90 l=-1\nJ=1 S=0 E=1 W=rite a=-80 l=-8\n"


def test_a_lattice_is_a_sentence(parser):
    [lattice] = lexhead.read_lattices(LATTICE)
    assert lattice.best_path == ["THEY", "WHEN", "HOME"]
    tree = command("parse", "--input", "lattice", LATTICE).strip()
    assert [str(parser.parse(lattice)), *map(str, parser.parse_many([lattice]))] == [tree, tree]
    assert lexhead.Parser(lattice_weight=1000).parse(lattice).leaves() == lattice.best_path


def test_scales_and_faults_of_lattices():
    [plain] = lexhead.read_lattices(io.StringIO(KALDI))
    [scaled] = lexhead.read_lattices(io.StringIO(KALDI), acoustic_scale=0.1)
    assert (plain.best_path, scaled.best_path, scaled.utterance) == (["rite"], ["right"], "u7")
    with pytest.raises(ValueError, match="from 0 to 1000"):
        lexhead.read_lattices(LATTICE, lm_scale=-1)
    with pytest.raises(ValueError, match="lattice:5: expected"):
        list(lexhead.read_lattices(io.StringIO(KALDI + "Owls hunt")))


def test_wordnet_tags_unseen_words(tmp_path):
    for part in ("noun", "verb", "adj", "adv"):
        (tmp_path / f"index.{part}").write_text("zorp r\n" if part == "adv" else "")
        (tmp_path / f"{part}.exc").write_text("")
    parser = pickle.loads(pickle.dumps(lexhead.Parser(wordnet=tmp_path)))
    assert parser.tag(["The", "zorp", "slept"])[1] == ("zorp", "RB")


def test_an_index_is_the_commands_and_can_be_extended(parser, tmp_path):
    ours, theirs = tmp_path / "ours", tmp_path / "theirs"
    assert parser.learn_index(ours, sentences=[BEES, []]) == 1
    command("ebl", "learn", "-o", theirs, text=" ".join(BEES))
    assert ours.read_bytes() == theirs.read_bytes()

    odd = "(TOP (NP (NNS Owls) (VBP hunt)))"
    assert parser.learn_index(ours, trees=[odd, parser.parse("Go home")], extend=ours) == 2
    taught = lexhead.Parser(ebl=ours)
    assert (str(taught.parse("Owls hunt")), taught.parse(BEES).ebl) == (odd, True)
    with pytest.raises(ValueError, match="tree 0: "):
        parser.learn_index(ours, trees=["(NP (NNS Owls)"])


def test_overwriting_a_model_or_an_index_changes_nothing(tmp_path):
    model, index = toy_model(tmp_path, "TOY"), tmp_path / "index"
    lexhead.Parser(model).learn_index(index, sentences=["Owls hunt"])
    parser = lexhead.Parser(model, ebl=index)
    before = [parser.parse(text) for text in ("Owls hunt", "hunt Owls Owls")]
    for path in (model, index):
        path.write_bytes(b"")
    assert [parser.parse(text) for text in ("Owls hunt", "hunt Owls Owls")] == before


def test_a_root_with_two_children_gains_no_node():
    text = "(TOP (S (NP (PRP It)) (VP (VBD sank))) (. .))"
    tree = lexhead.Tree.from_string(text)
    assert [str(tree), str(pickle.loads(pickle.dumps(tree)))] == [text, text]
    assert [(child.label, child.parent.label) for child in tree.children] == [
        ("S", "TOP"),
        (".", "TOP"),
    ]
    assert (tree.span, tree.children[0].children[1].leaves()) == ((0, 3), ["sank"])


def test_evaluate_reads_folders_and_names_what_it_passes_over(tmp_path):
    (tmp_path / "a.mrg").write_text("(NP (NN a))")
    (tmp_path / "a.txt").write_text("a")
    with pytest.warns(UserWarning, match="a.txt"):
        assert lexhead.evaluate(tmp_path, ["(NP (NN a))"]).f1 == 100
