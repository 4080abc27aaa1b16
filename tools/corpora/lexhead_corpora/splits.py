"""Makes the files of each split from the documents' texts."""

import os
from pathlib import Path

from .catalogue import SPLITS, Document
from .clean import clean, gold
from .trees import read

FORMATS = ("mrg", "gold", "tok")


def write_splits(texts: dict[Document, str], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    seen: set[str] = set()
    for split in SPLITS:
        files = [folder / f"{split}.{suffix}" for suffix in FORMATS]
        documents = [text for document, text in texts.items() if document.split == split]
        if not documents:
            # An earlier run's files would pass for this one's.
            for file in files:
                file.unlink(missing_ok=True)
            continue
        rows = []
        for tree in (tree for text in documents for tree in map(clean, read(text)) if tree):
            sentence = " ".join(tree.words())
            if split == "train" or sentence not in seen:
                rows.append((str(tree), str(gold(tree)), sentence))
            seen.add(sentence)
        for column, file in enumerate(files):
            _replace(file, "".join(f"{row[column]}\n" for row in rows).encode())
        tokens = sum(len(sentence.split()) for _, _, sentence in rows)
        print(f"{folder / split}: {len(rows):,} trees, {tokens:,} tokens", flush=True)


def _replace(file: Path, content: bytes) -> None:
    # An unchanged file keeps its time, so that make does not train again.
    if file.exists() and file.read_bytes() == content:
        return
    partial = file.with_name(f".{file.name}.{os.getpid()}")
    try:
        partial.write_bytes(content)
        partial.replace(file)
    finally:
        partial.unlink(missing_ok=True)
