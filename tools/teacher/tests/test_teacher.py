"""The teacher from end to end, on a tiny encoder with random weights and a toy language."""

import gzip
import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import torch
import transformers
from lexhead_teacher import adapters, finetune, silver
from lexhead_teacher.network import Teacher
from lexhead_teacher.trees import Tree
from safetensors.torch import load_file
from toy import GOLD, LEXHEAD, NOUNS, UNSEEN, failure, lexhead, prose, teacher

ROOT = Path(__file__).parents[3]
STORED = ROOT / "testdata/teacher"


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder = tmp_path_factory.mktemp("teaching")
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", ".", "the", "a", "near", "follow"]
    pieces += ["##ed", "saw", "left", *NOUNS]
    config = transformers.BertConfig(
        vocab_size=len(pieces),
        hidden_size=32,
        num_hidden_layers=2,
        num_attention_heads=2,
        intermediate_size=64,
        max_position_embeddings=40,
    )
    torch.manual_seed(1)
    transformers.BertModel(config).save_pretrained(folder / "encoder")
    (folder / "encoder/vocab.txt").write_text("\n".join(pieces))
    (folder / "gold.mrg").write_text("\n".join(GOLD))
    (folder / "text").mkdir()
    (folder / "text/one.txt").write_text("\n".join(map(prose, UNSEEN[:30])))
    (folder / "text/two.txt.gz").write_bytes(
        gzip.compress("\r\n\r\n".join(map(prose, UNSEEN[30:])).encode("utf-16"))
    )
    teacher(*training(folder), "-o", folder / "teaching/teacher")
    return folder


RECIPE = ["--epochs=40", "--rate=0.003"]


def training(work):
    return ["train", work / "gold.mrg", "--encoder", work / "encoder", *RECIPE]


def labelling(work, output):
    return ["label", work / "teaching/teacher", work / "text", "-o", output]


@pytest.mark.parametrize("arithmetic", [[], ["--exact"]])
def test_the_teacher_labels_new_sentences_correctly(work, tmp_path, arithmetic):
    teacher(*labelling(work, tmp_path), *arithmetic)
    assert sorted(lexhead("convert", tmp_path / "trees/0000.mrg").splitlines()) == sorted(UNSEEN)


def parsed(folder, scratch):
    """A teacher's trees for the sentences of UNSEEN."""
    (scratch / "tokens").write_text(lexhead("convert", "--output=tokens", text="".join(UNSEEN)))
    teacher("parse", folder, scratch / "tokens", "-o", scratch / "trees")
    return (scratch / "trees").read_text().splitlines()


def test_parse_keeps_the_order_of_its_sentences(work, tmp_path):
    assert parsed(work / "teaching/teacher", tmp_path) == UNSEEN


def test_a_teacher_records_the_words_of_its_treebank(work):
    words = lexhead("convert", "--mend", "--output=tokens", work / "gold.mrg")
    fields = json.loads((work / "teaching/teacher/teacher.json").read_text())
    assert fields["treebank_size"] == len(GOLD)
    assert fields["treebank_sha256"] == hashlib.sha256(words.encode()).hexdigest()


@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
def test_adapters_learn_and_merge_into_the_same_teacher(work, tmp_path, monkeypatch, dtype):
    monkeypatch.setattr(adapters, "frozen_dtype", lambda device: dtype)
    trained, merged = tmp_path / "trained", tmp_path / "merged"
    teacher(*training(work), "--rank=4", "--rate=0.01", "-o", trained)
    teacher("merge", trained / "adapters", "-o", merged)
    assert parsed(merged, tmp_path) == UNSEEN
    assert (merged / "teacher.json").read_text() == (trained / "teacher.json").read_text()
    own, again = (Teacher.load(it).state_dict() for it in (trained, merged))
    assert all(torch.equal(own[name], again[name]) for name in own)

    learned = load_file(trained / "adapters/adapters.safetensors")
    layer = "encoder.layer.1.output.dense"
    base = load_file(work / "encoder/model.safetensors")[f"{layer}.weight"]
    change = learned[f"encoder.{layer}.up"].float() @ learned[f"encoder.{layer}.down"].float()
    assert torch.linalg.matrix_rank(change) == 4
    assert torch.allclose(own[f"encoder.{layer}.weight"], base + change, atol=1e-6)
    assert not any("embeddings" in name or name.endswith("dense.weight") for name in learned)


