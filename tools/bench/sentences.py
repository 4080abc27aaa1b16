"""What F1 hides: sentences with known facts, and brackets that stand apart from their partners."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from measure import Bench, table
from presets import contenders

CASES = ["everyday.txt", "harder.txt"]
PARTNERS = {")": "(", "]": "[", "}": "{", "-RRB-": "-LRB-", "-RSB-": "-LSB-", "-RCB-": "-LCB-"}

Parse = dict[str, Any]


@dataclass
class Case:
    """A line such as `[NP Bees ] make/VBP honey`: a sentence, and what its tree must have."""

    words: list[str] = field(default_factory=list)
    tags: dict[int, str] = field(default_factory=dict)
    phrases: set[tuple[str, int, int]] = field(default_factory=set)

    @classmethod
    def read(cls, line: str) -> "Case":
        case, opened = cls(), []
        for item in line.split():
            if re.fullmatch(r"\[[A-Z]+", item):
                opened.append((item[1:], len(case.words)))
            elif item == "]":
                case.phrases.add((*opened.pop(), len(case.words)))
            elif tagged := re.fullmatch(r"(.+)/([A-Z$]+)", item):
                case.tags[len(case.words)] = tagged[2]
                case.words.append(tagged[1])
            else:
                case.words.append(item)
        return case

    def holds_for(self, parse: Parse) -> bool:
        phrases = {(it["label"], it["start"], it["end"]) for it in parse["constituents"]}
        tags = [token["tag"] for token in parse["tokens"]]
        return self.phrases <= phrases and all(tags[at] == tag for at, tag in self.tags.items())


def parses(bench: Bench, sentences: list[str], options: list[str]) -> list[Parse]:
    output = bench.output("parse", bench.write(sentences), "--output=json", *options)
    return [json.loads(line) for line in output.splitlines()]


def right_answers(bench: Bench, path: Path, options: list[str]) -> str:
    lines = path.read_text(encoding="utf-8").splitlines()
    cases = [Case.read(line) for line in lines if line and not line.startswith("#")]
    found = parses(bench, [" ".join(case.words) for case in cases], options)
    return f"{sum(map(Case.holds_for, cases, found))} of {len(cases)}"


def are_sisters(parse: Parse) -> Iterator[bool]:
    """For each pair of brackets, whether every phrase has both or neither."""
    opened: dict[str, list[int]] = {opener: [] for opener in PARTNERS.values()}
    spans = [range(it["start"], it["end"]) for it in parse["constituents"]]
    for position, token in enumerate(parse["tokens"]):
        if token["text"] in opened:
            opened[token["text"]].append(position)
        elif waiting := opened.get(PARTNERS.get(token["text"], "")):
            opener = waiting.pop()
            yield all((opener in span) == (position in span) for span in spans)


def paired_share(bench: Bench, corpus: str, options: list[str]) -> str:
    lines = [line for line in bench.lines(f"{corpus}/dev.tok") if PARTNERS.keys() & line.split()]
    pairs = [pair for parse in parses(bench, lines, options) for pair in are_sisters(parse)]
    return f"{sum(pairs) / len(pairs):.1%}"


def main() -> None:
    parser = Bench.arguments(__doc__)
    parser.add_argument("--cases", required=True, type=Path, help=f"the folder of {CASES[0]}")
    arguments = parser.parse_args()
    bench = Bench(arguments)
    rows = (
        [
            f"`{name}`",
            *(right_answers(bench, arguments.cases / file, options) for file in CASES),
            *(paired_share(bench, corpus, options) for corpus in ["masc", "craft"]),
        ]
        for name, options in contenders(bench).items()
    )
    table("Beyond F1", ["Preset", "Everyday", "Harder", "Pairs, MASC", "Pairs, CRAFT"], rows)


if __name__ == "__main__":
    main()
