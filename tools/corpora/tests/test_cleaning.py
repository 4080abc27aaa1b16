import pytest
from lexhead_corpora.clean import clean, gold
from lexhead_corpora.trees import read


def cleaned(text):
    return [str(tree) for tree in map(clean, read(text)) if tree]


@pytest.mark.parametrize(
    ("published", "expected"),
    [
        ("(CODE <TURN>) (UH hi) (SU /)", "(UH hi)"),
        ("(EDITED (NP (NN do?))) (NP (CODE x)) (NN dog)", "(NN dog)"),
        ("(CODE -LRB-) (NN a) (CODE -RRB-)", "(-LRB- -LRB-) (NN a) (-RRB- -RRB-)"),
        ("(-LRB- [) (-RSB- -RSB-)", "(-LRB- -LSB-) (-RRB- -RSB-)"),
        ("(REF (NP (NN a))) (CIT (NN b))", "(NP (NN a)) (NN b)"),
        ("(EQUA-NOM (NN x)) (CD (-NONE- 0))", "(X (NN x)) (-NONE- 0)"),
        ("(CC-1 both) (PRO$ its) (BES 's)", "(CC both) (PRP$ its) (VBZ 's)"),
        ("(CD 1$$2) (POS RSQUOs) (RB n’t)", "(CD 1/2) (POS 's) (RB n't)"),
        ("(, ,) (, ;) (, !) (. ?)", "(, ,) (: ;) (. !) (. ?)"),
        ("(NN <a@b.test>) (ADD @handle)", "(NN name@example.com) (ADD @handle)"),
        ("(ADD www.a.test$$?b) (NN www.a.test)", "(ADD http://example.com/page) (NN www.a.test)"),
        ('(" ") (NN a) (" ") (" ") (NN b)', "(`` ``) (NN a) ('' '') (`` ``) (NN b)"),
        ('(NN a) (" ") (. .)', "(NN a) ('' '') (. .)"),
        ('(" ") (" \') (NN a) (" \') (" ")', "(`` ``) (`` `) (NN a) ('' ') ('' '')"),
        ("(`` “) (`` ‘) (NN a) ('' ’) ('' ”)", "(`` ``) (`` `) (NN a) ('' ') ('' '')"),
    ],
)
def test_rewrites(published, expected):
    assert cleaned(f"( (S {published}) )") == [f"( (S {expected}))"]


@pytest.mark.parametrize(
    "published",
    [
        "( (CODE <TURN>))",
        "( (SYM ###))",
        "( (NP (NN a)) (. .))",
        "( (NP (-NONE- *)))",
        "( (ZP (NN a)))",
        "( (NP (ZZ a)))",
        "( (NP (NN a) (, ?)))",
        "( (NP (RB n?t)))",
        "( (NP (NN caf\ufffd)))",
        "( (NP (NN a\u2009b)))",
        "( (NP (POS &#39;s)))",
        "( (NP (ADD http:$$$$a.test$$XTILDEb)))",
        "( (NP (NN a))))))",
    ],
)
def test_drops_a_bad_tree_and_not_its_neighbours(published):
    good = "( (NP (NN b)))"
    assert cleaned(f"{good}\n{published}\n{good}") == [good, good]


@pytest.mark.parametrize(("length", "kept"), [(100, 1), (101, 0)])
def test_length_limit_counts_only_words(length, kept):
    assert len(cleaned(f"( (NP (-NONE- *) {'(NN a)' * length}))")) == kept


def test_a_wrapper_at_the_top_leaves_one_phrase():
    text = "( (TITLE (NP (NN a)))) ( (HEADING (NN a))) ( (CIT (NP (NN a)) (. .)))"
    assert cleaned(text) == ["( (NP (NN a)))", "( (FRAG (NN a)))", "( (FRAG (NP (NN a)) (. .)))"]


def test_gold_has_no_function_tags_or_empty_elements():
    [tree] = read("( (S-IMP (NP-SBJ-1 (-NONE- *))\r\n\xa0\t(VP=2 (VB go) (-RRB- -RRB-))))")
    assert str(gold(clean(tree))) == "(TOP (S (VP (VB go) (-RRB- -RRB-))))"
