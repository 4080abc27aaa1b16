"""Running lexhead and printing tables, for the benchmarks."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

LARGE = ["--model", "english-large"]


@dataclass(frozen=True)
class Run:
    """One whole process, start-up included."""

    seconds: float
    megabytes: float
    stats: dict[str, float]

    @property
    def speed(self) -> float:
        return self.stats["tokens"] / self.seconds


class Bench:
    """The program under test, the treebanks, and a scratch folder."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.lexhead: str = arguments.lexhead
        self.treebanks: Path = arguments.treebanks
        self.model = ["--model", str(arguments.model)] if arguments.model else []
        self._folder = tempfile.TemporaryDirectory()
        self.scratch = Path(self._folder.name)
        self.parsed = self.scratch / "parsed"

    @staticmethod
    def arguments(description: str | None) -> argparse.ArgumentParser:
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("--lexhead", required=True)
        parser.add_argument("--treebanks", required=True, type=Path)
        parser.add_argument("--model", type=Path, help="in place of the embedded one")
        return parser

    def lines(self, name: str) -> list[str]:
        return (self.treebanks / name).read_text(encoding="utf-8").splitlines()

    def write(self, lines: Iterable[str], name: str = "input") -> Path:
        path = self.scratch / name
        with path.open("w", encoding="utf-8") as file:
            file.writelines(line + "\n" for line in lines)
        return path

    def mended(self, trees: Path) -> Path:
        """English trees with the mends that training makes, such as paired brackets."""
        text = self.output("convert", "--mend", "--keep-annotation", trees)
        return self.write(text.splitlines(), f"mended-{trees.parent.name}-{trees.name}")

    def output(self, *arguments: str | Path) -> str:
        command = [self.lexhead, *map(str, arguments)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    def parse(self, sentences: Path, *options: str, threads: int = 1) -> Run:
        return self.run("parse", sentences, "--stats", *options, threads=threads)

    def run(self, *arguments: str | Path, threads: int = 1) -> Run:
        """One thread is held to one core, reader and writer too."""
        command = [self.lexhead, *map(str, arguments), f"--threads={threads}"]
        allowed = ",".join(map(str, sorted(os.sched_getaffinity(0))[:threads]))
        # GNU time, unlike wait4 from here, does not count this process's memory as the child's.
        timed = ["taskset", "--cpu-list", allowed, "time", "--format=%M", *command]
        with self.parsed.open("wb") as out:
            start = time.perf_counter()
            done = subprocess.run(timed, check=True, stdout=out, stderr=subprocess.PIPE, text=True)
            seconds = time.perf_counter() - start
        *notes, kilobytes = done.stderr.splitlines()
        stats = json.loads(notes[-1]) if "--stats" in arguments else {}
        return Run(seconds, int(kilobytes) / 1000, stats)

    def score(self, gold: Path) -> dict[str, float]:
        """The scores of the trees last parsed."""
        scores: dict[str, float] = json.loads(self.output("eval", "--json", gold, self.parsed))
        return scores


def fastest(jobs: Sequence[Callable[[], Run]], rounds: int) -> list[Run]:
    """Each job's quickest run. They take turns, so that a slow spell falls on all of them."""
    runs = [[job() for job in jobs] for _ in range(rounds)]
    return [min(own, key=lambda run: run.seconds) for own in zip(*runs, strict=True)]


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, a row as soon as it is measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
