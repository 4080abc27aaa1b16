"""Word error rates on lattices made from sentences, and the time for a very large one."""

import argparse
import json
import random
import subprocess
from collections import Counter, defaultdict
from pathlib import Path

Slots = list[list[tuple[str, float]]]

RIVALS = 4
# A wrong word scores this much lower on average, and every score has this much noise.
HANDICAP = 3.0
NOISE = 2.0


def spoken(path: Path) -> list[list[str]]:
    """Sentences as a recogniser would hear them: lower case, with no punctuation."""
    lines = path.read_text(encoding="utf-8").lower().splitlines()
    lines = [line for line in lines if not any(c.isdigit() or c in "'’" for c in line)]
    return [[word for word in line.split() if word.isalpha()] for line in lines]


def shortenings(word: str) -> set[str]:
    return {word} | {word[:i] + word[i + 1 :] for i in range(len(word))}


def distance(said: list[str], heard: list[str]) -> int:
    row = list(range(len(heard) + 1))
    for i, word in enumerate(said, 1):
        above, row = row, [i]
        for j, other in enumerate(heard):
            row.append(min(above[j] + (word != other), above[j + 1] + 1, row[j] + 1))
    return row[-1]


def slf(slots: Slots) -> str:
    links = [(at, word, score) for at, slot in enumerate(slots) for word, score in slot]
    lines = [f"N={len(slots) + 1} L={len(links)}"]
    lines += [f"I={node}" for node in range(len(slots) + 1)]
    lines += [f"J={j} S={s} E={s + 1} W={w} a={a:.3f}" for j, (s, w, a) in enumerate(links)]
    return "\n".join(lines) + "\n"


def parse(command: list[str], lattices: list[Slots]) -> tuple[list[list[str]], float]:
    """The words that the parser chooses, and its seconds."""
    options = ["--input", "lattice", "--output", "json", "--threads", "1", "--stats"]
    text = "".join(map(slf, lattices))
    run = subprocess.run(
        command + options, input=text, capture_output=True, encoding="utf-8", check=True
    )
    parses = map(json.loads, run.stdout.splitlines())
    words = [[token["text"] for token in one["tokens"]] for one in parses]
    return words, json.loads(run.stderr.splitlines()[-1])["seconds"]


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("tokens", type=Path, help="a tokenised sentence a line")
    arguments.add_argument("--sentences", type=int, default=500)
    arguments.add_argument("command", nargs="+", help="lexhead parse, with any options")
    args = arguments.parse_args()
    chance = random.Random(0)
    sentences = spoken(args.tokens)
    vocabulary = [word for word, _ in Counter(w for s in sentences for w in s).most_common()]
    alike = defaultdict(set)
    for word in vocabulary:
        for short in shortenings(word):
            alike[short].add(word)

    def slot(word: str, rivals: list[str]) -> list[tuple[str, float]]:
        wrong = [(rival, chance.gauss(-HANDICAP, NOISE)) for rival in rivals if rival != word]
        return [(word, chance.gauss(0, NOISE)), *wrong]

    def confusable(word: str) -> list[str]:
        near = sorted(set().union(*(alike[short] for short in shortenings(word))) - {word})
        return chance.sample(near, min(RIVALS, len(near)))

    usable = [sentence for sentence in sentences if 3 <= len(sentence) <= 20]
    said = chance.sample(usable, min(args.sentences, len(usable)))
    lattices = [[slot(word, confusable(word)) for word in sentence] for sentence in said]
    loudest = [[max(one, key=lambda it: it[1])[0] for one in slots] for slots in lattices]
    chosen, seconds = parse(args.command, lattices)
    words = sum(map(len, said))
    print(f"{len(said)} lattices, {words} words, {seconds:.2f} s")
    for name, heard in [("best acoustic path", loudest), ("parser", chosen)]:
        print(f"word error rate, {name}: {100 * sum(map(distance, said, heard)) / words:.1f}%")

    six = next(sentence for sentence in said if len(sentence) == 6)
    large = [slot(word, chance.sample(vocabulary, 834)) for word in six]
    seconds = parse(args.command, [large])[1]
    print(f"six words, {sum(map(len, large))} hypotheses: {seconds:.2f} s")


if __name__ == "__main__":
    main()
