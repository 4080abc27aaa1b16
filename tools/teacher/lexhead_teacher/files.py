"""Writing that survives interruption, and calls to the `lexhead` command."""

import json
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .errors import TeacherError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a temporary name, which becomes `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.part")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_json(path: Path, fields: Mapping[str, object]) -> None:
    with replacing(path) as temporary:
        temporary.write_text(json.dumps(fields), encoding="utf-8")


def read_json(path: Path, **required: type) -> dict[str, Any]:
    """An object that has the `required` fields, with these types."""
    try:
        fields = json.loads(path.read_text(encoding="utf-8", errors="replace"))
    except json.JSONDecodeError as error:
        raise TeacherError(f"{path}:{error.lineno}: this is not JSON: {error.msg}") from error
    if not isinstance(fields, dict):
        raise TeacherError(f"{path}: expected a JSON object")
    for name, kind in required.items():
        if not isinstance(fields.get(name), kind):
            raise TeacherError(f"{path}: expected a field `{name}` of type {kind.__name__}")
    return fields


def claim(folder: Path, job: Mapping[str, object]) -> None:
    """Records what `folder` is for, so that a run resumes only its own work."""
    record = folder / "job.json"
    if not record.exists():
        write_json(record, job)
    earlier = read_json(record)
    if changed := [key for key, value in job.items() if earlier.get(key) != value]:
        raise TeacherError(
            f"{folder} holds a run that differs in: {', '.join(changed)}. "
            "Remove it, or name another folder"
        )


def run_lexhead(command: str, *arguments: str | Path, text: str = "") -> list[str]:
    """The lines that `lexhead` prints. Its readers know every encoding and treebank layout."""
    try:
        done = subprocess.run(
            [command, *arguments], input=text, capture_output=True, encoding="utf-8"
        )
    except OSError as error:
        raise TeacherError(
            f"cannot run {command}: {error.strerror}. Install lexhead, or give --lexhead PATH"
        ) from error
    if done.returncode != 0:
        raise TeacherError(done.stderr.strip().removeprefix("lexhead: "))
    return [line for line in done.stdout.split("\n") if line]
