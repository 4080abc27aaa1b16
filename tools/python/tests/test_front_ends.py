"""The command, the server and Python answer alike, under a model with rules of its own."""

import json
import subprocess
import urllib.error
import urllib.request

import pytest
from conftest import COMMAND, TESTDATA, command

import lexhead

TOKENS = ["The", "cat", "chased", "the", "dog", "in", "the", "park", "."]
ENGLISH = TESTDATA.parent / "preprocess/languages/english"
STYLE = ("root", "binarize")
FORMATS = ["ptb", "pretty", "collins", "json", "conllu", "ud", "chunks", "ltag", "ascii", "latex"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """Determiners head its noun phrases, and its function tags are not the embedded model's."""
    folder = tmp_path_factory.mktemp("front_ends")
    (folder / "heads").write_text("head NP left DT\n" + (ENGLISH / "heads.rules").read_text())
    trees = (TESTDATA / "treebank/small.mrg").read_text().replace("-SBJ", "-TMP")
    (folder / "trees.mrg").write_text(trees * 5)
    options = {"head_rules": folder / "heads", "collins_only": True}
    with pytest.warns(UserWarning, match="the rules name labels"):
        lexhead.train(folder / "trees.mrg", folder / "model", **options)
    return folder / "model"


@pytest.fixture(scope="module")
def post(model):
    def post(path, **fields):
        body = json.dumps({"tokens": TOKENS, **fields}).encode()
        with opener.open(urllib.request.Request(url + path, body), timeout=60) as answer:
            return json.load(answer)["sentences"][0]

    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    serve = [*COMMAND, "serve", "--port", "0", "--threads", "1", "--model", model]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = server.stdout.readline().split()[-1].rstrip("/")
            yield post
        finally:
            server.terminate()


def by_command(model, output, options):
    flags = [
        f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
        for name, value in options.items()
    ]
    return command("parse", "-q", "-m", model, "--output", output, *flags, text=" ".join(TOKENS))


def by_python(model, output, options):
    style = {name: value for name, value in options.items() if name in STYLE}
    parser = lexhead.Parser(model, **{k: v for k, v in options.items() if k not in STYLE})
    return parser.parse(TOKENS).render(output, **style)


@pytest.mark.parametrize(
    ("output", "options"),
    [
        *((output, {}) for output in FORMATS),
        ("ptb", {"function_tags": True, "traces": True}),
        ("ptb", {"root": "ROOT", "binarize": True}),
        ("json", {"seeds": 2}),
        ("json", {"strategy": "depth-first"}),
    ],
)
def test_a_request_gets_one_answer(model, post, output, options):
    printed = by_command(model, output, options).rstrip("\n")
    served = post("/v1/parse", output=output, **options)
    assert served == (json.loads(printed) if output == "json" else printed)
    # A tree that stands alone has no number.
    assert by_python(model, output, options) == printed.replace("# sent_id = 1\n", "")


@pytest.mark.parametrize(
    ("output", "options"),
    [
        ("ptb", {"root": "A B"}),
        ("conllu", {"binarize": True}),
        ("ptb", {"seeds": 2, "search": "astar"}),
        ("ptb", {"budget": 5}),
        ("ptb", {"lattice_weight": 2000}),
        ("ptb", {"confidence": True}),
    ],
)
def test_a_bad_request_is_refused_by_all(model, post, output, options):
    with pytest.raises(subprocess.CalledProcessError):
        by_command(model, output, options)
    with pytest.raises(urllib.error.HTTPError) as served:
        post("/v1/parse", output=output, **options)
    with pytest.raises(ValueError, match=next(iter(options))) as raised:
        by_python(model, output, options)
    with served.value as answer:
        assert (answer.status, json.load(answer)["error"]) == (400, str(raised.value))


def test_a_pattern_sees_the_models_heads_in_every_tree(model, post):
    pattern = "NP <# DT"
    arguments = ["grep", pattern, "-m", model, "--input=tokens", "--kbest=3", "--json"]
    lines = command(*arguments, text=" ".join(TOKENS)).splitlines()
    printed = [json.loads(line)["tree"] for line in lines]
    assert len(printed) > 3
    best = post("/v1/grep", pattern=pattern, kbest=3)
    served = [match["tree"] for one in [best, *best["alternatives"]] for match in one["matches"]]
    trees = lexhead.Parser(model).kbest(TOKENS, 3)
    found = [str(match.tree) for tree in trees for match in lexhead.Pattern(pattern).find(tree)]
    assert served == found == printed