def test_faulty_adapters_are_refused(work, tmp_path):
    folder = shutil.copytree(STORED / "adapters", tmp_path / "adapters")
    merge = ["merge", folder, "-o", tmp_path / "out", "--encoder"]
    assert "does not fit" in failure(*merge, work / "encoder")
    (folder / "adapters.safetensors").write_bytes(b"short")
    assert "adapters.safetensors: it is damaged" in failure(*merge, STORED / "v2/encoder")
    (folder / "labels.json").write_text("{\n,")
    assert "labels.json:2: this is not JSON" in failure(*merge, STORED / "v2/encoder")
    assert not (tmp_path / "out").exists()


def test_the_stored_files_of_each_format_open(tmp_path):
    """The stored teacher made the stored brackets, and the adapters were trained on its encoder."""
    text = STORED / "text.txt"
    teacher("restore", STORED / "brackets", text, "-o", tmp_path)
    trees = (tmp_path / "0000.mrg").read_text()
    assert list(map(prose, trees.splitlines())) == text.read_text().splitlines()
    teacher("label", STORED / "v2", text, "--exact", "-o", tmp_path / "again")
    assert (tmp_path / "again/trees/0000.mrg").read_text() == trees

    merge = ["merge", STORED / "adapters", "--encoder", STORED / "v2/encoder", "--no-confidence"]
    teacher(*merge, "-o", tmp_path / "merged")
    found = [Tree.read(tree).chains for tree in parsed(tmp_path / "merged", tmp_path)]
    assert found == [Tree.read(tree).chains for tree in UNSEEN]
    assert Teacher.load(tmp_path / "merged").labels.treebank_size == 0


def test_one_make_target_gives_a_model_from_adapters(tmp_path):
    """Of a thousand trees some are held out, which gives the model its confidence."""
    treebank, donor = tmp_path / "gold.mrg", tmp_path / "donor.model"
    treebank.write_text("\n".join(GOLD * 5).replace("(S (NP", "(S (NP-SBJ"))
    lexhead("train", treebank, "--one-guide", "--effort=0.01", "-o", donor)
    recipe = ["--encoder", STORED / "v2/encoder", "--rank=2"]
    teacher("train", treebank, *recipe, "-o", tmp_path / "trained")
    variables = {
        "MASC": treebank,
        "CRAFT": "",
        "XL_ADAPTERS": tmp_path / "trained/adapters",
        "XL_GUIDES": donor,
        "XL_TEACHER": tmp_path / "teacher",
        "XL_MODEL": tmp_path / "xl.model",
    }
    make("xl-model", variables)
    options = ["parse", "--input=text", "--model", tmp_path / "xl.model"]
    answer = lexhead(*options, "--output=json", text=prose(UNSEEN[0]))
    assert json.loads(answer)["confidence"] > 0.5
    assert lexhead(*options, text=prose(UNSEEN[0])).strip() == UNSEEN[0]


def test_silver_is_taken_in_order_up_to_its_cap(work, tmp_path, monkeypatch):
    taken = []
    monkeypatch.setattr(finetune, "finetune", lambda gold, trees, *rest: taken.extend(trees))
    (tmp_path / "b.mrg").write_text("\n".join(UNSEEN[:2]))
    (tmp_path / "a.mrg").write_text("\n".join(UNSEEN[2:]))
    paths = [tmp_path / name for name in ["b.mrg", "a.mrg", "unread.mrg"]]
    tokens = sum(len(Tree.read(tree).words) for tree in UNSEEN[:3])
    teacher(*training(work), "--silver", *paths, "--silver-tokens", tokens, "-o", tmp_path / "out")
    assert taken == UNSEEN[:3]


