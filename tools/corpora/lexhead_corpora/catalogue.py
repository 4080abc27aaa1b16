"""The list of a corpus's documents, whose format docs/corpora.md describes."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from .messages import CorpusError
from .trees import tokens
from .words import EMAIL

SPLITS = ("train", "dev", "test")


@dataclass(frozen=True)
class Document:
    split: str
    commit: str
    path: str
    digest: str | None


def load(file: Path) -> list[Document]:
    """The documents, in the order in which their trees are written."""
    sources: dict[str, tuple[str, str]] = {}
    documents = []
    split = ""
    for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
        match line.partition("#")[0].split():
            case []:
                pass
            case ["source", key, commit, folder]:
                sources[key] = commit, folder
            case ["split", name] if name in SPLITS:
                split = name
            case [key, name, *rest] if split and key in sources and len(rest) <= 1:
                commit, folder = sources[key]
                expected = rest[0] if rest else None
                documents.append(Document(split, commit, f"{folder}/{name}", expected))
            case _:
                raise CorpusError(f"{file}:{number}: not a source, a split or a document")
    return documents


def digest(text: str) -> str:
    """Blind to layout and e-mail addresses, neither of which reaches the output."""
    masked = ("@" if "@" in token and EMAIL.search(token) else token for token in tokens(text))
    return hashlib.sha256(" ".join(masked).encode()).hexdigest()[:12]
