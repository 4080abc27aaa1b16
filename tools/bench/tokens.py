"""Score `lexhead tokenize` on raw text against gold tokens, by character position."""

import argparse
import subprocess
from pathlib import Path

Span = tuple[int, int]


def spans(tokenised: str) -> tuple[set[Span], set[Span]]:
    """The tokens and the sentences, as positions among the characters that are not blanks."""
    tokens: set[Span] = set()
    sentences: set[Span] = set()
    position = 0
    for line in tokenised.split("\n"):
        start = position
        for token in line.split():
            tokens.add((position, position + len(token)))
            position += len(token)
        if position > start:
            sentences.add((start, position))
    return tokens, sentences


def report(name: str, gold: set[Span], found: set[Span]) -> None:
    matched = 100 * len(gold & found)
    print(
        f"{name:<9} precision {matched / len(found):.2f}  recall {matched / len(gold):.2f}"
        f"  F1 {2 * matched / (len(gold) + len(found)):.2f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="raw prose")
    parser.add_argument("gold", type=Path, help="its sentences, one a line, in tokens")
    parser.add_argument("--lexhead", default="target/release/lexhead", help="the binary")
    args = parser.parse_args()
    gold = args.gold.read_text(encoding="utf-8")
    found = subprocess.check_output([args.lexhead, "tokenize", args.text], encoding="utf-8")
    if "".join(gold.split()) != "".join(found.split()):
        raise SystemExit(f"the tokens of {args.text} do not spell the text of {args.gold}")
    for name, expected, actual in zip(
        ("tokens", "sentences"), spans(gold), spans(found), strict=True
    ):
        report(name, expected, actual)


if __name__ == "__main__":
    main()
