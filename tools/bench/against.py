"""Every preset beside the same preset of another build of lexhead, in the same run."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from measure import Bench, fastest, table

PRESETS = ["fast", "default", "best", "collins", "guide"]
ROUNDS = 7


def compare(ours: Bench, theirs: Bench) -> Iterator[list[object]]:
    for preset in PRESETS:
        step = 4 if preset == "collins" else 1
        sentences = ours.write(ours.lines("masc/dev.tok")[::step])
        gold = ours.write(ours.lines("masc/dev.gold")[::step], "gold")
        jobs = [partial(it.parse, sentences, *it.model, "-p", preset) for it in (ours, theirs)]
        own, other = fastest(jobs, ROUNDS)
        scores = (f"{it.score(gold)['f1']:.2f}" for it in (ours, theirs))
        yield [f"`{preset}`", *scores, f"{own.speed / other.speed:.2f}"]


def main() -> None:
    parser = Bench.arguments(__doc__)
    parser.add_argument("baseline", help="the other build")
    arguments = parser.parse_args()
    theirs = Bench(Namespace(**{**vars(arguments), "lexhead": arguments.baseline}))
    header = ["Preset", "F1", "The baseline's F1", "Times its speed"]
    table("MASC dev, one core", header, compare(Bench(arguments), theirs))


if __name__ == "__main__":
    main()
