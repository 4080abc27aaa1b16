import itertools
import json
import pickle

import pytest
from conftest import BEES, LINES, TELESCOPE, command

import lexhead


def brackets(tree):
    return {(node.label, *node.span) for node in tree.subtrees() if node.word is None}


def test_every_form_of_a_sentence_gives_the_same_tree(parser):
    tree = parser.parse(BEES)
    assert [child.label for child in tree.children[0].children] == ["NP", "VP", "."]
    for form in ("Bees make honey.", tuple(BEES), iter(BEES), tree.pos()):
        assert parser.parse(form) == tree
    assert parser.parse("Bees  make\nhoney .\r\n", tokenized=True) == tree
    assert parser.parse("Bees make honey.", tokenized=True).leaves() == ["Bees", "make", "honey."]


@pytest.mark.parametrize("preset", ["default", "fast", "best", "collins"])
def test_parses_are_those_of_the_command_line(preset):
    lines = LINES[::7]
    wanted = command("parse", "--preset", preset, "--output", "json", text="\n".join(lines))
    parser = lexhead.Parser(preset=preset)
    for line, record in zip(lines, map(json.loads, wanted.splitlines()), strict=True):
        tree = parser.parse(line.split())
        assert (str(tree), tree.log_prob) == (record["tree"], record["log_prob"])
        assert json.loads(tree.render("json")) == record


@pytest.mark.parametrize(
    "options",
    [
        {"search": "astar"},
        {"search": "exhaustive", "budget": 10},
        {"seeds": 1},
        {"strategy": "depth-first", "budget": 5000},
        {"expression": "rule", "insertion": "sort-new-to-front", "budget": 5000},
    ],
)
def test_searches_are_those_of_the_command_line(options):
    flags = [f"--{name}={value}" for name, value in options.items()]
    wanted = json.loads(command("parse", "--output", "json", *flags, text=" ".join(BEES)))
    parser = lexhead.Parser(**options)
    for tree in (parser.parse(BEES), *parser.parse_many([BEES])):
        assert json.loads(tree.render("json")) == wanted
        assert (tree.optimal, tree.exhausted) == (wanted["optimal"], wanted["exhausted"])


def test_a_strategy_file_travels_with_its_parser(tmp_path):
    file = tmp_path / "mine"
    file.write_text(lexhead.Parser(strategy="depth-first")._engine.strategy())
    pickled = pickle.dumps(lexhead.Parser(strategy=file, budget=5000))
    file.unlink()
    named = lexhead.Parser(strategy="depth-first", budget=5000)
    assert pickle.loads(pickled).parse(BEES).render("json") == named.parse(BEES).render("json")


def test_an_index_is_tried_first(parser, tmp_path):
    command("ebl", "learn", "-o", tmp_path / "index", text="We sell tickets to Rome")
    known, other = ["They", "sell", "houses"], ["Why", "not", "?"]
    stapled, parsed = lexhead.Parser(ebl=tmp_path / "index").parse_many([known, other])
    assert (stapled.ebl, parsed.ebl, parser.parse(known).ebl) == (True, False, None)
    looked_up = lexhead.Parser(ebl=tmp_path / "index", ebl_mode="lookup").parse(known)
    assert (looked_up, looked_up.log_prob) == (stapled, None)
    assert not lexhead.Parser(ebl=tmp_path / "index", ebl_max_cost=0).parse(known).ebl


def test_tags_steer(parser):
    assert parser.parse(BEES, tags={0: "NNP"}).pos()[0] == ("Bees", "NNP")
    assert parser.parse(BEES, tags=[None, None, "NNS", None]).pos()[2] == ("honey", "NNS")
    assert parser.parse(BEES, tags={1: ["VBD", "VBZ"]}).pos()[1][1] in ("VBD", "VBZ")
    assert parser.parse([("Bees", "NNP"), "make", "honey"]).pos()[0] == ("Bees", "NNP")


def test_constraints_steer(parser):
    assert ("NP", 2, 7) in brackets(parser.parse(TELESCOPE, constraints={(2, 7): "NP"}))
    assert ("NP", 2, 7) not in brackets(parser.parse(TELESCOPE, forbidden={(2, 7): "NP"}))
    for spans, present in [({"constraints": [(2, 7)]}, True), ({"forbidden": [(2, 7)]}, False)]:
        tree = parser.parse(TELESCOPE, **spans)
        assert any(node.span == (2, 7) for node in tree.subtrees()) == present
    either = brackets(parser.parse(TELESCOPE, constraints={(2, 7): ["NP", "PP"]}))
    assert [label for label, *span in either if span == [2, 7]] == ["NP"]


def test_kbest_is_distinct_and_ordered(parser):
    trees = parser.kbest(TELESCOPE, 5)
    assert 2 <= len(set(map(str, trees))) == len(trees) <= 5
    assert trees[0] == parser.parse(TELESCOPE)
    scores = [tree.score for tree in trees]
    assert scores == sorted(scores, reverse=True)
    assert parser.kbest([], 5) == []


@pytest.mark.parametrize("tagger", ["default", "collins"])
def test_tag_is_that_of_the_command_line(tagger):
    pairs = lexhead.Parser(tagger=tagger).tag(TELESCOPE)
    wanted = command("tag", "--tagger", tagger, text=" ".join(TELESCOPE))
    assert [f"{word}/{tag}" for word, tag in pairs] == wanted.split()