def without_packages(*arguments):
    command = [sys.executable, "-S", "-m", "lexhead_teacher", *arguments, "--lexhead", LEXHEAD]
    return subprocess.run(command, cwd=ROOT / "tools/teacher", text=True, capture_output=True)


def test_a_lexhead_model_labels_without_pytorch(work, tmp_path):
    lexhead("train", work / "gold.mrg", "--collins-only", "-o", tmp_path / "toy.model")
    done = without_packages("label", tmp_path / "toy.model", work / "text", "-o", tmp_path / "toy")
    assert done.returncode == 0, done.stderr
    assert sorted((tmp_path / "toy/trees/0000.mrg").read_text().splitlines()) == sorted(UNSEEN)

    (tmp_path / "odd.txt").write_text("{Bees} (mostly) make well-known honey.")
    teacher("label", "english", tmp_path / "odd.txt", "-o", tmp_path / "named")
    assert "(-LRB- -LRB-)" in (tmp_path / "named/trees/0000.mrg").read_text()
    assert "differs in: teacher" in failure(
        "label", "english", work / "text", "-o", tmp_path / "toy"
    )
    assert "no model has this name" in failure("label", "nobody", work / "text", "-o", tmp_path)


def test_skipped_sentences_count_but_are_not_labelled_again(work, tmp_path):
    def label(name, *options):
        teacher(*labelling(work, tmp_path / name), *options)
        return set((tmp_path / name / "trees/0000.mrg").read_text().splitlines())

    first, whole = label("parts/first", "--tokens=100"), label("whole", "--tokens=200")
    rest = label("parts/rest", "--tokens=200", "--skip", tmp_path / "parts/first/brackets")
    assert rest and first < whole and rest == whole - first
    again = [*labelling(work, tmp_path / "none"), "--tokens=200", "--skip", tmp_path / "parts"]
    assert "ask for more --tokens" in failure(*again)

    (tmp_path / "parts/vectors.txt.xz").write_text("no brackets")
    teacher("restore", tmp_path / "parts", work / "text", "-o", tmp_path / "again")
    for name, trees in [("first", first), ("rest", rest)]:
        restored = tmp_path / "again" / name / "brackets/0000.mrg"
        assert set(restored.read_text().splitlines()) == trees


def make(target, variables):
    settings = {"LEXHEAD": LEXHEAD, "PYTHON": sys.executable, **variables}
    words = [f"{name}={value}" for name, value in settings.items()]
    subprocess.run(["make", target, "-o", LEXHEAD, *words], cwd=ROOT, check=True)


def test_one_make_target_gives_a_taught_model(work):
    variables = {
        "TREEBANK": work / "gold.mrg",
        "TEXT": work / "text",
        "ENCODER": work / "encoder",
        "TEACHER_FLAGS": " ".join(RECIPE),
        "TEACHING": work / "teaching",
        "TAUGHT_MODEL": work / "model",
    }
    make("taught-model", variables)
    assert json.loads(lexhead("model", "info", "--json", work / "model"))["silver_trees"] == 60
    parsed = lexhead("parse", "--input=text", "--model", work / "model", text=prose(UNSEEN[0]))
    assert parsed.strip() == UNSEEN[0]


