"""What each command does. Each imports PyTorch itself, so that `restore` and `--help` need none."""

import hashlib
import re
from argparse import Namespace
from collections.abc import Callable
from functools import cache
from pathlib import Path

from . import brackets, text
from .errors import TeacherError
from .files import claim, replacing, run_lexhead

Command = Callable[[Namespace], None]


def train(arguments: Namespace) -> None:
    """Fine-tune an encoder on a treebank."""
    from .finetune import Recipe, finetune

    recipe = Recipe(
        arguments.encoder, arguments.layers, arguments.passes, arguments.rate, arguments.seed
    )
    gold, silver = (_trees(arguments, it) for it in (arguments.treebank, arguments.silver))
    finetune(gold, silver, recipe, arguments.output)


def label(arguments: Namespace) -> None:
    """Label a sample of raw text, for `lexhead train --silver`."""
    from .label import Labeller, chunks, label
    from .network import Teacher

    teacher, files = Teacher.load(arguments.teacher), text.find_files(arguments.text)
    lines = _lines_of(files)
    if arguments.mix:
        mix = text.read_mix(arguments.mix, files)
    else:
        mix = {name: 1 + sum(map(len, lines(name))) for name in files}
    sentences = text.sample(arguments.lexhead, files, mix, arguments.tokens, arguments.seed)
    if not sentences:
        raise TeacherError(f"the text has no sentence of {text.SHORTEST} to {text.LONGEST} tokens")
    job = {
        "teacher": _digest((arguments.teacher / "scorer.safetensors").read_bytes()),
        "sentences": _digest(repr(sentences).encode()),
    }
    claim(arguments.output, job)
    labeller = Labeller(teacher, [sentence.words for sentence in sentences], arguments.exact)
    work = dict(list(chunks(sentences).items())[arguments.part])
    label(labeller, work, lines, arguments.output)


def parse(arguments: Namespace) -> None:
    """Parse tokenised sentences, to score the teacher with `lexhead eval`."""
    from .label import Labeller
    from .network import Teacher

    lines = enumerate(text.read_lines(arguments.tokens), 1)
    escaped = {at: line.replace("(", "-LRB-").replace(")", "-RRB-").split() for at, line in lines}
    numbers = [number for number, words in escaped.items() if words]
    sentences = [escaped[number] for number in numbers]
    labeller = Labeller(Teacher.load(arguments.teacher), sentences, arguments.exact)
    trees = dict(labeller.parse(sentences))
    with replacing(arguments.output) as temporary, temporary.open("w", encoding="utf-8") as out:
        for index, number in enumerate(numbers):
            if index not in trees:
                raise TeacherError(f"{arguments.tokens}:{number}: too long for the encoder")
            print(trees[index], file=out)


def vectors(arguments: Namespace) -> None:
    """Write the encoder's vectors for the commonest words of some text."""
    from .network import Teacher
    from .vectors import write_vectors

    lines = (
        line for it in text.find_files(arguments.text).values() for line in text.read_lines(it)
    )
    words = (word for line in lines for word in re.findall(r"[^\W\d_]+", line))
    write_vectors(Teacher.load(arguments.teacher), words, arguments.output)


def restore(arguments: Namespace) -> None:
    """Put the words back into stored brackets. This needs no PyTorch."""
    lines = _lines_of(text.find_files(arguments.text))
    packed = sorted(arguments.brackets.glob("*.xz"))
    if not packed:
        raise TeacherError(f"{arguments.brackets} holds no .xz file of brackets")
    for path in packed:
        brackets.restore(path, lines, arguments.output / f"{path.stem}.mrg")


def _trees(arguments: Namespace, paths: list[Path]) -> list[str]:
    """A tree a line, with plain labels, no traces, and the corrections of `lexhead train`."""
    options = ["--mend", f"--language={arguments.language}"]
    return run_lexhead(arguments.lexhead, "convert", *options, "--", *paths) if paths else []


def _lines_of(files: dict[str, Path]) -> brackets.Lines:
    return cache(lambda name: text.read_lines(files[name]))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
