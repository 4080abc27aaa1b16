"""`make corpora` in a scratch project, whose catalogues list tiny local repositories."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lexhead_corpora.catalogue import digest

ABSENT = "1" * 40
ENVIRONMENT = {
    **{k: v for k, v in os.environ.items() if not k.startswith(("GIT_", "MAKE", "MFLAGS"))},
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GIT_ALLOW_PROTOCOL": "file",
}


def trees(*words):
    return "".join(f"( (NP-HLN (NN {word})) )\n" for word in words)


MASTER = {"one/a.mrg": trees("ant", "ant"), "one/dev.mrg": trees("ant", "dog", "dog", "eel")}
RAW = {"two/b.mrg": trees("bee")}
TEST = {"two/t.mrg": trees("bee", "eel", "fox"), "two/u.mrg": trees("gnu")}


def git(folder, *arguments):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"]
    command = ["git", "-C", folder, *identity, *arguments]
    return subprocess.check_output(command, env=ENVIRONMENT, text=True).strip()


class Project:
    def __init__(self, root):
        self.root = root
        self.url = root / "a repository"
        self.output = root / "build/corpora/masc"
        unwanted = shutil.ignore_patterns("tests", "*.txt")
        shutil.copytree(Path(__file__).parents[1], root / "tools/corpora", ignore=unwanted)
        git(root, "init", "--quiet", "--initial-branch=master", self.url)
        self.pin(ABSENT, ABSENT)

    def commit(self, ref, files, *parents):
        git(self.url, "read-tree", "--empty")
        for path, text in files.items():
            (self.url / path).parent.mkdir(parents=True, exist_ok=True)
            (self.url / path).write_text(text)
        git(self.url, "add", *files)
        options = [f"-p{parent}" for parent in parents]
        commit = git(self.url, "commit-tree", "-m", "Add", *options, git(self.url, "write-tree"))
        git(self.url, "update-ref", ref, commit)
        return commit

    def publish(self, master=MASTER, raw=RAW | TEST):
        return self.commit("refs/heads/master", master), self.commit("refs/import/raw", raw)

    def pin(self, one, two):
        for corpus in ("masc", "craft"):
            (self.root / f"tools/corpora/{corpus}.txt").write_text(f"""
                source 1 {one} one
                source 2 {two} two
                split train
                2 b.mrg {digest(RAW["two/b.mrg"])}
                1 a.mrg {digest(MASTER["one/a.mrg"])}
                split dev
                1 dev.mrg {digest(MASTER["one/dev.mrg"])}
                split test
                2 t.mrg
                2 u.mrg
            """)

    def make(self, succeeds=True, **environment):
        command = [shutil.which("make"), "-f", "tools/corpora/corpora.mk", "corpora"]
        command += [f"PYTHON={sys.executable}", f"MASC_URL={self.url}", f"CRAFT_URL={self.url}"]
        done = subprocess.run(
            command, cwd=self.root, env=ENVIRONMENT | environment, capture_output=True, text=True
        )
        assert (done.returncode == 0) == succeeds, done.stderr
        assert "Traceback" not in done.stderr
        return done

    def words(self):
        return {file.stem: file.read_text().split() for file in self.output.glob("*.tok")}


TRAIN_AND_DEV = {"train": ["bee", "ant", "ant"], "dev": ["dog", "eel"]}


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.mark.parametrize("protocol", ["0", "2"])
def test_pinned_commits_give_every_file_without_warnings(project, protocol):
    one, two = project.publish()
    project.pin(one, two)
    project.commit("refs/heads/master", {"one/a.mrg": trees("later")}, one)
    # Under protocol 0, a server refuses a commit that is not the tip of a ref.
    done = project.make(GIT_CONFIG_PARAMETERS=f"'protocol.version={protocol}'")
    assert done.stderr == ""
    assert project.words() == TRAIN_AND_DEV | {"test": ["fox", "gnu"]}
    assert (project.output / "dev.mrg").read_text().startswith("( (NP-HLN (NN dog)))\n")
    assert (project.output / "dev.gold").read_text().startswith("(TOP (NP (NN dog)))\n")
    assert len(list(project.output.parent.glob("*/*"))) == 18


@pytest.mark.parametrize("ref", ["refs/import/raw", "refs/tags/111", f"refs/heads/{ABSENT}"])
def test_without_the_pinned_commits_any_ref_will_do(project, ref):
    project.commit("refs/heads/master", MASTER)
    project.commit(ref, RAW)
    assert f"lacks commit {ABSENT}" in project.make().stderr
    assert project.words() == TRAIN_AND_DEV


def test_documents_are_found_in_history_and_inside_folders(project):
    first = project.commit("refs/heads/master", MASTER)
    later = {"one/a.mrg": trees("later"), f"masc/{ABSENT}/two/b.mrg": RAW["two/b.mrg"]}
    project.commit("refs/heads/master", later, first)
    project.make()
    assert project.words() == TRAIN_AND_DEV


def test_unpinned_test_documents_are_called_unchecked(project):
    project.publish()
    assert "2 documents from" in project.make().stderr
    assert project.words()["test"] == ["fox", "gnu"]


def test_an_incomplete_test_split_leaves_no_test_files(project):
    project.publish()
    project.make()
    project.publish(raw=RAW | {"two/t.mrg": TEST["two/t.mrg"]})
    project.url = project.url.rename(project.root / "moved")
    assert "lacks 1 of the 2 test documents" in project.make().stderr
    assert list(project.output.glob("test.*")) == []


def test_missing_and_changed_documents_are_named_and_can_be_mended(project):
    project.publish(master={"one/a.mrg": trees("ant", "asp")})
    errors = project.make(succeeds=False).stderr
    assert "changed: one/a.mrg (train)" in errors
    assert "missing: one/dev.mrg (dev)" in errors
    assert not project.output.exists()
    project.publish()
    project.make()
    assert project.words()["train"] == TRAIN_AND_DEV["train"]


def test_a_wrong_digest_at_a_pinned_commit_is_a_warning(project):
    project.pin(*project.publish(raw=TEST | {"two/b.mrg": trees("bat")}))
    assert "two/b.mrg is from the pinned commit" in project.make().stderr


def test_a_second_run_neither_fetches_nor_touches_files(project):
    project.publish()
    project.make()
    times = {file: file.stat().st_mtime_ns for file in project.output.iterdir()}
    shutil.rmtree(project.url)
    assert "Fetching" not in project.make().stdout
    assert {file: file.stat().st_mtime_ns for file in project.output.iterdir()} == times


def test_an_unreachable_url_spoils_nothing(project):
    project.publish()
    project.make()
    good, project.url = project.url, project.root / "nowhere"
    assert f"cannot fetch {project.url}" in project.make(succeeds=False).stderr
    assert project.words()["dev"] == TRAIN_AND_DEV["dev"]
    project.url = good
    assert "Fetching" not in project.make().stdout


def test_an_empty_repository(project):
    assert "missing: one/a.mrg" in project.make(succeeds=False).stderr


def test_without_git(project):
    assert "git is needed" in project.make(succeeds=False, PATH=str(project.root)).stderr