@pytest.mark.parametrize("adapting", [[], ["--rank=2"]])
def test_fine_tuning_goes_on_from_its_checkpoint(work, tmp_path, monkeypatch, adapting):
    loss, steps = finetune._loss, []

    def interrupted(*arguments):
        steps.append(None)
        if len(steps) == 3:
            raise KeyboardInterrupt
        return loss(*arguments)

    arguments = [*training(work), *adapting, "--passes=1", "-o"]
    teacher(*arguments, tmp_path / "whole")
    monkeypatch.setattr(finetune, "CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr(finetune, "_loss", interrupted)
    assert failure(*arguments, tmp_path / "stopped") == "130"
    saved = torch.load(tmp_path / "stopped/checkpoint.pt")["teacher"]
    assert any(name.endswith("query.weight") for name in saved) == (not adapting)
    teacher(*arguments, tmp_path / "stopped")
    whole, stopped = (tmp_path / name / "scorer.safetensors" for name in ["whole", "stopped"])
    assert whole.read_bytes() == stopped.read_bytes()
    assert "differs in: seed" in failure(*arguments, tmp_path / "stopped", "--seed=2")


def test_labelling_keeps_finished_chunks_and_their_words_can_be_restored(
    work, tmp_path, monkeypatch
):
    monkeypatch.setattr(silver, "CHUNK_TOKENS", 150)
    teacher(*labelling(work, tmp_path), "--part=1/2")
    first = tmp_path / "brackets/0000.xz"
    before = first.stat().st_ino
    assert not (tmp_path / "brackets/0001.xz").exists()
    teacher(*labelling(work, tmp_path))
    assert first.stat().st_ino == before
    teacher("restore", tmp_path / "brackets", work / "text", "-o", tmp_path / "again")
    contents = [
        {path.name: path.read_text() for path in (tmp_path / name).iterdir()}
        for name in ["trees", "again"]
    ]
    assert contents[0] == contents[1] and len(contents[0]) == 3
    other = failure("restore", tmp_path / "brackets", work / "gold.mrg", "-o", tmp_path / "x")
    assert "0000.xz:1: this tree was made from other text" in other


def test_a_mix_chooses_the_files(work, tmp_path):
    (tmp_path / "mix").write_text("# Only one\ntwo 5\n")
    teacher(*labelling(work, tmp_path), "--mix", tmp_path / "mix", "--tokens=60")
    trees = lexhead("convert", tmp_path / "trees/0000.mrg").splitlines()
    assert 9 <= len(trees) <= 10 and set(trees) < set(UNSEEN[30:])


def test_faults_get_a_message_that_says_what_to_do(work, tmp_path):
    (tmp_path / "bad.mrg").write_text(GOLD[0] + "\n(S (NP a b))")
    (tmp_path / "latin.txt").write_bytes(b"fine\ncaf\xe9")
    out, trained = ["-o", tmp_path / "out"], work / "teaching/teacher"
    assert "hf download" in failure(*training(work), "--encoder", tmp_path / "none", *out)
    assert "bad.mrg:2: " in failure("train", tmp_path / "bad.mrg", *out)
    assert "run `train` first" in failure("label", tmp_path, work / "text", *out)
    assert "latin.txt:2: this is not UTF-8" in failure("label", trained, tmp_path, *out)


def test_without_pytorch_it_says_what_to_install(work):
    done = without_packages("train", work / "gold.mrg", "-o", "x")
    assert done.returncode == 1 and "pip install ./tools/teacher" in done.stderr


def test_trees_are_read_and_written_whole():
    line = r"( (S (S (VP (SYM \ ) (NP (NN a)))) (. .)))"
    tree = Tree.read(line)
    assert tree.chains == {(1, 2): ("NP",), (0, 2): ("S", "VP"), (0, 3): ("S",)}
    assert Tree.read(str(tree)) == tree
    assert tree.without_final_mark().chains == {(1, 2): ("NP",), (0, 2): ("S", "S", "VP")}


def test_the_held_out_trees_are_lexheads():
    """A test in `src/train/` has the same case."""
    held_out = [place for place in range(2500) if finetune.is_held_out(place, 2500)]
    assert held_out == [*range(625, 665), *range(1875, 1915)]
    assert not any(finetune.is_held_out(place, 999) for place in range(999))
