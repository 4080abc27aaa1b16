from conftest import check_examples, need


def test_the_examples_print_what_they_say(capsys):
    need("nltk")
    check_examples(capsys, with_spacy=False)
