"""Finds a corpus's documents in a repository, and checks their content."""

from collections import defaultdict
from posixpath import basename

from .catalogue import Document, digest
from .messages import CorpusError, listing, warn
from .repository import Repository


def collect(repository: Repository, documents: list[Document]) -> dict[Document, str]:
    """The texts in the catalogue's order, with either all the test documents or none."""
    commits = sorted({document.commit for document in documents})
    repository.fetch(commits)
    pinned = {c: files for c in commits if (files := repository.files(c)) is not None}
    for commit in commits:
        if commit not in pinned:
            warn(f"{repository.url} lacks commit {commit}: looking for its documents in all refs")

    blobs = _search(repository, [d for d in documents if d.commit not in pinned])
    for document in documents:
        if blob := pinned.get(document.commit, {}).get(document.path):
            blobs[document] = [blob]
    texts = repository.texts({blob for versions in blobs.values() for blob in versions})

    found: dict[Document, str] = {}
    problems: dict[Document, str] = {}
    for document in documents:
        versions = [texts[blob] for blob in blobs.get(document, []) if blob in texts]
        right = [text for text in versions if document.digest in (None, digest(text))]
        if right:
            found[document] = right[0]
        elif versions and document.commit in pinned:
            # A commit's hash is better evidence than our digest.
            warn(f"{document.path} is from the pinned commit, but its digest is not the listed one")
            found[document] = versions[0]
        else:
            problems[document] = "changed" if versions else "missing"

    if needed := [
        f"{why}: {d.path} ({d.split})" for d, why in problems.items() if d.split != "test"
    ]:
        repository.forget()
        raise CorpusError(f"{repository.url} lacks train or dev documents:{listing(needed)}")
    if problems:
        total = sum(document.split == "test" for document in documents)
        warn(
            f"{repository.url} lacks {len(problems)} of the {total} test documents, such as "
            f"{next(iter(problems)).path}: no test files are written"
        )
        found = {document: text for document, text in found.items() if document.split != "test"}
    if unchecked := sum(d.digest is None and d.commit not in pinned for d in found):
        warn(
            f"{unchecked} documents from {repository.url} are unchecked, having neither a digest "
            "nor their pinned commit: figures on them may not be comparable"
        )
    return found


def _search(repository: Repository, documents: list[Document]) -> dict[Document, list[str]]:
    """Every version of each document, at its path or at that path inside some folder."""
    if not documents:
        return {}
    by_name = defaultdict(list)
    for path, blob in repository.history():
        by_name[basename(path)].append((f"/{path}", blob))
    return {
        d: [blob for path, blob in by_name[basename(d.path)] if path.endswith(f"/{d.path}")]
        for d in documents
    }
