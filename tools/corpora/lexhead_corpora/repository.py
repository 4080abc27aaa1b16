"""A bare copy of a git repository, kept between runs."""

import io
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from .messages import CorpusError, listing


class GitError(CorpusError):
    pass


class Repository:
    def __init__(self, folder: Path, url: str) -> None:
        self.folder = folder
        self.url = url
        self._record = folder / "fetched-from"

    def fetch(self, commits: list[str]) -> None:
        """Gets the commits, or failing that every ref, unless an earlier run did."""
        request = "\n".join([self.url, *commits]).encode(errors="surrogateescape")
        if self._record.exists() and self._record.read_bytes() == request:
            return
        print(f"Fetching {self.url}", flush=True)
        try:
            # First, so that a mistyped URL does not cost the copy that we have.
            refs = self._git("ls-remote", "--", self.url).split()
            try:
                self._fetch_afresh("--depth=1", [f"{c}:refs/pinned/{c}" for c in commits])
            except GitError:
                # Unlike a clone, this gets refs/import/raw, which has most of MASC.
                head = ["HEAD:refs/remote-head"] if b"HEAD" in refs else []
                self._fetch_afresh("--update-shallow", ["refs/*:refs/remote/*", *head])
        except GitError as error:
            raise CorpusError(f"cannot fetch {self.url}: {error}") from None
        self._record.write_bytes(request)

    def forget(self) -> None:
        """Makes the next run fetch again."""
        self._record.unlink(missing_ok=True)

    def files(self, commit: str) -> dict[str, str] | None:
        """The blob at each path of a commit, or None if the commit is absent."""
        try:
            entries = self._git("ls-tree", "-r", "-z", commit)
        except GitError:
            return None
        pairs = (entry.split("\t", 1) for entry in _fields(entries))
        return {path: details.split()[2] for details, path in pairs}

    def history(self) -> Iterator[tuple[str, str]]:
        """The path and blob of every version of every file, newest first."""
        commits = self._git("rev-list", "--all")
        options = ("--stdin", "-r", "-m", "-z", "--root", "--no-commit-id", "--diff-filter=AMT")
        fields = _fields(self._git("diff-tree", *options, stdin=commits))
        for details, path in zip(fields[::2], fields[1::2], strict=True):
            yield path, details.split()[3]

    def texts(self, blobs: set[str]) -> dict[str, str]:
        request = "".join(f"{blob}\n" for blob in blobs).encode()
        answer = io.BytesIO(self._git("cat-file", "--batch", stdin=request))
        texts = {}
        while header := answer.readline().decode().split():
            if header[1] != "missing":
                texts[header[0]] = answer.read(int(header[2])).decode(errors="replace")
                answer.readline()
        return texts

    def _fetch_afresh(self, option: str, refspecs: list[str]) -> None:
        self.forget()
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)
        self._git("init", "--bare", "--quiet")
        self._git("fetch", "--quiet", "--no-tags", option, "--", self.url, *refspecs)

    def _git(self, *arguments: str, stdin: bytes = b"") -> bytes:
        command = ["git", f"--git-dir={self.folder}", *arguments]
        # GitHub answers a wrong URL by asking for a password.
        environment = {"GIT_TERMINAL_PROMPT": "0", **os.environ}
        try:
            done = subprocess.run(command, input=stdin, capture_output=True, env=environment)
        except FileNotFoundError:
            raise CorpusError("git is needed, and is not on the PATH") from None
        if done.returncode:
            said = filter(None, done.stderr.decode(errors="replace").splitlines())
            raise GitError(f"git {arguments[0]} failed{listing(said)}")
        return done.stdout


def _fields(output: bytes) -> list[str]:
    return output.decode(errors="replace").split("\0")[:-1]
