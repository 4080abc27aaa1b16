import re

from conftest import TESTDATA, need


def test_the_examples_print_what_they_say(capsys):
    need("nltk")
    need("spacy")
    page = (TESTDATA.parent / "docs/python.md").read_text(encoding="utf-8")
    source = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    exec(source, {})
    promised = re.findall(r"print\(.*\) +# (.*)", source)
    assert promised
    assert set(promised) <= set(capsys.readouterr().out.splitlines())
