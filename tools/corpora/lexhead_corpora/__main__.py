"""Writes one corpus's train, dev and test files from its git repository."""

import argparse
import sys
from pathlib import Path

from .catalogue import load
from .collect import collect
from .messages import CorpusError
from .repository import Repository
from .splits import write_splits


def main() -> None:
    parser = argparse.ArgumentParser(prog="lexhead_corpora", description=__doc__)
    parser.add_argument("catalogue", type=Path, help="the list of documents, as CORPUS.txt")
    parser.add_argument("--url", required=True, help="the git repository")
    parser.add_argument("--output", required=True, type=Path, help="where to put CORPUS/")
    parser.add_argument("--cache", required=True, type=Path, help="where to keep CORPUS.git/")
    arguments = parser.parse_args()
    corpus = arguments.catalogue.stem
    try:
        repository = Repository(arguments.cache / f"{corpus}.git", arguments.url)
        write_splits(collect(repository, load(arguments.catalogue)), arguments.output / corpus)
    except (CorpusError, OSError) as error:
        sys.exit(f"error: {corpus}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
