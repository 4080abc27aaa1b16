"""Trains on each treebank with its written pack and with `auto`, for docs/languages.md."""

import json
import subprocess
from functools import partial
from pathlib import Path

from measure import Bench, Run, fastest, table

LANGUAGES = {"icon": "indonesian", "keyaki": "japanese", "icepahc": "icelandic", "masc": "english"}


def train(bench: Bench, folder: Path, corpus: str, language: str, effort: float) -> Path:
    """A model that is already in the folder is kept, since each takes many minutes."""
    model = folder / f"{corpus}-{language}.model"
    if not model.exists():
        trees = bench.treebanks / corpus / "train.mrg"
        options = [f"--language={language}", f"--effort={effort}", "--one-guide"]
        subprocess.run([bench.lexhead, "train", trees, *options, "-o", model], check=True)
    return model


def parse(bench: Bench, corpus: str, model: Path | str, preset: str = "default") -> Run:
    tokens = bench.treebanks / corpus / "dev.tok"
    return bench.parse(tokens, f"--model={model}", f"--preset={preset}")


def f1(bench: Bench, corpus: str, model: Path | str, preset: str) -> str:
    """Always by the written pack's rules of scoring."""
    parse(bench, corpus, model, preset)
    gold = bench.treebanks / corpus / "dev.gold"
    report = bench.output("eval", "--json", f"--language={LANGUAGES[corpus]}", gold, bench.parsed)
    return f"{json.loads(report)['f1']:.2f}"


def main() -> None:
    parser = Bench.arguments(__doc__)
    parser.add_argument("--models", required=True, type=Path, help="a folder for the models")
    parser.add_argument("--english-effort", type=float, default=0.4)
    arguments = parser.parse_args()
    bench = Bench(arguments)
    arguments.models.mkdir(parents=True, exist_ok=True)
    models = {}
    for corpus, language in LANGUAGES.items():
        effort = arguments.english_effort if corpus == "masc" else 1.0
        packs = (language, "auto")
        models[corpus] = [train(bench, arguments.models, corpus, it, effort) for it in packs]

    table(
        "F1",
        ["Treebank", "`default`", "with `auto`", "`collins`", "with `auto`"],
        (
            [
                corpus,
                *(f1(bench, corpus, it, kind) for kind in ("default", "collins") for it in own),
            ]
            for corpus, own in models.items()
        ),
    )
    presets = ("default", "fast")
    table("`indonesian`", presets, [[f1(bench, "icon", "indonesian", it) for it in presets]])

    timed: list[tuple[str, Path | str, str]] = [("masc", "english", "default")]
    timed += [(it, models[it][0], "default") for it in LANGUAGES if it != "masc"]
    timed += [("icon", "indonesian", preset) for preset in presets]
    runs = fastest([partial(parse, bench, *job) for job in timed], rounds=3)
    table(
        "Speed",
        ["Model", "Preset", "Tokens/s", "Times English", "Fallbacks"],
        (
            [
                Path(model).stem,
                preset,
                f"{run.speed:,.0f}",
                f"{run.speed / runs[0].speed:.2f}",
                run.stats["fallbacks"],
            ]
            for (_, model, preset), run in zip(timed, runs, strict=True)
        ),
    )


if __name__ == "__main__":
    main()
