"""Awkward input: text in one case, very long lines, and a million of them."""

import random
from collections.abc import Callable, Iterator

from measure import Bench, table

PRESETS = ["default", "collins"]
LONG_LINE = 5000
CASES: dict[str, Callable[[str], str]] = {
    "as written": str,
    "lower case": str.lower,
    "capitals": str.upper,
}


def by_case(bench: Bench) -> Iterator[list[object]]:
    sentences = bench.lines("masc/dev.tok")
    trees = bench.mended(bench.treebanks / "masc/dev.gold").read_text("utf-8").splitlines()
    for name, change in CASES.items():

        def recase(word: str) -> str:
            return word if word.startswith("-") else change(word)  # noqa: B023

        def recase_leaves(tree: str) -> str:
            return " ".join(recase(part) if part.endswith(")") else part for part in tree.split())

        gold = bench.write(map(recase_leaves, trees), "gold")
        text = bench.write(" ".join(map(recase, line.split())) for line in sentences)
        row: list[object] = [name]
        for preset in PRESETS:
            bench.parse(text, *bench.model, "--preset", preset, threads=2)
            row.append(f"{bench.score(gold)['f1']:.2f}")
        yield row


def long_lines(bench: Bench) -> Iterator[list[object]]:
    prose = " ".join(bench.lines("masc/dev.tok")).split()
    for name, tokens in [
        ("prose", prose[:LONG_LINE]),
        ("shuffled words", random.Random(1).sample(prose, LONG_LINE)),
        ("one ambiguous word", ["like"] * LONG_LINE),
        ("a chain of phrases", ["with", "fish", "and", "chips"] * (LONG_LINE // 4)),
    ]:
        line = bench.write([" ".join(tokens)])
        runs = [bench.parse(line, "--preset", preset) for preset in PRESETS]
        yield [name, *(f"{run.seconds:.2f} s, {run.megabytes:.0f} MB" for run in runs)]


def streams(bench: Bench) -> Iterator[list[object]]:
    short = [line for line in bench.lines("masc/dev.tok") if len(line.split()) <= 10]
    for preset, count in [
        ("default", 100_000),
        ("default", 1_000_000),
        ("collins", 1000),
        ("collins", 10_000),
    ]:
        lines = (f"{number} : {short[number % len(short)]}" for number in range(count))
        run = bench.parse(bench.write(lines), "--preset", preset)
        yield [
            f"`{preset}`",
            f"{run.stats['sentences']:,}",
            f"{run.speed:,.0f}",
            f"{run.megabytes:.0f}",
        ]


def main() -> None:
    bench = Bench(Bench.arguments(__doc__).parse_args())
    table("F1 on MASC dev, by case", ["Text", *PRESETS], by_case(bench))
    table(f"A line of {LONG_LINE:,} tokens", ["Line", *PRESETS], long_lines(bench))
    table("Distinct lines, one thread", ["Preset", "Lines", "Tokens/s", "Peak MB"], streams(bench))


if __name__ == "__main__":
    main()
