from collections import Counter
from pathlib import Path

import pytest
from lexhead_corpora.catalogue import digest, load
from lexhead_corpora.messages import CorpusError


@pytest.mark.parametrize(("corpus", "sizes"), [("masc", (223, 56, 78)), ("craft", (60, 7, 30))])
def test_the_real_catalogues(corpus, sizes):
    documents = load(Path(__file__).parents[1] / f"{corpus}.txt")
    assert tuple(Counter(document.split for document in documents).values()) == sizes
    assert len({document.path for document in documents}) == len(documents)
    assert all(document.digest for document in documents if document.split != "test")


def test_a_bad_line_is_located(tmp_path):
    file = tmp_path / "bad.txt"
    file.write_text("split train\nz unknown-source.mrg\n")
    with pytest.raises(CorpusError, match="bad.txt:2"):
        load(file)


def test_the_digest_ignores_only_layout_and_email_addresses():
    expected = digest("(NP (ADD a@b.test) (ADD @me))")
    assert digest("(NP\r\n\t(ADD <c@d.test>) (ADD @me) )\r\n") == expected
    assert digest("(NP (ADD a@b.test) (ADD @you))") != expected
    assert digest("(NP (NN a@b.test) (ADD @me))") != expected