def test_parse_text_places_each_sentence(parser):
    text = "🦉 Owls don't sleep.\r\n\r\nDr. Lee  watches them!"
    trees = parser.parse_text(text)
    sentences = [text[slice(*tree.offsets)] for tree in trees]
    assert sentences == ["🦉 Owls don't sleep.", "Dr. Lee  watches them!"]
    assert [tree.leaves() for tree in trees] == parser.tokenize(text)
    for node in trees[1].subtrees():
        assert node.word in (None, text[slice(*node.offsets)])
    assert parser.parse_text(" \n") == []


@pytest.mark.parametrize("threads", [None, 1, 5])
def test_parse_many_keeps_order(parser, expected, threads):
    trees = parser.parse_many([*LINES, "", *LINES], threads=threads, tokenized=True)
    assert list(map(str, trees)) == [*expected, "", *expected]


def test_parse_many_is_lazy(parser):
    counter = itertools.count()
    trees = parser.parse_many((["Owl", str(number)] for number in counter), threads=2)
    assert [tree.leaves()[1] for tree in itertools.islice(trees, 3)] == ["0", "1", "2"]
    assert next(counter) < 1000


def test_parse_many_takes_a_list_that_is_refilled(parser):
    def refill(tokens):
        for number in range(40):
            tokens[:] = [str(number)]
            yield tokens

    trees = parser.parse_many(refill([]), threads=1)
    assert [tree.head for tree in trees] == list(map(str, range(40)))


def test_parse_many_fails_in_turn(parser):
    trees = parser.parse_many([BEES] * 9 + [["a", " "], BEES])
    assert len(list(itertools.islice(trees, 9))) == 9
    with pytest.raises(ValueError, match="sentence 9: token 1 is blank"):
        next(trees)

    trees = parser.parse_many([str(1 // number)] for number in range(-20, 1))
    assert len(list(itertools.islice(trees, 20))) == 20
    with pytest.raises(ZeroDivisionError):
        next(trees)

    outcomes = parser.parse_many([BEES, None, [""], BEES] * 9, return_exceptions=True)
    assert list(map(type, outcomes)) == [lexhead.Tree, TypeError, ValueError, lexhead.Tree] * 9


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda p: p.parse(["Bees", "", "honey"]), ValueError, "token 1 is blank"),
        (lambda p: p.tag(["Bees", "make", "\n"]), ValueError, "token 2 is blank"),
        (lambda p: p.parse(["Bees", "\udce9"]), ValueError, "token 1 holds a lone surrogate"),
        (lambda p: p.parse_text("caf\udce9"), ValueError, "lone surrogate"),
        (lambda p: p.parse(["Bees", 3]), TypeError, "token 1 must be a string.* not int"),
        (lambda p: p.parse(b"Bees"), TypeError, "not bytes"),
        (lambda p: p.parse(None), TypeError, "not NoneType"),
        (lambda p: p.parse(BEES, tags={0: "NOUN"}), ValueError, "no tag `NOUN`"),
        (lambda p: p.parse(BEES, tags={4: "NN"}), ValueError, "token 4, outside the 4"),
        (lambda p: p.parse(BEES, tags=["NNS"]), ValueError, "1 tags for 4 tokens"),
        (lambda p: p.parse(BEES, tags={-1: "NN"}), ValueError, "at least 0"),
        (lambda p: p.parse(BEES, tags={0: 1}), TypeError, "expected a tag"),
        (lambda p: p.parse(BEES, constraints={(2, 9): "NP"}), ValueError, "outside"),
        (lambda p: p.parse(BEES, constraints={(0, 2): "XP"}), ValueError, "label"),
        (lambda p: p.parse(BEES, constraints={(0, 2): ["NP", "XP"]}), ValueError, "`XP`"),
        (lambda p: p.parse(BEES, constraints=[(0, 2), (1, 3)]), ValueError, "cross"),
        (lambda p: p.parse(BEES, constraints=(0, 2)), TypeError, r"\(start, end\) pair"),
        (lambda p: p.kbest(BEES, 0), ValueError, "k must be at least 1"),
        (lambda p: p.parse_many("Bees make honey."), TypeError, "parse_text"),
        (lambda p: p.parse_many([BEES], threads=0), ValueError, "threads"),
        (lambda p: p.parse(BEES).render("xml"), ValueError, "choose from ptb"),
        (lambda _: lexhead.Parser(preset="good"), ValueError, "choose from default, fast"),
        (lambda _: lexhead.Parser(search="dfs"), ValueError, "choose from beam"),
        (lambda _: lexhead.Parser(strategy="absent"), ValueError, "neither a file nor"),
        (lambda _: lexhead.Parser(search="astar", seeds=2), ValueError, "tree-climb"),
        (lambda _: lexhead.Parser(search="beam", all_paths=True), ValueError, "heuristic"),
        (lambda _: lexhead.Parser(budget=9), ValueError, "`budget` needs"),
        (lambda _: lexhead.Parser(ebl_mode="lookup"), ValueError, "need ebl"),
        (lambda _: lexhead.Parser(preset=1), TypeError, "preset"),
        (lambda _: lexhead.Parser("absent.model"), FileNotFoundError, "absent.model"),
        (lambda _: lexhead.Parser(__file__), ValueError, "test_parser.py.*model"),
    ],
)
def test_bad_input_names_its_cause_and_does_no_harm(parser, call, error, cause):
    before = parser.parse(BEES)
    with pytest.raises(error, match=cause):
        call(parser)
    assert parser.parse(BEES) == before
