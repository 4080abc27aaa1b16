"""Word error rates on a real recogniser's lattices."""

import argparse
import json
import subprocess
from pathlib import Path

from lattices import distance


def heard(command: list[str], lattice: Path) -> list[str]:
    """The words that the parser chooses, with their clitics on."""
    options = ["--input", "lattice", "--output", "json", str(lattice)]
    tokens = json.loads(subprocess.check_output(command + options))["tokens"]
    text = " ".join(token["text"] for token in tokens)
    return text.replace(" n't", "n't").replace(" '", "'").split()


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument(
        "folder",
        type=Path,
        help="NAME.slf.gz, and words.tsv with each NAME, what was said and the recogniser's answer",
    )
    arguments.add_argument("command", nargs="+", help="lexhead parse, with any options")
    args = arguments.parse_args()
    lines = (args.folder / "words.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    said = [row[1].split() for row in rows]
    words = sum(map(len, said))
    print(f"{len(rows)} lattices, {words} words")
    for name, answers in [
        ("recogniser", [row[2].split() for row in rows]),
        ("parser", [heard(args.command, args.folder / f"{row[0]}.slf.gz") for row in rows]),
    ]:
        print(f"word error rate, {name}: {100 * sum(map(distance, said, answers)) / words:.1f}%")


if __name__ == "__main__":
    main()
