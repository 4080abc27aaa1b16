"""How well words that training never saw are tagged, with and without WordNet."""

import argparse
import re
import subprocess
from pathlib import Path

LEAF = re.compile(r"\(([^\s()]+) ([^\s()]+)\)")


def tags(output: str) -> list[str]:
    """Those of trees, or of `word/TAG`."""
    if output.startswith("(TOP "):
        return [tag for tag, _ in LEAF.findall(output)]
    return [token.rpartition("/")[2] for token in output.split()]


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--train", type=Path, nargs="+", required=True)
    arguments.add_argument("--gold", type=Path, required=True, help="a tree a line")
    arguments.add_argument("--wordnet", required=True)
    arguments.add_argument("command", nargs="+", help="lexhead tag or parse, with any options")
    args = arguments.parse_args()
    trees = "".join(path.read_text(encoding="utf-8") for path in args.train)
    seen = {word for _, word in LEAF.findall(trees)}
    gold = [LEAF.findall(line) for line in args.gold.read_text(encoding="utf-8").splitlines()]
    text = "".join(" ".join(word for _, word in leaves) + "\n" for leaves in gold)
    right = [leaf for leaves in gold for leaf in leaves]
    for name, options in [("alone", []), ("with WordNet", ["--wordnet", args.wordnet])]:
        out = subprocess.check_output(args.command + options, input=text, encoding="utf-8")
        pairs = zip(right, tags(out), strict=True)
        hits = [tag == guess for (tag, word), guess in pairs if word not in seen]
        print(f"{name}: {100 * sum(hits) / len(hits):.1f}% of {len(hits)} unseen words")


if __name__ == "__main__":
    main()
