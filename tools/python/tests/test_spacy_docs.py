from conftest import check_examples, need


def test_the_examples_for_spacy_print_what_they_say(capsys):
    need("spacy")
    check_examples(capsys, with_spacy=True)
